seed: 0
plan: korea_2019
problem:
  centers: null
  helicopters: null
  capacity: 50
  time_limit_min: 60
  ground_radius_km: 30
  air_speed_kmh: 180
  takeoff_min: 6
  scene_min: 8
  handoff_min: 6
  refuel_min: 5
  grid_km: 25
  grid_above: 1000
  flying_hours: daylight
  no_fly_share: 0.1
  no_fly_spell_hours: 3
  ground_overhead_min: null
  budget: 70
  center_cost: 2.5
  helicopter_cost: 3.5
  max_changes: 3
  region_floor: 0.1
  min_center_patients_per_year: null
  air_value: 0.9
mip:
  backend: highs
  formulation: tight
  gap: 0.03
  search_steps: null
  bound_nodes: 40
  max_nodes: null
  max_seconds: null
  accelerate: true
  write: false
simulation: auto
ceiling: auto
objective: r
question: null
draw: false
resume: false
overwrite: false
mlflow:
  experiment: trauma-exp
  tracking_uri: null
instance:
  name: jan9
solver:
  name: search
  steps: 5000
  alternatives: 1
  without_each_center: false
estimator:
  name: simulation
initial_rho:
  name: uniform
  rho: 0.4
update_rule:
  name: paper
method: search

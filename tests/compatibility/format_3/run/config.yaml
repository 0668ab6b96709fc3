seed: 0
label: null
plan: korea_2019
instance:
  scale: 1
  seed: 0
  name: jan9
problem:
  centers: null
  helicopters: null
  capacity: 50
  time_limit_min: 60
  ground_radius_km: 30
  air_speed_kmh: 180
  takeoff_min: 6
  scene_min: 20.4
  handoff_min: 6
  refuel_min: 5
  grid_km: 25
  grid_above: 1000
  flying_hours: always
  no_fly_share: 0
  no_fly_spell_hours: 3
  ground_overhead_min: null
  budget: null
  extra_budget: null
  center_cost: null
  helicopter_cost: null
  max_changes: 2
  center_level: 2
  region_floor: null
  min_center_patients_per_year: null
  air_value: 1
  ground_speed_kmh: null
  longest_trip_min: 180
  trip_spread: 0.47
  goal: minutes
  curve: null
  downtime_share: 0.1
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
ceiling: reach
objective: r
question: null
sensitivity: {}
draw: false
resume: false
overwrite: false
mlflow:
  experiment: trauma-exp
  tracking_uri: null
solver:
  name: search
  steps: 300
  alternatives: 1
  without_each_center: false
estimator:
  name: simulation
initial_rho:
  name: uniform
  rho: 0.4
update_rule:
  name: paper
dispatch:
  name: fastest
  min_saving_min: 10
demand:
  name: log
method: search
world: observed

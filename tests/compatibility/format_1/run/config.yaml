seed: 0
plan: korea_2019
problem:
  centers: 10
  helicopters: 15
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
mip:
  backend: highs
  formulation: tight
  gap: 0.03
  search_steps: null
  bound_nodes: 40
  max_nodes: null
  max_seconds: null
simulation: auto
draw: false
resume: false
overwrite: false
mlflow:
  experiment: trauma-exp
  tracking_uri: null
instance:
  name: jan9
solver:
  name: cmclp_mexclp
estimator:
  name: simulation
initial_rho:
  name: zero
update_rule:
  name: paper
method: two_step

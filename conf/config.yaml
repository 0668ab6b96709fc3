defaults:
  - _self_
  - instance: jan1
  - solver: iterative
  - estimator: simulation
  - initial_rho: zero
  - update_rule: paper
  - dispatch: paper
  - demand: log
  - method: iterative
  - world: paper
  - study: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

seed: 0  # the same seed and inputs give the same plan
label: null  # names the method in a comparison's tables and legends
plan: null  # today (from the tables), a plan.json or korea_2019: evaluated, compared with, and the source of budgets

instance:
  scale: 1  # draw the calls anew at this many times their rate; or by region, as {Seoul:1.2}
  seed: 0  # fixes what the instance draws: calls from places or by scale, and weather

problem:
  centers: null  # how many may open; null is the size of plan=, or else 10
  helicopters: null  # null is the size of plan=, or else 15 (0 without heliports)
  capacity: 50  # patients a day at a center, or unlimited; 50 is an assumption
  time_limit_min: 60  # from the call to the hand-off
  ground_radius_km: 30  # a ground trip this long is in time
  air_speed_kmh: 180  # of a helicopter
  takeoff_min: 6  # before a helicopter is on its way
  scene_min: 8  # with the patient
  handoff_min: 6  # landing and hand-off at the center
  refuel_min: 5  # back at the heliport
  grid_km: 25  # the program's demand grid for large instances; 0 for none
  grid_above: 1000  # distinct positions above which the grid is used
  flying_hours: always  # or daylight, or a local window such as 08:00-20:00; a heliport's own wins
  no_fly_share: 0  # of the time, lost to synthetic weather where there is no instance.no_fly
  no_fly_spell_hours: 3  # the mean spell of that weather
  ground_overhead_min: null  # response and scene time, added to a drive; null is 20, or 0 with a table of minutes
  budget: null  # money for centers and helicopters together, in the unit of their cost columns
  extra_budget: null  # or the money on top of what plan= costs
  center_cost: null  # of a center with no cost of its own
  helicopter_cost: null  # of a helicopter at a heliport with no cost of its own
  max_changes: null  # centers newly opened plus helicopters newly stationed, against plan=
  center_level: 2  # plan=today opens the centers of this level or higher; 1 is the highest
  region_floor: null  # the least r of every region, such as 0.5
  min_center_patients_per_year: null  # in time, at every open center that is not fixed
  air_value: 1  # what a patient in time by air counts for, against 1 by ground
  ground_speed_kmh: null  # gives ground trips minutes where the roads have none; it replaces the radius
  longest_trip_min: 180  # no longer trip is made; a patient who is not carried counts as this
  trip_spread: 0  # how real trips scatter about the modeled minutes, as a share of them
  goal: in_time  # or minutes, or curve; those and a spread need dispatch=fastest
  curve: null  # for goal=curve: pairs of minutes and value, as [[30,1],[120,0]]
  downtime_share: 0  # of the time, that each heliport on its own is out of service

mip:
  backend: highs  # highs or cbc, for branch and bound
  formulation: tight  # or paper: equations 1 to 9 as printed
  gap: 0.03  # stop once the plan is proved this close; 0 proves optimality, 1 proves nothing
  search_steps: null  # of the local search; null fits them to the size, 0 is a cold start
  bound_nodes: 40  # always spent on a small model's bound, beside the local search
  max_nodes: null  # of branch and bound; null is 100, or no limit at mip.gap=0
  max_seconds: null  # for one solve; null is no limit, or 60 for the paper's formulation
  accelerate: true  # start from the local search and its bound; false leaves all to python-mip
  write: false  # save each model as an .lp file in the run's folder

simulation: auto  # simpy or compiled; auto is SimPy up to 5,000 calls
ceiling: auto  # what the bound on r counts: reach, fleet, helicopters, or blocks (for long logs)
objective: r  # the figure that a job returns to a sweeper such as Optuna: any metric, as holdout.r
question: null  # set by study=brief, next_steps, frontier or operations
sensitivity: {}  # for study=brief, other ranges of assumptions, as in sensitivity.scene_min=8,25
draw: true  # write map.png and report.html
resume: false  # skip jobs that finished before with the same config, data and plugin code
overwrite: false  # replace the results in an output folder that has some

mlflow:
  experiment: trauma-exp  # the experiment that runs go to
  tracking_uri: null  # null is MLFLOW_TRACKING_URI, or else ./mlflow.db

hydra:
  job:
    name: trauma_exp
  # Each job writes its own config.yaml, once it knows that it overwrites nothing.
  output_subdir: null
  # The time alone is not unique when several commands start in one second.
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S}-${unique:}
  sweep:
    dir: multirun/${now:%Y-%m-%d}/${now:%H-%M-%S}-${unique:}
    subdir: ${hydra.job.num}

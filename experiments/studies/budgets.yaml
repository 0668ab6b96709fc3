# r against the numbers of centers and helicopters, on the half year.
draw: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: half_year
      method: search
      problem.centers: 8,10,12,14,17
      problem.helicopters: 0,7,15,25

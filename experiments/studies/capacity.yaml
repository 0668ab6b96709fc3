# The methods again at capacities of 50, 75 and unlimited, since 50 is an assumption.
draw: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      problem.capacity: 50,75,unlimited
      instance: jan1,jan9,feb14,jul8,nov17,half_year
      method: iterative,reverse_counting,two_step,two_step_mclp,ground_first,endogenous,search
      seed: range(5)

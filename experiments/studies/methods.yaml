# The paper's Figures 2, 3 and 4: every method on all six instances.
draw: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: jan1,jan9,feb14,jul8,nov17,half_year
      method: iterative,reverse_counting,two_step,two_step_mclp,ground_first,endogenous,search
      seed: range(5)

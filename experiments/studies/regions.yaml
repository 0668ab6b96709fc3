# Every method on the four real regions and 20 random ones. The regions are the sample, so one seed.
draw: false
ceiling: reach
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: regions
      method: iterative,reverse_counting,one_solve,two_step,two_step_mclp,ground_first,endogenous,search

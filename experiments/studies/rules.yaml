# Every update rule with every initial ρ. Add instance=regions seed=0 to go beyond Korea.
draw: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      instance: jan1,jan9,feb14,jul8,nov17,half_year
      update_rule: paper,average,no_exclusion,loss_queue,offered_load
      initial_rho: zero,uniform,two_step,random
      seed: range(5)
      # Some 6,000 solves: each gets a shorter local search, and no proof of its gap.
      mip.search_steps: "20000"
      mip.gap: "1"
      mip.bound_nodes: "0"

# @package _global_
# The paper's Algorithm 1, with workloads from the simulation.
defaults:
  - override /solver: iterative
  - override /estimator: simulation

method: iterative

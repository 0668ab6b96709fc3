# @package _global_
# Algorithm 1, with workloads counted from the program's flows.
defaults:
  - override /solver: iterative
  - override /estimator: reverse_counting

method: reverse_counting

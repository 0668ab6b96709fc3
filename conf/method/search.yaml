# @package _global_
# Optimizes the simulated r directly. The best plans.
defaults:
  - override /solver: search
  - override /initial_rho: uniform

method: search

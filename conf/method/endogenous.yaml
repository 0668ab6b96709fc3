# @package _global_
# Busy fractions inside one python-mip model, with no iteration.
defaults:
  - override /solver: endogenous
  - override /initial_rho: uniform

method: endogenous

# @package _global_
# Simulates plan=FILE as it is.
defaults:
  - override /solver: null

method: evaluate

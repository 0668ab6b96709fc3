# @package _global_
# The baseline of a planner's rule of thumb: centers for the ground, then helicopters one at a time.
defaults:
  - override /solver: ground_first

method: ground_first

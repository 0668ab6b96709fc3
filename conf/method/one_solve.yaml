# @package _global_
# The control for Algorithm 1: the integer program once, at a fixed busy fraction.
defaults:
  - override /solver: one_solve

method: one_solve

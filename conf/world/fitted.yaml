# @package _global_
# What a run records of world=FILE, beside the file's own settings.
defaults:
  - override /dispatch: fastest
world: fitted

# @package _global_
# Trips as slow and as scattered as US crashes show, for planners with no times of their own.
defaults:
  - override /dispatch: fastest
world: observed
problem:  # the ground speed and overhead follow, where the roads have no minutes
  scene_min: 20.4
  trip_spread: 0.47

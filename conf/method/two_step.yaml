# @package _global_
# The baseline cMCLP-MEXCLP: centers first, then helicopters.
defaults:
  - override /solver: cmclp_mexclp

method: two_step

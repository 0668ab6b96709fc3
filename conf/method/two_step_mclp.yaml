# @package _global_
# The baseline cMCLP-MCLP, which ignores busy helicopters.
defaults:
  - override /solver: cmclp_mclp

method: two_step_mclp

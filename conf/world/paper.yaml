# @package _global_
# The assumptions of the paper: ground trips within a radius, and no spread.
world: paper

"""This package finds plans and proves bounds on them.

`program` solves the integer program, `search` anneals on the simulation itself, and `ceiling`
bounds the simulated r. The annealers of the first two draw their steps from `moves`. They hand
plain maximal covering to `covering`, and thousands of sites to `country`. Read `program/steps`
first.
"""

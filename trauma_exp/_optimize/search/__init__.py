"""Simulated annealing on the simulation itself.

`improve` takes a plan and gives one that ranks higher; read it first. It runs `anneal` on a
`track` of calls toward a `goal`, and each step is a `race`. `alternatives` says how firm a plan
is, and `single_change` what to do next.
"""

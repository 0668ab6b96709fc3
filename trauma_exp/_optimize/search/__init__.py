"""The search is simulated annealing on the simulation itself.

`improve` takes a plan and gives one that ranks higher; read it first. It lowers a `loss` in
`rounds` of the steps in `kernels`, which replay the calls in `day_blocks`. `alternatives` says how
firm a plan is, and `single_change` what to do next.
"""

"""The yardstick for every plan.

`reference` is the simulation in SimPy, written to be read. `replay` is the same rule compiled,
for search and long evaluations. Both fill the `Trips` of `trips`.
"""

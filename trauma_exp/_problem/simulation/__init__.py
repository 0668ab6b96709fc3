"""The yardstick for every plan.

`reference` is the simulation in SimPy, written to be read. It asks a plugin about each call, in the
terms of `dispatch`. `replay` has the two built-in rules compiled, for the search and for long
evaluations. Both fill the `Trips` of `trips`, and `value` says what each trip is worth.
"""

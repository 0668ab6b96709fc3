"""When helicopters fly, and how fast.

The `sun`, flying hours and `no_fly` periods are worked out once, into the table of `duty`; the
simulations and the program read only that table and the one of `aircraft`.
"""

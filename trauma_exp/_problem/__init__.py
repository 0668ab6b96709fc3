"""The question and the yardstick: calls, sites, plans, who reaches whom, and the simulation.

It takes arrays and settings, and gives an `Instance` and the `Trips` of any plan on it. Everything
is frozen, arrays included, so that a plugin cannot change what others read. Read `instance` first.
"""

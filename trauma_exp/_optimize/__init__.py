"""Finding plans and proving bounds: the integer `program`, the `search` on r, and its `ceiling`.

It takes an `Instance`, and gives a `Solution`, a `Plan` or a bound. The program's local search and
the search on r share their moves, in `annealing`. Read `program/steps` first.
"""

"""Simulated annealing over layouts, for the program's local search and the search on r.

They share what may be chosen (`choices`), the `moves` on a `draft` of a layout, and the state of a
`walk`. Plain maximal `covering` has a far faster annealer of its own. Read `moves` first.
"""

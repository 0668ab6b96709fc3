"""This package solves the integer program of the paper's section 2.2. Read `solve` first.

`steps` poses the programs that solvers ask for, as a `program`. Two accelerators go first:
`local_search` finds a good plan, valued exactly by `transport`, and `bound_tree` proves how good,
on the model of `tight`. From that plan `branch_and_bound` hands `tight` or `paper` to python-mip,
through `backend`. `routes` and `plan_model` are what a plugin writes a model of its own with.
"""

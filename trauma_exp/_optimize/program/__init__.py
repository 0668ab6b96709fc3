"""The integer program of the paper's section 2.2, and how it is solved.

`program` is its data. `local_search` finds a good plan, valued exactly by `transport`, while
`bound_tree` proves how good, on the model of `tight`. If that is not enough, `backend` hands
`tight` or `paper` to python-mip. `solve` puts these together, and `steps` poses the programs
that solvers ask for.
"""

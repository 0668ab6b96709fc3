"""A whole country has thousands of sites, and each touches only a sliver of the patients.

`model` poses a covering model with busy helicopters and no capacities. `placement` anneals on it
with the steps in `kernels`, which read only the places in a site's reach, and `bound` proves how
much any plan can be worth in it. The program, the search and the ceiling all turn to them where
`size.is_country` says so. Read `model` first.
"""

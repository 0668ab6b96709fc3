"""The ceiling is a proved upper bound on the simulated r, over all plans within the limits.

Whatever a plan's simulation does, it takes each patient who is in time to an open center in reach,
and no center over its capacity on any day. `assignment` is the LP of that, for `classes` of calls;
`missions` adds that flights which overlap need a helicopter each. `ceiling` bounds either LP.
"""

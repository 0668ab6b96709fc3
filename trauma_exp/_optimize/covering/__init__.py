"""This annealer solves plain maximal covering, far faster than the general ones. Read `cover`."""

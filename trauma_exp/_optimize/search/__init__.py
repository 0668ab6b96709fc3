"""Simulated annealing on the simulated r itself."""

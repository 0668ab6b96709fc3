"""A proved upper bound on the simulated r, over all plans within the budgets."""

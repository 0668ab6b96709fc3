# A made-up country, drawn by instance.seed, with its own budgets and held-out days.
name: random

# r against money (problem.budget), or against the numbers of centers and helicopters.
defaults:
  - override /instance: half_year
  - override /method: search

question: frontier
ceiling: reach  # the quick one, since the page shows none
draw: false

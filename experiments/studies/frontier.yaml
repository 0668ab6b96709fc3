# r against money (problem.budget), or against the numbers of centers and helicopters.
defaults:
  - override /instance: half_year
  - override /method: search

question: frontier
draw: false

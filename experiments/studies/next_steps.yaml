# The best plan with 1, 2, 3 changes to plan=, which is korea_2019 on the built-in instances.
defaults:
  - override /instance: half_year
  - override /method: search

question: next_steps
ceiling: reach  # the quick one, since the page shows none
problem:
  max_changes: 3

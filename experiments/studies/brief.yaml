# Two pages for a minister: where things stand, what to do next, and how sure that is.
defaults:
  - override /instance: half_year
  - override /method: search
  - override /demand: smoothed

question: brief
ceiling: reach  # the quick one, since the page shows none
problem:
  max_changes: 3

# What nights and weather cost, what planning for them wins back, and what would help most.
defaults:
  - override /instance: half_year
  - override /method: search

question: operations
ceiling: reach  # the quick one, since the page shows none
problem:
  flying_hours: daylight  # where a heliport has no hours of its own
  no_fly_share: null  # 0.2, which is an assumption; 0 with instance.no_fly

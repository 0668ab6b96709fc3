"""The sentences that the report, the console, `explore` and the other pages share.

`headline` words a result's leading figure, `remarks` what a planner should know beside it, and
`assumptions` what it takes for granted. They are built from the `terms` for plans and sites, and
from the `phrases` for numbers and lists. Nothing here draws or writes a file.
"""

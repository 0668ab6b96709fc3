"""A planner's tables, read as they were saved and turned into the model's calls, sites and roads.

`inputs.read_inputs` is the way in. The package `formats` turns any file into a `PlainTable` of
text, and the package `meanings` reads that table's columns. Neither imports the other; `tables`
joins them. Where a guess could be wrong, reading stops and names the setting that decides.
"""

"""What the columns mean: from a `PlainTable` of text to the calls, sites and roads of the model.

Start with `table`, which looks columns up by the roles that `headers` gives them. `numbers`,
`times` and `positions` read the cells, and `calls`, `places`, `sites`, `roads` and `no_fly` each
read one kind of table. `doubts` warns of what only looks wrong. Nothing here knows a file format.
"""

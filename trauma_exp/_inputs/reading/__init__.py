"""A planner's files, as they were saved, turned into the model's nouns.

`inputs.read_inputs` is the way in. `files` finds and unpacks the bytes, and `formats` turns any
kind into a `Table` of text: the rows that pass the `filters`, with columns matched to roles by
`headers`. `numbers`, `times` and `positions` give the text its meaning, and `demand`, `sites` and
`roads` build the model from it. Where a guess could be wrong, reading stops and names the setting
that decides.
"""

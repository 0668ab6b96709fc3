"""A planner's files, as they were saved, turned into the model's nouns.

`inputs.read_inputs` is the way in. `formats` turns any kind of file into a `Table` of text, with
columns matched to roles by `headers`. `numbers`, `times` and `positions` give the text its
meaning, and `demand`, `sites` and `roads` build the model from it. Where a guess could be wrong,
reading stops and names the setting that decides.
"""

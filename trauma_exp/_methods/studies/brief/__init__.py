"""`study=brief`: where things stand, what to do, what a closure costs, and how sure that is.

Read `study` first. `options` tries every single addition and closure, `sensitivity` puts the advice
to other assumptions, and `access` counts the residents in reach.
"""

"""The planners' studies as pages and tables.

`questions` is the table of studies; read it first. Each study puts what it found into words, as a
`Briefing`, and `write` turns that into the files. `study` is the way in from Python.
"""

"""A study's stages as `study.csv` and `study.html`.

`next_steps`, `frontier` and `operations` each put their stages into words, as a `Briefing`. `write`
turns that into the files; read it first.
"""

"""Questions that take several runs, each of which builds on those before.

`next_steps`, `frontier` and `operations` each take a `Study` and return its stages. Read `study`
first. How a run is made and kept is the caller's business, so nothing here writes a file.
"""

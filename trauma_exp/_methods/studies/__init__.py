"""Questions that take several runs, each of which builds on those before.

Each study is a function that takes a `Runner` and returns its stages. Read `runner` first. How a
run is made and kept is the caller's business, so nothing here writes a file.
"""

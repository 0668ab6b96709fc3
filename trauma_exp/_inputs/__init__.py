"""From a planner's files, or a built-in scenario, to a `Case`.

It takes the `instance.*` and `problem.*` settings, and gives a checked `Case`. No other package
knows of file formats or of any one region. Read `load` first.
"""

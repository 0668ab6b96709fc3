"""From a planner's files, or the built-in Korea scenario, to a `Case`.

It takes the `instance.*` and `problem.*` settings, and gives a checked `Case`. No other package
knows of file formats or of Korea. Read `load` first.
"""

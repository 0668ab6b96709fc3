"""What a run found. Read `result` first.

A `Result` has a `Score` for each set of days, and that holds the plan's `Evaluation` there.
A `Gain` is the difference between two evaluations.
"""

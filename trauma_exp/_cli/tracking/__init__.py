"""Runs in MLflow.

A job's folder is the truth: its `record` and its result make the `entry` that is `log`ged, so a
run can be sent to the `store` later just as well as at once. The sending is done `aside`, while
the job goes on, by modules that import the engine only when they must.
"""

"""Runs in MLflow.

A job's folder is the truth: its `record` and its result say all that is `log`ged, so a run can
be sent to the `store` later just as well as at once.
"""

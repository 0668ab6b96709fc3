"""Keep runs in MLflow.

A job's folder is the truth. Its `record` and its result make the `entry` that is `log`ged, so a
run can be sent to the `store` later just as well as at once. The `helper` process does the sending
while the job goes on, so these modules import the engine only when they must.
"""

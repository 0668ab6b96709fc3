"""Run many jobs from one command.

`multirun` sets a `sweep` between Hydra's sweeper and its launcher. That fits each `batch` to its
plugins, has a `worker` run each job, here or on a `cluster`, and answers the sweeper's `tuning`.
"""

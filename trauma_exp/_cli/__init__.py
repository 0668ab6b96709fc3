"""The command line: the only code that knows Hydra and MLflow.

It takes the user's arguments, and gives run folders, MLflow runs and an exit code. Read `main`
first: it picks one of the `commands`, or a run. `compose` hands the `arguments` to Hydra, which
calls a `job` once, or many times under the eye of `sweeping`. `request` turns a job's config into
a case and a method, and `tracking` sends its folder to MLflow.
"""

PROGRAM = "python -m trauma_exp"

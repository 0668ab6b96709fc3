"""The command line: the only code that knows Hydra and MLflow.

It takes the user's arguments, and gives run folders, MLflow runs and an exit code. Read `main`
first: it picks a command. `compose` hands the `arguments` to Hydra, which calls a `job` once, or
many times under the eye of `sweep`. `request` turns a job's config into a case and a method.
"""

COMMANDS = ("ui", "compare", "log", "example")

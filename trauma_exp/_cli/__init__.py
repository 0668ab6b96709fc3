"""The command line.

`main` picks a command. `compose` hands the `arguments` to Hydra, which calls a `job` once, or
many times under the eye of `sweep`. `request` turns a job's config into the engine's terms.
"""

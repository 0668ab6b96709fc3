"""Runs a solver plugin on a case: `method` picks the plugins, `toolkit` serves them, `contract`
checks what they return, and `run` scores the plan."""

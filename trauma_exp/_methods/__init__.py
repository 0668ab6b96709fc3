"""Running plugins on a case.

It takes a `Case` and a choice of `plugins`, and gives a `Result`. `method` picks the plugins,
`toolkit` serves them, and `contract` checks what they return. Read `run` first.
"""

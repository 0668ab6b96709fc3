"""Finding, loading and calling plugins. Read `plugin.py` first: it has the table of roles.

`discovery` finds plugins, with `sources` and `importing` for folders. `registry` loads them into
pluggy, and `functions` makes one of a plain function.
"""

"""What a run found: an `evaluation` of a plan on some calls, its `iteration`s, and the `result`."""

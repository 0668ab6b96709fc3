"""What knows nothing of trauma: errors, read-only arrays, safe file writes, compiling, threads.

It takes and gives plain Python and NumPy values. Read `errors` first: every message to a user is
an `InputError`.
"""

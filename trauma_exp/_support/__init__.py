"""Helpers that know nothing of trauma: errors, settings, safe file writes, compiling, threads.

They take and give plain Python and NumPy values. Read `errors` first: every message to a user is
an `InputError`.
"""

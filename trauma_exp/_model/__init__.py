"""The problem's nouns: settings, sites, calls, roads and plans, and the distances between them.

Everything here is frozen, arrays included, so that a plugin cannot change what others read.
"""

"""Checks of tables that could be read, but that look wrong.

Each check is one small function that changes nothing. It warns or stops, names the setting that
decides, and keeps quiet on a clean file.
"""

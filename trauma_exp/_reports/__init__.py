"""From results to files, maps and pages.

It takes a `Result`, which `drawing` shows, or the stored results of many runs, for a `comparison`.
It gives files in a folder, in one `style`. Read `save` first.
"""

"""From results to files, maps and pages.

It takes a `Result`, which `drawing` shows and `explore` lets a planner change, or the stored
results of many runs, for a `comparison` or the page of one of the `studies`. It gives files in
a folder, in one `wording` and one `style`. Read `save` first.
"""

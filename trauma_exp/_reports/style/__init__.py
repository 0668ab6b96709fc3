"""The house style, which a run's report, the comparison and the studies all share.

`colors` has the palette, `page` fills a template, `figure` sets up matplotlib, and `chart` lays
out a figure of several panels. It knows nothing of results.
"""

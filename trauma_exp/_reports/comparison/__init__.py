"""Many runs, side by side.

`cases` and `methods` decide which runs belong together, `comparison` sums them up over seeds, and
`write` turns that into a CSV, figures and a page.
"""

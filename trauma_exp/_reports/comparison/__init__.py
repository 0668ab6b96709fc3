"""Many runs, side by side. Read `comparison` first.

`cases` and `methods` decide which runs belong together, and `pooled` sorts them into groups. The
other modules turn those groups into a table, figures and a page.
"""

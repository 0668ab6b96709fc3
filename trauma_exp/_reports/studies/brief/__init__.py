"""`study=brief` as two pages for an outsider, an annex, and four tables.

Read `briefing` first. `tables` has the CSV files, and the other modules word one part of the page.
"""

"""File formats: from the bytes of any kind of file to a `PlainTable` of text.

Start with `detect`, which tells the kind of file and calls its reader. Every reader hands batches
of rows to a `builder.TableBuilder`, which applies the filter. Nothing here knows what a column
means: where finding the header depends on that, a reader asks the source's `ColumnGuide`.
"""

"""Judging a column by most of its cells, so that a few odd ones do not change how it is read."""

from trauma_exp._inputs.reading.text import Text, folded, is_blank
from trauma_exp._support.arrays import Bools

YES = r"1([.,]0+)?|true|t|yes|y|wahr|ja|vrai|oui|예|네|참"
NO = r"|0([.,]0+)?|false|f|no|n|falsch|nein|faux|non|아니오|아니요|거짓"


def mostly(rows: Bools) -> bool:
    return bool(rows.sum() > len(rows) / 2)


def filled(column: Text) -> Text:
    """Return the cells that are not blank, in lower case."""
    return folded(column.filter(~is_blank(column)))


def two_rows(first: str, second: str) -> str:
    """Join two results of `Table.row` into "rows 2 and 5"."""
    return f"rows {first.removeprefix('row ')} and {second.removeprefix('row ')}"

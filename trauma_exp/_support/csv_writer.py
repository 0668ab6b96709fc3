"""Write CSV files in which a spreadsheet runs none of the users' text as a formula."""

import re
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from trauma_exp._support.atomic import writing

_STARTS_A_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r])")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run.

    Text that has some there already gets one more, so taking one off always gives the original.
    """
    return f"'{text}" if _STARTS_A_FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def write_csv(target: Path, table: pd.DataFrame, plain: tuple[str, ...] = ()) -> None:
    """`plain` columns hold our own text, and are not searched for formulas."""
    escaped = {name: _escaped(table[name]) for name in table.columns if name not in plain}
    arrow = pa.Table.from_pandas(table.assign(**escaped), preserve_index=False)
    arrow = arrow.rename_columns([as_text(name) for name in arrow.column_names])
    with writing(target) as draft, draft.open("wb") as file:
        pyarrow.csv.write_csv(arrow, file)


def _escaped(column: pd.Series) -> pd.Series:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.rename_categories([as_text(str(c)) for c in column.cat.categories])
    if pd.api.types.is_string_dtype(column.dtype):
        return column.map(lambda value: as_text(str(value)), na_action="ignore").astype("str")
    return column

"""The plan and its tables as one workbook. Excel garbles a CSV file's letters and its codes."""

import math
from collections.abc import Mapping
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
from xlsxwriter import Workbook

from trauma_exp._support.atomic import writing

_MOST_ROWS = 100_000  # each costs time, and the CSV files have them all
_WIDEST = 60  # letters


def write_workbook(target: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    """Write a worksheet for each table. Text is never taken for a formula, number or link."""
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for name, table in tables.items():
            worksheet, shown = book.add_worksheet(name), table.head(_MOST_ROWS)
            for column, header in enumerate(shown):
                worksheet.write_string(0, column, header, bold)
                _write_column(book, worksheet, column, shown[header])
            worksheet.freeze_panes(1, 0)
            if len(table) > len(shown):
                worksheet.write_string(len(shown) + 2, 0, f"{name}.csv has the other rows.", bold)
    with writing(target) as draft:
        draft.write_bytes(content.getvalue())


def _write_column(book: Workbook, worksheet: Any, column: int, cells: pd.Series) -> None:
    values = cells.tolist()
    text = book.add_format({"num_format": "@"})  # so that it stays text when it is edited
    for row, value in enumerate(values, 1):
        if isinstance(value, str):
            _write_text(worksheet, row, column, value, text)
        elif value == math.inf:
            worksheet.write_string(row, column, "unlimited")
        elif isinstance(value, bool):
            worksheet.write_boolean(row, column, value)
        elif value is not None and not math.isnan(value):
            worksheet.write_number(row, column, value)
    letters = max(len(value) for value in [cells.name, *values] if isinstance(value, str))
    worksheet.set_column(column, column, min(max(letters + 3, 11), _WIDEST))


def _write_text(worksheet: Any, row: int, column: int, text: str, look: Any) -> None:
    if text.startswith("<r>"):  # XlsxWriter would take it for its own markup, unless it is split
        worksheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        worksheet.write_string(row, column, text, look)

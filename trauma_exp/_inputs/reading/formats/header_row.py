"""Which row of a text file or a sheet is the header, and which rows only add to it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from trauma_exp._inputs.reading.guide import SURE_HEADER
from trauma_exp._inputs.reading.source import Source, listed
from trauma_exp._inputs.reading.text import PADDING

Row = tuple[int, list[str]]  # its number in the file, and its cells

_TITLE_ROWS = 50
_VALUE = re.compile(r"[-+]?[.,]?\d[\d.,:/ TZ+-]*")
_DECIMAL = re.compile(r"\d[.,°] ?\d")
_NO_VALUE = re.compile(r"(?i)nan|n/?a|<na>|null|none|inf")  # as programs write an empty cell
_TAG = re.compile(r"#[a-z][\w+ ]*")  # as in the Humanitarian Exchange Language
_MEASURE = r"utc|gmt|k?m|(kilo)?met(er|re)s|mi|miles|s|secs?|seconds|mins?|minutes|h|hours"
_UNIT = re.compile(
    rf"(?i)[(\[].*[)\]]|{_MEASURE}|°[nsew]?|dd|(decimal )?deg(rees?)?([ _]\w+)?|grad|도|度"
    r"|wgs ?84|epsg:\d+|(yy|dd|mm|hh)[dymhst:/. -]+|iso ?8601|0/1|y(es)?/no?|.*(/| per )day"
    r"|text|string|(var)?char|u?int(eger|\d+)?|float\d*|double|number|numeric|bool(ean)?"
    r"|datetime(64.*)?|timestamp|date|object|str"
)


@dataclass(frozen=True)
class Header:
    row: int  # 0 where the file has none
    cells: list[str]
    score: int

    @property
    def width(self) -> int:
        return len(filled_cells(self.cells))


def filled_cells(cells: Iterable[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip(PADDING))]


def find_header(rows: Iterable[Row], source: Source) -> Header:
    """Find the row that looks most like the header or, failing that, the widest row."""
    given = source.format.get("header_row")
    if given is None:
        return _likeliest(list(islice(rows, _TITLE_ROWS)), source)
    if given.lower() in ("none", "0"):
        return _numbered([cells for _, cells in islice(rows, _TITLE_ROWS)])
    if not re.fullmatch("[1-9][0-9]{0,5}", given):
        raise source.bad_format("header_row", "a row number, counted from 1, or none")
    return _likeliest([row for row in islice(rows, int(given)) if row[0] == int(given)], source)


def check_header(header: Header, source: Source) -> None:
    """Refuse an empty header, and a row of data, which would be lost as one."""
    if not header.width:
        if "header_row" in source.format:
            raise source.bad_format("header_row", f"the row of the headers in {source.path}")
        raise source.error(f"has no header in its first {_TITLE_ROWS} rows.")
    cells = header.cells
    is_numbered = any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))
    if "header_row" not in source.format and not is_numbered:  # pandas numbers unnamed columns
        values = [bool(_VALUE.fullmatch(cell)) for cell in cells]
        source.guide.refuse_row_of_values(header.row, cells, values)


def adds_to_header(header: Header, row: Row, source: Source) -> bool:
    """Whether a row right under the header holds tags, units, or the headers in translation."""
    cells = filled_cells(row[1])
    words = [cell for cell in cells if cell.strip("-–—")]  # a dash stands for no unit
    units = [cell for cell in cells if _UNIT.fullmatch(cell) or _TAG.fullmatch(cell)]
    if any(_DECIMAL.search(c) or (_VALUE.match(c) and c not in units) for c in cells):
        return False
    what = f"row {row[0]} left out as part of the header ({listed(cells, 4)})"
    is_lone_unit = units == words and any(len(unit) > 1 for unit in units[:1])
    is_rule = not any(char.isalnum() for char in "".join(cells))  # such as `---`
    if len(units) > 1 or is_lone_unit or is_rule or source.guide.score(row[1]) == SURE_HEADER:
        source.facts.append(what)
        return True
    is_data = any(map(_NO_VALUE.fullmatch, cells)) or re.search(r"\d\d", "".join(cells))
    if len(set(cells)) == header.width > 2 and not is_data:
        source.warn(f"has {what}, since it holds no values.")
        return True
    return False


def with_units(header: Header, units: Sequence[str], source: Source) -> Header:
    """Add to the headers the units that change what their columns mean."""
    cells = list(header.cells)
    for i in source.guide.unit_columns(header.cells):
        unit = units[i].strip(f"{PADDING}()[]") if i < len(units) else ""
        if re.fullmatch(_MEASURE, unit.lower()) and unit.lower() not in cells[i].lower():
            cells[i] += f" ({unit})"
    return Header(header.row, cells, header.score)


def _likeliest(rows: Sequence[Row], source: Source) -> Header:
    best, score = max(rows, key=lambda row: len(filled_cells(row[1])), default=(0, [])), 0
    for row in rows:
        if (own := source.guide.score(row[1])) > score:
            best, score = row, own
        if score == SURE_HEADER:
            break
    return Header(best[0], [cell.strip(PADDING) for cell in best[1]], score)


def _numbered(rows: Sequence[list[str]]) -> Header:
    """Make the headers 1, 2, … for a file with none, and score how evenly its rows split."""
    widths = sorted(len(cells) for cells in rows if cells) or [0]
    width = widths[len(widths) // 2]
    is_even = widths.count(width) > 0.9 * len(widths)
    has_values = any(_VALUE.fullmatch(cell) for cells in rows for cell in filled_cells(cells))
    score = SURE_HEADER if width > 2 and is_even and has_values else 0
    return Header(0, [str(i + 1) for i in range(width)], score)

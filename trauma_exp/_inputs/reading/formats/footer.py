"""Where the rows of data end, and totals and remarks begin."""

import re
from collections.abc import Sequence

from trauma_exp._inputs.reading.formats.header_row import Row, filled_cells
from trauma_exp._inputs.reading.source import Source, listed

FOOTER_ROWS = 20

_TOTAL = re.compile(
    r"(?i)((grand |sub|sous-)?tota+l(s|e|es|t|i)?( g[ée]n[ée]?ral| geral)?|sum(m?[ae])?|somme"
    r"|(ins)?gesamt(summe|ergebnis)?|razem|ogółem|celkem|összesen|yhteensä|i alt|ukupno|toplam"
    r"|jumlah|tổng( cộng| số)?|итого|всего|разом|σύνολο|(ال)?(مجموع|إجمالي)|סה\"כ|कुल|รวม(ทั้ง\w+)?"
    r"|[합총소] ?계|계|[合总總総小共] ?[计計]|計)\s*[:：]?"
)
_REMARK = re.compile(
    r"(?i)[※©]|```|[#*]+ |\(?\d[\d,]* (rows?|records?)\b|[^\W\d][^\d:]*(:(\s|$)|：)"
    r"|(sources?|notes?|totals?|generated|exported|printed|copyright|end of|page|출처|자료|총) "
)
# In any language: a sentence's end, a date, an address, or a count in brackets.
_PROSE = re.compile(r"( .+){3}[.!]$|[。।]|\D.*\d+[./年-]\d+[./月-]\d+|https?://|^\(\d+ .*\)$")
_UNSPACED_SCRIPT = re.compile(r"[\u0e00-\u0eff\u3040-\u30ff\u4e00-\u9fff]{4}")
_FIGURE = re.compile(r"[-+]?\d")


def without_footer(rows: list[Row], headers: Sequence[str], source: Source) -> list[Row]:
    """Return the last rows of a table without its footer, and note what was left out."""
    end = _footer_start(rows, headers, source)
    footer = [", ".join(filled_cells(cells)) for _, cells in rows[end:]]
    if any(len(filled_cells(cells)) > 2 for _, cells in rows[end:]):  # it could have been data
        source.warn(f"ends in a row of totals, which is left out: {listed(footer, 2)}.")
    elif footer:
        source.facts.append(f"footer left out ({listed(footer, 2)})")
    return rows[:end]


def _footer_start(rows: Sequence[Row], headers: Sequence[str], source: Source) -> int:
    """Find the footer. It must plainly be one, so that a short last row stays a bad row."""
    position = source.guide.position_columns(headers)
    start = len(rows)
    for index in reversed(range(1, len(rows))):
        number, cells = rows[index]
        first, *others = filled_cells(cells)
        has_words = bool(re.search(r"[^\W\d]{2}|[\u0900-\u0eff]{2}", first))
        is_lone_text = has_words and not others
        is_phrase = " " in first or _UNSPACED_SCRIPT.search(first)
        stands_apart = is_phrase and (number > rows[index - 1][0] + 1 or len(cells) == 1)
        has_position = filled_cells(cells[i] for i in position if i < len(cells))
        if (
            _TOTAL.fullmatch(first)
            or (len(others) < 2 and _REMARK.match(first))
            or (is_lone_text and (stands_apart or _PROSE.search(first)))
            or (has_words and position and not has_position and _is_label(cells, rows[:index]))
        ):
            start = index
        elif not is_lone_text:
            break
    return start


def _is_label(cells: Sequence[str], above: Sequence[Row]) -> bool:
    """Whether a row begins with words where the data has figures, and goes on with figures."""
    first, *others = filled_cells(cells)
    column = next(i for i, cell in enumerate(cells) if filled_cells([cell]))
    data = filled_cells(row[column] for _, row in above if len(filled_cells(row)) > max(2, column))
    is_among_figures = sum(bool(_FIGURE.match(cell)) for cell in data) > 0.8 * len(data)
    return is_among_figures and not _FIGURE.match(first) and all(map(_FIGURE.match, others))

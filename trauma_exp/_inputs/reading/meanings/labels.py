"""The region and the place of each row."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from trauma_exp._inputs.reading.meanings.table import Table
from trauma_exp._inputs.reading.source import Source, counted, listed, quoted
from trauma_exp._inputs.reading.text import distinct, is_blank
from trauma_exp._problem.calls import Labels
from trauma_exp._support.arrays import Bools

NO_LABEL = "(blank)"


def read_labels(table: Table, needs_place: bool) -> tuple[Labels | None, Labels | None]:
    """Read each row's region and place. With a road table, every row needs a place."""
    if needs_place:
        if not table.has("place"):
            advice = (
                "instance.roads names no OpenStreetMap file, which would need none, so it is taken "
                "for a table of trips and matched by that column."
            )
            raise table.missing("place", "place", advice=advice)
        table.reject(is_blank(table.text("place")), "no place to look up in the roads file")
    has_place = needs_place or (table.has("place") and not table.is_guessed("place"))
    return (
        labels_of(table, "region") if table.has("region") else None,
        labels_of(table, "place") if has_place else None,
    )


def read_names(table: Table, good: Bools) -> Labels | None:
    """Read what messages call the good rows. Nothing else depends on it, so a guess will do."""
    if not (role := next(filter(table.has, ("name", "place")), None)):
        return None
    names, codes = distinct(table.peek(role).filter(good))
    return Labels(codes, tuple(names.to_pylist()))


def sorted_labels(labels: Labels | None) -> Labels | None:
    """Keep the names in use, each once and sorted, so that the file's order leaves no trace."""
    if labels is None:
        return None
    names = sorted({labels.names[code] for code in np.flatnonzero(np.bincount(labels.codes))})
    index = {name: code for code, name in enumerate(names)}
    codes = np.array([index.get(name, -1) for name in labels.names])
    return Labels(codes[labels.codes], tuple(names))


def joined_labels(parts: Sequence[Labels | None], lengths: Sequence[int]) -> Labels | None:
    """Join the labels of several files. A file without the column has blank labels."""
    if all(part is None for part in parts):
        return None
    codes = []
    names: list[str] = []
    for part, length in zip(parts, lengths, strict=True):
        labels = part or Labels(np.zeros(length, dtype=int), (NO_LABEL,))
        codes.append(labels.codes + len(names))
        names += labels.names
    return sorted_labels(Labels(np.concatenate(codes), tuple(names)))


def merge_spellings(regions: Labels | None, source: Source, known: Sequence[str]) -> Labels | None:
    """Make one region of the names that differ only by case, spaces or a code's zeros.

    It goes by its `known` spelling, from another table, or else by its commonest, with
    `North` before `NORTH` or `north`.
    """
    if (regions := sorted_labels(regions)) is None:
        return None
    rows = dict(zip(regions.names, np.bincount(regions.codes), strict=True))
    best_first = sorted(rows, key=lambda name: (name.isupper() or name.islower(), -rows[name]))
    chosen = {_loose(name): name for name in reversed([*known, *best_first])}
    names = tuple(chosen[_loose(name)] for name in regions.names)
    if changed := {old: new for old, new in zip(regions.names, names, strict=True) if old != new}:
        first, *others = dict.fromkeys(changed.values())
        spellings = listed(old for old, new in changed.items() if new == first)
        more = f", and likewise for {counted(len(others), 'other region')}" if others else ""
        source.warn(
            "has regions that differ only by case, spaces or zeros. They are read as one: "
            f"{spellings} as {quoted(first)}{more}."
        )
    return sorted_labels(Labels(regions.codes, names))


def labels_of(table: Table, role: str) -> Labels:
    names, codes = distinct(table.text(role))
    return Labels(codes, tuple(name or NO_LABEL for name in names.to_pylist()))


def _loose(name: str) -> str:
    # Turkish has two i's, whose cases no language-blind rule can pair.
    plain = unicodedata.normalize("NFKC", name).replace("İ", "i").replace("ı", "i")
    loose = re.sub(r"\s", "", plain.casefold())
    code = re.fullmatch(r"0*(\d+)(\.0)?", loose)  # a spreadsheet drops the zeros of 01
    return code[1] if code else loose

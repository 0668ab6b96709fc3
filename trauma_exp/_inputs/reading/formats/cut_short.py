"""Downloads that say themselves that they hold only a part of what was asked for."""

from collections.abc import Sequence
from typing import Any

from trauma_exp._inputs.reading.formats.json_records import member
from trauma_exp._inputs.reading.source import Source

# As ArcGIS, OData and common REST services write them.
_MORE_TO_COME = (
    "exceededTransferLimit",
    "@odata.nextLink",
    "odata.nextLink",
    "has_more",
    "hasMore",
)
# As WFS, OGC API, OpenDataSoft and OData write them.
_TOTALS = ("numberMatched", "totalFeatures", "total_count", "totalCount", "nhits", "@odata.count")
_ADVICE = "Fetch all of it, in pages if need be, and give them all, as in 'pages/*.json'."


def refuse_failed_query(document: Any, source: Source) -> None:
    """Refuse the answer of an Overpass query that ran out of time or memory."""
    remark = member(document, "remark")
    if isinstance(remark, str) and "runtime error" in remark.lower():
        raise source.error(f"is cut short: it says {remark[:200]!r}. Fetch a smaller area.")


def note_what_is_missing(document: Any, keys: Sequence[str], source: Source) -> None:
    """Look beside the list of records, which `keys` lead to, for word of further records."""
    around = [member(document, *keys[:depth]) for depth in range(len(keys))]
    around += [member(document, key) for key in ("properties", "metadata", "meta")]
    for said in (each for each in around if isinstance(each, dict)):
        for key in _MORE_TO_COME:
            if said.get(key) and said[key] != "false":
                source.says_more = key
        if str(said.get("next")).startswith("http"):
            source.says_more = "next"
        for key in (*_TOTALS, *(["total"] if "records" in said else [])):  # the last is CKAN's
            if type(said.get(key)) is int:
                source.says_total = said[key]


def refuse_if_cut_short(files: Sequence[Source], rows: int) -> None:
    """Refuse files that promise more than their `rows`. Of pages, the last promises no more."""
    total = max(file.says_total for file in files)
    if total > rows:
        raise max(files, key=lambda file: file.says_total).error(
            f"is cut short: it says that there are {total:,} records, and {rows:,} were given. "
            f"{_ADVICE}"
        )
    if not total and all(file.says_more for file in files):
        raise files[-1].error(
            f"is cut short: its {files[-1].says_more!r} says that the server has more records. "
            f"{_ADVICE}"
        )

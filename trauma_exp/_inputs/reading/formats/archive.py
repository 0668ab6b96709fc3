"""Which of the files in a zip archive hold a table."""

import re
from fnmatch import fnmatchcase
from posixpath import basename

from trauma_exp._inputs.reading.formats.paths import without_side_files
from trauma_exp._inputs.reading.lists import as_list
from trauma_exp._inputs.reading.source import TABLES, Source, listed, quoted
from trauma_exp._support.errors import suggest

_CLUTTER = re.compile(r"(.*/)?(__MACOSX/.*|\.[^/]*|Thumbs\.db|desktop\.ini|)")
_DOCUMENT = re.compile(
    r"(?i)(read.?me|licen[cs]e|copying|codebook|metadata|terms|notes?\.|(data.?)?dictionary).*"
    r"|.*\.(pdf|docx?|hwpx?|rtf|md|html?|xml|png|jpe?g|qml|lyrx?|sld|csvt)"
)


def members_to_read(names: list[str], source: Source) -> list[str]:
    """Choose the files set by hand, else those named after the table, else the only one.

    A log often comes in pieces, so for calls the last resort is all of them.
    """
    names = without_side_files(sorted(name for name in names if not _CLUTTER.fullmatch(name)))
    if "member" in source.format:
        return _set_by_hand(names, source)
    tables = [name for name in names if not _DOCUMENT.fullmatch(basename(name))] or names
    unclaimed = [name for name in tables if not _table_of(name)]
    own = [name for name in tables if _table_of(name) == source.name]
    if len(tables) == 1:
        return tables
    if source.table == "calls" and (chosen := own or unclaimed):
        if own and unclaimed:
            source.warn(
                f"also holds {listed(unclaimed)}, not read. To read more, set "
                f"{source.format_setting('member', '[a.csv,b.csv]')}."
            )
        return chosen
    if len(own) == 1:
        return own
    if not tables:
        raise source.error("is an empty archive. Save or fetch it again.")
    setting = source.format_setting("member", (own or tables)[0])
    advice = f"Choose one, as in {setting}" if source.table in TABLES else "Unpack it and name one"
    raise source.error(f"is an archive of {len(tables)} files ({listed(tables)}). {advice}.")


def _set_by_hand(names: list[str], source: Source) -> list[str]:
    given = source.format["member"]
    chosen: dict[str, None] = {}  # a set that keeps its order
    for pattern in as_list(given) or [given]:
        found = [name for name in names if pattern in (name, basename(name))] or [
            name
            for name in names
            if fnmatchcase(name, pattern) or fnmatchcase(basename(name), pattern)
        ]
        if not found:
            raise source.error(f"holds no file {quoted(pattern)}. {suggest(pattern, names)}")
        chosen |= dict.fromkeys(found)
    return list(chosen)


def _table_of(name: str) -> str | None:
    """Return the table that a file is named after, such as `calls` for `Calls_2020.csv`."""
    found = re.match(rf"({'|'.join(TABLES)})(?![a-z])", basename(name).lower())
    return found and found[1]

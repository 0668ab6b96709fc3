"""Which column plays which role, going by the headers."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum

from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._inputs.reading.synonyms import (
    CALLS_OWN_TIME,
    LOOKALIKES,
    MATRIX_CORNER,
    PLACE_AS_SITE,
    synonyms,
)
from trauma_exp._support.errors import suggest

SURE_HEADER = 4
_TELLING_PAIRS = (
    *({"lat", "lon"}, {"x_km", "y_km"}, {"x", "y"}),
    *({"place", "center"}, {"start", "end"}),
)
_BY_HAND_ONLY = ("incident",)  # a column of that name as often holds the kind of incident

Keys = tuple[str, str]  # a header's key, and its key without a remark in brackets


class Certainty(IntEnum):
    """How a column came by its role. The higher claim wins."""

    SYNONYM = 1
    OWN_NAME = 2
    SET_BY_HAND = 3


@dataclass(frozen=True)
class Match:
    """The columns with the best claim to a role."""

    columns: tuple[int, ...]
    certainty: Certainty


def match_roles(headers: Sequence[str], source: Source) -> dict[str, Match]:
    """The columns that claim each role. A role with no claim, or switched off, is absent."""
    by_hand = {role: columns_named(headers, header) for role, header in source.columns.items()}
    matches = {role: Match(at, Certainty.SET_BY_HAND) for role, at in by_hand.items() if at}
    taken = {column for columns in by_hand.values() for column in columns}
    free = {i: _keys(header) for i, header in enumerate(headers) if i not in taken}
    for role in _open_roles(source):
        own_name = header_key(role)
        if own := tuple(i for i, keys in free.items() if keys[0] == own_name):
            matches[role] = Match(own, Certainty.OWN_NAME)
        elif alike := _first_fit(synonyms(source.table, role), free):
            matches[role] = Match(alike, Certainty.SYNONYM)
    is_nameless = "id" in _open_roles(source) and not matches.keys() & {"id", "name"}
    if is_nameless and (places := _first_fit([PLACE_AS_SITE], free)):
        matches["id"] = Match(places, Certainty.SYNONYM)
    return matches


def wanted_columns(headers: Sequence[str], source: Source) -> list[int]:
    """The columns that may be read; the others are never loaded."""
    matches = match_roles(headers, source)
    if source.table == "roads" and len(matches) < len(source.roles):
        return list(range(len(headers)))  # it may be a matrix
    wanted = {i for match in matches.values() for i in match.columns}
    if "time" in source.roles:
        wanted |= {i for i, header in enumerate(headers) if fits(header, CALLS_OWN_TIME)}
    return sorted(wanted)


def header_score(cells: Sequence[str], source: Source) -> int:
    """How much a row looks like the header. A title may name a date or a region; not a position."""
    matches = match_roles(cells, source)
    if any(pair <= matches.keys() for pair in _TELLING_PAIRS):
        return SURE_HEADER
    if source.table == "roads" and _may_head_a_matrix(cells, matches):
        return SURE_HEADER - 1
    return min(len(matches), SURE_HEADER - 1)


def check_headers(headers: Sequence[str], source: Source) -> None:
    """Refuse a setting that names no column, and point out columns that nearly have a role."""
    for role, header in source.columns.items():
        if header.lower() not in ("", "none") and not columns_named(headers, header):
            raise source.error(
                f"has no column {quoted(header)}, which {source.column_setting(role, header)} "
                f"asks for. {suggest(header, headers)}"
            )
    matches = match_roles(headers, source)
    read = {column for match in matches.values() for column in match.columns}
    optional = [role for role in source.roles if role in LOOKALIKES]
    for header in (header for i, header in enumerate(headers) if i not in read):
        role = _looks_like(header, optional)
        if role in _open_roles(source) and role not in matches:
            source.warn(
                f"has a column {quoted(header)}, which is not read. If it is the {role} "
                f"column, set {source.column_setting(role, header)}."
            )


def columns_named(headers: Sequence[str], wanted: str) -> tuple[int, ...]:
    """Those spelled exactly so or, if there are none, so but for case and punctuation."""
    exact = tuple(i for i, header in enumerate(headers) if wanted and header == wanted)
    key = header_key(wanted)
    return exact or tuple(
        i for i, header in enumerate(headers) if key and header_key(header) == key
    )


def fits(header: str, *patterns: str) -> bool:
    """Whether a header matches one of these patterns of `synonyms`."""
    return bool(_first_fit(patterns, {0: _keys(header)}))


def header_key(header: str) -> str:
    """In lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", header[:200]).casefold())


def _open_roles(source: Source) -> list[str]:
    """The roles that a column may take by its header alone."""
    closed = {*source.columns, *_BY_HAND_ONLY, *(() if source.reads_cost else ["cost"])}
    return [role for role in source.roles if role not in closed]


def _may_head_a_matrix(cells: Sequence[str], matches: Mapping[str, Match]) -> bool:
    """Ids across the row, after a corner that is blank or says what the rows or the cells are."""
    ids = [cell.strip() for cell in cells[1:]]
    if not ids or not all(ids):
        return False
    has_role = any(0 in match.columns for match in matches.values())
    return has_role or not cells[0].strip() or any(fits(cells[i], MATRIX_CORNER) for i in (0, -1))


def _looks_like(header: str, roles: Sequence[str]) -> str:
    """The one role that a header comes closest to, if it comes close to any."""
    if alike := [role for role in roles if fits(header, LOOKALIKES[role])]:
        return alike[0]
    # A short name is one letter from other words, as "count" is from "county".
    by_key = {header_key(role): role for role in roles if len(role) > 5}
    misspelled = get_close_matches(header_key(header), by_key, n=1, cutoff=0.85)
    return by_key[misspelled[0]] if misspelled else ""


def _first_fit(patterns: Sequence[str], columns: Mapping[int, Keys]) -> tuple[int, ...]:
    """The columns that match the first pattern that any column matches."""
    for pattern in patterns:
        if found := tuple(
            i for i, keys in columns.items() if any(k and re.fullmatch(pattern, k) for k in keys)
        ):
            return found
    return ()


def _keys(header: str) -> Keys:
    return header_key(header), header_key(re.sub(r"[(\[][^(\[]*[)\]]", "", header))

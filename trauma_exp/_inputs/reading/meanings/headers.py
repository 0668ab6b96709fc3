"""Which column plays which role, going by the headers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum

from trauma_exp._inputs.reading.guide import columns_named, header_key
from trauma_exp._inputs.reading.meanings.roles import OBSERVED_ROLES, ON_REQUEST
from trauma_exp._inputs.reading.meanings.synonyms import LOOKALIKES, PLACE_AS_SITE, synonyms
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._support.errors import suggest

# A column called "incident" as often holds its kind, and observations change the fingerprint.
_BY_HAND_ONLY = ("incident", *OBSERVED_ROLES)

Keys = tuple[str, str]  # a header's key, and its key without a remark in brackets


class Certainty(IntEnum):
    """How a column came by its role. The higher claim wins."""

    SYNONYM = 1
    OWN_NAME = 2
    SET_BY_HAND = 3


@dataclass(frozen=True)
class RoleMatch:
    """The columns with the best claim to a role."""

    columns: tuple[int, ...]
    certainty: Certainty


def match_roles(headers: Sequence[str], source: Source) -> dict[str, RoleMatch]:
    """The columns that claim each role. A role with no claim, or switched off, is absent."""
    by_hand = {role: columns_named(headers, header) for role, header in source.columns.items()}
    matches = {role: RoleMatch(at, Certainty.SET_BY_HAND) for role, at in by_hand.items() if at}
    taken = {column for columns in by_hand.values() for column in columns}
    free = {i: _keys(header) for i, header in enumerate(headers) if i not in taken}
    for role in _roles_left_to_headers(source):
        own_name = header_key(role)
        if own := tuple(i for i, keys in free.items() if keys[0] == own_name):
            matches[role] = RoleMatch(own, Certainty.OWN_NAME)
        elif alike := _first_fit(synonyms(source.table, role), free):
            matches[role] = RoleMatch(alike, Certainty.SYNONYM)
    is_nameless = "id" in _roles_left_to_headers(source) and not matches.keys() & {"id", "name"}
    if is_nameless and (places := _first_fit([PLACE_AS_SITE], free)):
        matches["id"] = RoleMatch(places, Certainty.SYNONYM)
    return matches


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
        if role in _roles_left_to_headers(source) and role not in matches:
            source.warn(
                f"has a column {quoted(header)}, which is not read. If it is the {role} "
                f"column, set {source.column_setting(role, header)}."
            )


def fits(header: str, *patterns: str) -> bool:
    """Whether a header matches one of these patterns of `synonyms`."""
    return bool(_first_fit(patterns, {0: _keys(header)}))


def _roles_left_to_headers(source: Source) -> list[str]:
    """The roles that a column may take by its header alone."""
    closed = {*source.columns, *_BY_HAND_ONLY, *{*ON_REQUEST} - {*source.asked_roles}}
    return [role for role in source.roles if role not in closed]


def _looks_like(header: str, roles: Sequence[str]) -> str:
    """The one role that a header comes closest to, if it comes close to any."""
    if alike := [role for role in roles if fits(header, LOOKALIKES[role])]:
        return alike[0]
    # A short name is one letter from other words, as "count" is from "county".
    by_key = {header_key(role): role for role in roles if len(role) > 5}
    misspelled = get_close_matches(header_key(header), by_key, n=1, cutoff=0.85)
    return by_key[misspelled[0]] if misspelled else ""


def _first_fit(patterns: Sequence[str], columns: Mapping[int, Keys]) -> tuple[int, ...]:
    """Return the columns that match the first of the patterns that any column matches."""
    for pattern in patterns:
        if found := tuple(
            i for i, keys in columns.items() if any(k and re.fullmatch(pattern, k) for k in keys)
        ):
            return found
    return ()


def _keys(header: str) -> Keys:
    return header_key(header), header_key(re.sub(r"[(\[][^(\[]*[)\]]", "", header))

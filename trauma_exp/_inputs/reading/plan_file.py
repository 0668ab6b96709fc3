"""A plan from `plan.json` or `result.json`."""

import os
import unicodedata
from typing import Any

from trauma_exp._inputs.reading.decoding import to_utf8
from trauma_exp._inputs.reading.files import read_bytes
from trauma_exp._inputs.reading.json_text import parse_json
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError, suggest

_NEWEST_FORMAT = 2  # of result.json, whose plan has had one form in all of them
_KEYS = ("centers", "helicopters")
_FORM = 'A plan looks like {"centers": ["a", "b"], "helicopters": {"h": 2}}.'


def read_plan(path: str | os.PathLike[str]) -> Plan:
    source = Source("plan", str(path))
    document = parse_json(to_utf8(read_bytes(source), source), source)
    if isinstance(document, dict):
        _check_format(document.pop("format", _NEWEST_FORMAT), source)
        document = document.get("plan", document)
    _check_shape(document, source)
    try:
        plan = Plan(**document)
    except InputError as error:
        raise source.error(f"holds no valid plan. {error}") from None
    return _with_composed_ids(plan, source)


def _check_format(version: Any, source: Source) -> None:
    if type(version) is not int or version < 1:
        raise source.error(f'has an unknown "format", {quoted(str(version))}. {_FORM}')
    if version > _NEWEST_FORMAT:
        raise source.error(
            f"has format {version}, and this version reads format {_NEWEST_FORMAT}. "
            "Upgrade trauma-exp."
        )


def _check_shape(document: Any, source: Source) -> None:
    if not isinstance(document, dict):
        raise source.error(f"holds no plan. {_FORM}")
    for key in document:
        if key not in _KEYS:
            raise source.error(f"has the unknown key {quoted(key)}. {suggest(key, _KEYS)}")
    if not isinstance(document.get("centers"), list):
        raise source.error(f'has no list of "centers". {_FORM}')
    if not isinstance(document.get("helicopters", {}), dict):
        raise source.error(f'does not give "helicopters" as a count for each heliport. {_FORM}')


def _with_composed_ids(plan: Plan, source: Source) -> Plan:
    """Ids in the Unicode form that the tables' ids have."""
    centers = {unicodedata.normalize("NFC", site) for site in plan.centers}
    helicopters = {unicodedata.normalize("NFC", site): n for site, n in plan.helicopters.items()}
    if len(centers) < len(plan.centers) or len(helicopters) < len(plan.helicopters):
        raise source.error("lists one id twice, with its accents stored in two ways. Keep one.")
    return Plan(centers, helicopters)

"""A plan from `plan.json` or `result.json`."""

import os
import unicodedata
from collections.abc import Callable, Collection, Mapping
from typing import Any

from trauma_exp._inputs.reading.formats.decoding import to_utf8
from trauma_exp._inputs.reading.formats.files import read_bytes
from trauma_exp._inputs.reading.formats.json_text import parse_json
from trauma_exp._inputs.reading.meanings.role_guide import RoleGuide
from trauma_exp._inputs.reading.source import Source, quoted
from trauma_exp._problem.plan import Plan
from trauma_exp._support.errors import InputError, suggest

_NEWEST_FORMAT = 3  # of result.json, whose plan has had one form in all of them
_KEYS = ("centers", "helicopters")
_FORM = 'A plan looks like {"centers": ["a", "b"], "helicopters": {"h": 2}}.'

_Blame = Callable[[str], InputError]  # makes an error from the rest of a sentence about the plan


def read_plan(path: str | os.PathLike[str]) -> Plan:
    source = Source("plan", os.fspath(path), RoleGuide)
    return plan_of(parse_json(to_utf8(read_bytes(source), source), source), source.error)


def plan_of(document: Any, blame: _Blame) -> Plan:
    """Check what a plan's or a result's file holds, or a dict of the same form."""
    if isinstance(document, Mapping):
        document = dict(document)
        _check_format(document.pop("format", _NEWEST_FORMAT), blame)
        document = document.get("plan", document)
    _check_shape(document, blame)
    try:
        plan = Plan(**document)
    except InputError as error:
        raise blame(f"holds no valid plan. {error}") from None
    return _with_composed_ids(plan, blame)


def _check_format(version: Any, blame: _Blame) -> None:
    if type(version) is not int or version < 1:
        raise blame(f'has an unknown "format", {quoted(str(version))}. {_FORM}')
    if version > _NEWEST_FORMAT:
        raise blame(
            f"has format {version}, and this version reads format {_NEWEST_FORMAT}. "
            "Upgrade trauma-exp."
        )


def _check_shape(document: Any, blame: _Blame) -> None:
    if not isinstance(document, Mapping):
        raise blame(f"holds no plan. {_FORM}")
    for key in document:
        if key not in _KEYS:
            raise blame(f"has the unknown key {quoted(str(key))}. {suggest(str(key), _KEYS)}")
    centers = document.get("centers")
    if not isinstance(centers, Collection) or isinstance(centers, str | Mapping):
        raise blame(f'has no list of "centers". {_FORM}')
    if not isinstance(document.get("helicopters", {}), Mapping):
        raise blame(f'does not give "helicopters" as a count for each heliport. {_FORM}')


def _with_composed_ids(plan: Plan, blame: _Blame) -> Plan:
    """Ids in the Unicode form that the tables' ids have."""
    centers = {unicodedata.normalize("NFC", site) for site in plan.centers}
    helicopters = {unicodedata.normalize("NFC", site): n for site, n in plan.helicopters.items()}
    if len(centers) < len(plan.centers) or len(helicopters) < len(plan.helicopters):
        raise blame("lists one id twice, with its accents stored in two ways. Keep one.")
    return Plan(centers, helicopters)

"""Which runs faced the same task: the same data, and the same problem setting."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from trauma_exp._problem.flying_hours import DAYLIGHT

ResultDict = Mapping[str, Any]  # of one result.json
_Fingerprints = tuple[str, str | None]  # of the calls planned for, and of those held out
_Problem = frozenset[tuple[str, Any]]
SHORT_HASH = 8


@dataclass(frozen=True)
class ComparedInstance:
    """An instance as stored results know it, which is by its name and its fingerprints."""

    label: str  # the name, and the fingerprint if other data has that name too
    fingerprint: str
    holdout_fingerprint: str | None


@dataclass(frozen=True, eq=False)
class ProblemSetting:
    """The values of all the `problem` settings, which some runs have in common."""

    problem: Mapping[str, Any]
    varied: tuple[str, ...]  # the keys in which the comparison's settings differ

    @property
    def label(self) -> str:
        return self.label_without()

    def label_without(self, *keys: str) -> str:
        return " ".join(self.typed(key) for key in self.varied if key not in keys)

    def typed(self, key: str) -> str:
        """Write one setting as it is typed on the command line."""
        value = self.problem.get(key)
        return f"{key}={'null' if value is None else value}"

    @property
    def order(self) -> list[float]:
        """A key that sorts settings by their values, with "unlimited" last."""
        values = [self.problem.get(key) for key in self.varied]
        return [value if isinstance(value, int | float) else math.inf for value in values]


def identify_instances(results: Sequence[ResultDict]) -> tuple[list[ComparedInstance], list[str]]:
    """Return each result's instance, and a warning wherever names and data disagree."""
    firsts: dict[_Fingerprints, ResultDict] = {}
    for result in results:
        firsts.setdefault(_fingerprints(result), result)
    names = {data: result["instance"] for data, result in firsts.items()}
    namesakes = defaultdict(list)
    for data, result in firsts.items():
        namesakes[names[data], _what_is_read(result)].append(data)
    instances = {
        data: ComparedInstance(_label(name, data, versions), *data)
        for (name, _), versions in namesakes.items()
        for data in versions
    }
    warnings = [
        f"Runs on {name!r} used different data, and are shown apart: "
        f"{'; '.join(instances[data].label for data in versions)}."
        for (name, _), versions in namesakes.items()
        if len(versions) > 1
    ]
    aliases = {result["instance"]: names[_fingerprints(result)] for result in results}
    warnings += [
        f"{alias!r} has the same data as {name!r}, and is shown under that name."
        for alias, name in aliases.items()
        if alias != name
    ]
    return [instances[_fingerprints(result)] for result in results], warnings


def identify_settings(results: Sequence[ResultDict]) -> list[ProblemSetting]:
    """Return each result's problem setting. Equal settings are one object."""
    problems = [result["problem"] for result in results]
    keys = dict.fromkeys(key for problem in problems for key in problem)
    varied = tuple(key for key in keys if len({problem.get(key) for problem in problems}) > 1)
    known: dict[_Problem, ProblemSetting] = {}
    return [known.setdefault(frozenset(p.items()), ProblemSetting(p, varied)) for p in problems]


def _fingerprints(result: ResultDict) -> _Fingerprints:
    holdout = result.get("holdout")
    return result["fingerprint"], holdout["fingerprint"] if holdout else None


def _what_is_read(result: ResultDict) -> tuple[bool, bool]:
    """Tell whether the time zone and the regions count, which gives one file other fingerprints."""
    problem = result["problem"]
    return problem.get("flying_hours") == DAYLIGHT, bool(problem.get("region_floor"))


def _label(name: str, data: _Fingerprints, versions: Sequence[_Fingerprints]) -> str:
    planned, held_out = data
    marks = []
    if any(other != planned for other, _ in versions):
        marks.append(f"data {planned[:SHORT_HASH]}")
    if any(other == planned and rest != held_out for other, rest in versions):
        marks.append(f"held-out {held_out[:SHORT_HASH]}" if held_out else "nothing held out")
    return f"{name} ({', '.join(marks)})" if marks else name

"""Which runs faced the same task: the same data, and the same problem setting."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from trauma_exp._problem.flying_hours import DAYLIGHT
from trauma_exp._reports.comparison.measure import Measure

ResultDict = Mapping[str, Any]  # of one result.json
_Fingerprints = tuple[str, str | None]  # of the calls planned for, and of those held out
SHORT_HASH = 8
_OF_THE_MEASURE = ("goal", "curve", "trip_spread")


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
    own: tuple[str, ...]  # the keys that each instance has its own value of; `problem` lacks them

    @property
    def measure(self) -> Measure:
        return Measure.of(self.problem)

    @property
    def label(self) -> str:
        return self.label_without()

    def label_without(self, *keys: str) -> str:
        return as_typed(self.problem, (key for key in self.varied if key not in keys))

    @property
    def order(self) -> list[tuple[float, str]]:
        """A key that sorts settings by their values, with words such as "unlimited" last."""
        values = [self.problem.get(key) for key in self.varied]
        return [(v, "") if isinstance(v, int | float) else (math.inf, str(v)) for v in values]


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


def identify_settings(
    results: Sequence[ResultDict], instances: Sequence[ComparedInstance]
) -> list[ProblemSetting]:
    """Return each result's problem setting. Equal settings are one object.

    A setting that differs only from instance to instance, as regions' budgets do, is the instance's
    own. It parts no runs, or no two regions could be summed up together.
    """
    problems = [{k: _hashable(v) for k, v in result["problem"].items()} for result in results]
    labels = [instance.label for instance in instances]
    values = {
        key: [problem.get(key) for problem in problems]
        for key in dict.fromkeys(key for problem in problems for key in problem)
    }
    differing = [key for key in values if len(set(values[key])) > 1]
    own = tuple(
        key
        for key in differing
        if key not in _OF_THE_MEASURE
        and len(set(zip(labels, values[key], strict=True))) == len(set(labels))
    )
    varied = tuple(key for key in differing if key not in own)
    common = [{k: v for k, v in problem.items() if k not in own} for problem in problems]
    known: dict[object, ProblemSetting] = {}
    return [known.setdefault(frozenset(p.items()), ProblemSetting(p, varied, own)) for p in common]


def as_typed(problem: Mapping[str, Any], keys: Iterable[str]) -> str:
    """Write those settings as they are typed on the command line."""
    values = {key: _hashable(problem.get(key)) for key in keys}
    return " ".join(f"{key}={'null' if value is None else value}" for key, value in values.items())


def _hashable(value: Any) -> Any:
    """Write a curve as it is typed, whether it is stored in lists or still in tuples."""
    is_curve = isinstance(value, list | tuple)
    return f"[{','.join(f'[{x:g},{y:.12g}]' for x, y in value)}]" if is_curve else value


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

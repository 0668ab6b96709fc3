"""Which runs faced the same task: the same data, and the same problem setting."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

Content = Mapping[str, Any]  # of one result.json
_Fingerprints = tuple[str, str | None]  # of the calls planned for, and of those held out
_Problem = frozenset[tuple[str, Any]]
SHORT_HASH = 8


@dataclass(frozen=True)
class Dataset:
    """An instance, as stored results know it."""

    name: str
    label: str  # the name, and the fingerprint if other data has that name too
    fingerprint: str
    holdout_fingerprint: str | None


@dataclass(frozen=True, eq=False)
class Setting:
    """One value for each of the `problem` settings."""

    problem: Mapping[str, Any]
    varied: tuple[str, ...]  # the keys in which the comparison's settings differ

    @property
    def label(self) -> str:
        return self.label_without()

    def label_without(self, *keys: str) -> str:
        return " ".join(self.typed(key) for key in self.varied if key not in keys)

    def typed(self, key: str) -> str:
        """As on the command line."""
        value = self.problem.get(key)
        return f"{key}={'null' if value is None else value}"

    @property
    def order(self) -> list[float]:
        """Ascending, with "unlimited" last."""
        values = [self.problem.get(key) for key in self.varied]
        return [value if isinstance(value, int | float) else math.inf for value in values]


def identify_instances(results: Sequence[Content]) -> tuple[list[Dataset], list[str]]:
    """Each result's instance, and warnings."""
    names: dict[_Fingerprints, str] = {}
    for result in results:
        names.setdefault(_fingerprints(result), result["instance"])
    namesakes = defaultdict(list)
    for data, name in names.items():
        namesakes[name].append(data)
    instances = {
        data: Dataset(name, _label(name, data, namesakes[name]), *data)
        for data, name in names.items()
    }
    warnings = [
        f"Runs on {name!r} used different data, and are shown apart: "
        f"{'; '.join(instances[data].label for data in versions)}."
        for name, versions in namesakes.items()
        if len(versions) > 1
    ]
    aliases = {result["instance"]: names[_fingerprints(result)] for result in results}
    warnings += [
        f"{alias!r} has the same data as {name!r}, and is shown under that name."
        for alias, name in aliases.items()
        if alias != name
    ]
    return [instances[_fingerprints(result)] for result in results], warnings


def identify_settings(results: Sequence[Content]) -> list[Setting]:
    """Each result's setting."""
    problems = [result["problem"] for result in results]
    keys = dict.fromkeys(key for problem in problems for key in problem)
    varied = tuple(key for key in keys if len({problem.get(key) for problem in problems}) > 1)
    known: dict[_Problem, Setting] = {}
    return [known.setdefault(frozenset(p.items()), Setting(p, varied)) for p in problems]


def _fingerprints(result: Content) -> _Fingerprints:
    holdout = result.get("holdout")
    return result["fingerprint"], holdout["fingerprint"] if holdout else None


def _label(name: str, data: _Fingerprints, versions: Sequence[_Fingerprints]) -> str:
    planned, held_out = data
    marks = []
    if any(other != planned for other, _ in versions):
        marks.append(f"data {planned[:SHORT_HASH]}")
    if any(other == planned and rest != held_out for other, rest in versions):
        marks.append(f"held-out {held_out[:SHORT_HASH]}" if held_out else "nothing held out")
    return f"{name} ({', '.join(marks)})" if marks else name

"""Which runs used the same method: the same label, the same plugin code, the same given plan."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from trauma_exp._methods.method import DEFAULT_METHOD
from trauma_exp._methods.pooling import is_rule_of_thumb, known_as, rules_of
from trauma_exp._reports.comparison.cases import SHORT_HASH, ResultDict

_BEFORE_A_DEPARTURE = re.compile(r" (?=[\w.]+=)")  # a setting's value may have spaces
_EVALUATE = "evaluate"


@dataclass(frozen=True)
class ComparedMethod:
    """A method in a comparison, whose runs differ only in their case and their seed."""

    preset: str
    departures: tuple[str, ...]  # less those that every run shares
    version: str  # empty, unless other code or another plan ran under the same label
    choices: Mapping[str, str] = field(compare=False)
    paper_name: str | None = field(compare=False)
    is_rule_of_thumb: bool = field(compare=False)  # it chooses the centers first

    @property
    def label(self) -> str:
        label = " ".join([self.preset, *self.departures])
        return f"{label} ({self.version})" if self.version else label

    @property
    def title(self) -> str:
        """The label, followed by the paper's name for the method if it has one."""
        is_named = self.paper_name and not self.departures
        return f"{self.label} ({self.paper_name})" if is_named else self.label


def shared_departures(results: Sequence[ResultDict]) -> tuple[str, ...]:
    """Return the departures that all runs have, except those that only evaluate a plan."""
    each = [_words(result)[1:] for result in results if result["method"] != _EVALUATE]
    return tuple(word for word in each[0] if all(word in other for other in each)) if each else ()


def identify_methods(
    results: Sequence[ResultDict], shared: Sequence[str]
) -> tuple[list[ComparedMethod], list[str]]:
    """Return each result's method, and a warning for each label that stands for several."""
    ingredients = [_ingredients(result) for result in results]
    seen: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for result, hashes in zip(results, ingredients, strict=True):
        for name, digest in hashes.items():
            seen[result["method"]][name].add(digest)
    # A run lists only the plugins it called, so a missing one is no change.
    changed = {
        label: [name for name, digests in hashes.items() if len(digests) > 1]
        for label, hashes in seen.items()
    }
    methods = []
    for result, hashes in zip(results, ingredients, strict=True):
        preset, *departures = _words(result)
        own = tuple(word for word in departures if word not in shared)
        version = _version(preset, hashes, changed.get(result["method"], []))
        declared = known_as(result), is_rule_of_thumb(result)
        methods.append(ComparedMethod(preset, own, version, result["choices"], *declared))
    return methods, [_warning(label, names) for label, names in changed.items() if names]


def choose_baseline(methods: Sequence[ComparedMethod]) -> ComparedMethod:
    """Choose the default method if it ran as it is, and otherwise the first."""
    plain = (each for each in methods if each.preset == DEFAULT_METHOD and not each.departures)
    return next(plain, methods[0])


def _words(result: ResultDict) -> list[str]:
    return _BEFORE_A_DEPARTURE.split(result["method"])


def _ingredients(result: ResultDict) -> dict[str, str]:
    """Return a hash of each thing that can change while the label stays."""
    if result["method"] != _EVALUATE:
        return rules_of(result)
    plan = json.dumps(
        [sorted(result["plan"]["centers"]), result["plan"]["helicopters"]], sort_keys=True
    )
    return {"plan": hashlib.sha256(plan.encode()).hexdigest()}


def _version(preset: str, hashes: Mapping[str, str], changed: Sequence[str]) -> str:
    digests = "+".join(hashes[name][:SHORT_HASH] for name in changed if name in hashes)
    return digests and f"{'plan' if preset == _EVALUATE else 'code'} {digests}"


def _warning(label: str, changed: Sequence[str]) -> str:
    what = "different plans" if label == _EVALUATE else f"different code in {', '.join(changed)}"
    return f"Runs of {label!r} used {what}, and are shown apart."

"""Which runs used the same method: the same label, the same plugin code, the same given plan."""

import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from trauma_exp._reports.comparison.cases import SHORT_HASH, Content

_BEFORE_A_DEPARTURE = re.compile(r" (?=[\w.]+=)")  # a setting's value may have spaces
_EVALUATE = "evaluate"
_PAPERS_LOOP = {"solver": "iterative", "initial_rho": "zero", "update_rule": "paper"}
_RULES_OF_THUMB = ("cmclp_mexclp", "cmclp_mclp", "ground_first")
_IN_THE_PAPER = {
    "Algorithm 1": _PAPERS_LOOP | {"estimator": "simulation"},
    "cMCLP-MEXCLP": {"solver": "cmclp_mexclp"},
    "cMCLP-MCLP": {"solver": "cmclp_mclp"},
}


@dataclass(frozen=True)
class Contender:
    """A method in a comparison: its runs differ only in their case and their seed."""

    preset: str
    departures: tuple[str, ...]  # less those that every run shares
    version: str  # empty, unless other code or another plan ran under the same label
    choices: Mapping[str, str] = field(compare=False)

    @property
    def label(self) -> str:
        label = " ".join([self.preset, *self.departures])
        return f"{label} ({self.version})" if self.version else label

    @property
    def title(self) -> str:
        """The label, and the paper's name for the method."""
        names = [name for name, choices in _IN_THE_PAPER.items() if self.uses(choices)]
        return f"{self.label} ({names[0]})" if names and not self.departures else self.label

    @property
    def is_rule_of_thumb(self) -> bool:
        """One of the baselines that choose the centers first."""
        return self.choices.get("solver") in _RULES_OF_THUMB

    def uses(self, choices: Mapping[str, str]) -> bool:
        return choices.items() <= self.choices.items()


def shared_departures(results: Sequence[Content]) -> tuple[str, ...]:
    """Evaluating a plan takes no settings, so such runs have no say."""
    each = [_words(result)[1:] for result in results if result["method"] != _EVALUATE]
    return tuple(word for word in each[0] if all(word in other for other in each)) if each else ()


def identify_methods(
    results: Sequence[Content], shared: Sequence[str]
) -> tuple[list[Contender], list[str]]:
    """Each result's method, and warnings."""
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
        methods.append(Contender(preset, own, version, result["choices"]))
    return methods, [_warning(label, names) for label, names in changed.items() if names]


def choose_baseline(methods: Sequence[Contender]) -> Contender:
    plain = (method for method in methods if method.preset == "iterative" and not method.departures)
    return next(plain, methods[0])


def _words(result: Content) -> list[str]:
    return _BEFORE_A_DEPARTURE.split(result["method"])


def _ingredients(result: Content) -> dict[str, str]:
    """A hash of each thing that can change while the label stays."""
    if result["method"] != _EVALUATE:
        return {name: about["code_hash"] for name, about in result["plugins"].items()}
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

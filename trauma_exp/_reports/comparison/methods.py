"""Which runs used the same method: the same plugins called, settings, code and given plan."""

import hashlib
import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath

from trauma_exp._methods.method import DEFAULT_METHOD
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.pooling import declarations_of, is_rule_of_thumb, known_as, rules_of
from trauma_exp._reports.comparison.cases import SHORT_HASH, ResultDict
from trauma_exp._reports.wording.phrases import listed
from trauma_exp._support.errors import InputError, suggest

_BEFORE_A_DEPARTURE = re.compile(r" (?=[\w.]+=)")  # a setting's value may have spaces
_EVALUATE = "evaluate"
_Words = tuple[str, ...]  # a preset's name, and then the departures from it


@dataclass(frozen=True)
class ComparedMethod:
    """A method in a comparison, whose runs differ only in their case and their seed."""

    preset: str
    departures: tuple[str, ...]  # less those that every run shares
    version: str  # empty, unless other code or another plan ran under the same words
    choices: Mapping[str, str] = field(compare=False)  # of the roles that bear on its plans
    paper_name: str | None = field(compare=False)
    is_rule_of_thumb: bool = field(compare=False)  # it chooses the centers first
    own_label: str | None = field(compare=False, default=None)  # from `label=`

    @property
    def variant(self) -> str:
        """The preset and how the method departs from it."""
        words = " ".join([self.preset, *self.departures])
        return f"{words} ({self.version})" if self.version else words

    @property
    def label(self) -> str:
        return self.own_label or self.variant

    @property
    def title(self) -> str:
        """The label, followed by the paper's name for the method if it has one."""
        is_named = self.paper_name and not self.departures and not self.own_label
        return f"{self.label} ({self.paper_name})" if is_named else self.label


def identify_methods(
    results: Sequence[ResultDict],
) -> tuple[list[ComparedMethod], _Words, list[str]]:
    """Return each result's method, the departures that all of them share, and warnings."""
    roles = _roles_that_bear(results)
    names, of_copies = _names(results, roles)
    versions, of_versions = _versions(results, roles, names)
    shared = _shared(names)
    methods = [
        ComparedMethod(
            preset,
            tuple(word for word in departures if word not in shared),
            version,
            {role: name for role, name in result["choices"].items() if role in bearing},
            known_as(result),
            is_rule_of_thumb(result),
        )
        for result, bearing, (preset, *departures), version in zip(
            results, roles, names, versions, strict=True
        )
    ]
    labeled, of_labels = _with_labels(methods, results)
    return labeled, shared, [*of_copies, *of_versions, *of_labels]


def choose_baseline(
    methods: Sequence[ComparedMethod], results: Sequence[ResultDict], name: str | None
) -> ComparedMethod:
    """Take the method of that name; or else the default one if it ran, and otherwise the first."""
    if name is None:
        plain = (each for each in methods if each.preset == DEFAULT_METHOD and not each.departures)
        return next(plain, methods[0])
    for names in zip(
        *(
            (m.label, m.variant, r["method"], m.preset)
            for m, r in zip(methods, results, strict=True)
        ),
        strict=True,
    ):
        found = {method for method, known in zip(methods, names, strict=True) if known == name}
        if len(found) == 1:
            return found.pop()
    known = list(dict.fromkeys(method.label for method in methods))
    raise InputError(
        f"The baseline {name!r} is not one method of these runs. {suggest(name, known)}"
    )


def _role_of(word: str) -> str:
    """Return the role of a departure, or of a plugin as results name it."""
    return re.split("[./=]", word)[0]


def _roles_that_bear(results: Sequence[ResultDict]) -> list[set[str]]:
    """Find for each result the roles that any run with the same words called for its plan."""
    called: dict[str, set[str]] = defaultdict(set)
    for result in results:
        roles = set(map(_role_of, result["plugins"]))
        if "solver" not in roles:  # it only evaluated a plan, or kept no record of its calls
            roles = set(result["choices"]) if result["method"].split()[0] != _EVALUATE else roles
        if "estimator" not in declarations_of(result, "solver").get("uses", ["estimator"]):
            roles.discard("estimator")  # it only noted a workload beside the plan
        called[result["method"]] |= roles | {r for r in ROLES if not ROLES[r].asked_by_solver}
    return [called[result["method"]] for result in results]


def _names(
    results: Sequence[ResultDict], roles: Sequence[set[str]]
) -> tuple[list[_Words], list[str]]:
    """Give runs that called the same plugins with the same settings one name, their shortest."""
    alike: dict[object, dict[str, _Words]] = defaultdict(dict)
    for result, bearing in zip(results, roles, strict=True):
        preset, *departures = _BEFORE_A_DEPARTURE.split(result["method"])
        kept = [
            word for word in departures if _role_of(word) in bearing or _role_of(word) not in ROLES
        ]
        plugins = frozenset(item for item in result["choices"].items() if item[0] in bearing)
        settings = frozenset(
            word for word in kept if word.partition("=")[0] not in result["choices"]
        )
        alike[plugins, settings][result["method"]] = (preset, *kept)
    name_of: dict[str, _Words] = {}
    warnings = []
    for copies in alike.values():
        name = min(copies.values(), key=len)
        name_of |= dict.fromkeys(copies, name)
        if len(copies) > 1:
            warnings.append(
                f"Runs of {listed(map(repr, copies), 4)} called the same plugins, and are pooled "
                f"as {' '.join(name)!r}."
            )
    return [name_of[result["method"]] for result in results], warnings


def _shared(names: Sequence[_Words]) -> _Words:
    """Find the departures that all have. A run that evaluates has a say only in its own roles."""
    solving = [name[1:] for name in names if name[0] != _EVALUATE] or [n[1:] for n in names]
    evaluating = [name for name in names if name[0] == _EVALUATE]
    return tuple(
        word
        for word in solving[0]
        if all(word in other for other in solving)
        and (_role_of(word) != "dispatch" or all(word in other for other in evaluating))
    )


def _versions(
    results: Sequence[ResultDict], roles: Sequence[set[str]], names: Sequence[_Words]
) -> tuple[list[str], list[str]]:
    """Tell apart the runs of one name that had other code, or on one instance another plan."""
    hashes = [
        {
            plugin: digest
            for plugin, digest in rules_of(result).items()
            if _role_of(plugin) in bearing
        }
        for result, bearing in zip(results, roles, strict=True)
    ]
    versions, warnings = [""] * len(results), []
    for name in dict.fromkeys(names):
        own = [index for index, other in enumerate(names) if other == name]
        # A run lists only the plugins it called, so a missing one is no change.
        seen = Counter(plugin for plugin, _ in {item for i in own for item in hashes[i].items()})
        changed = sorted(plugin for plugin in seen if seen[plugin] > 1)
        plans, by_file = _plan_names([results[index] for index in own])
        for index, plan in zip(own, plans, strict=True):
            code = "+".join(hashes[index][p][:SHORT_HASH] for p in changed if p in hashes[index])
            versions[index] = ", ".join(filter(None, [code and f"code {code}", plan]))
        reasons = [f"different code in {', '.join(changed)}"] * bool(changed)
        reasons += ["different plans"] * (any(plans) and not by_file)
        if reasons:
            warnings.append(
                f"Runs of {' '.join(name)!r} used {listed(reasons)}, and are shown apart."
            )
    return versions, warnings


def _plan_names(results: Sequence[ResultDict]) -> tuple[list[str], bool]:
    """Name each run's given plan if one instance had several, and say whether files' names do."""
    digests = list(map(_given_plan, results))
    instances = [result["fingerprint"] for result in results]

    def are_one_each(names: Sequence[str]) -> bool:
        found = {each for each in zip(instances, names, digests, strict=True) if each[2]}
        return len(found) == len({each[:2] for each in found})

    if are_one_each([""] * len(results)):
        return [""] * len(results), False
    files = [PureWindowsPath(result.get("plan_file") or "").parts for result in results]
    if all(file for file, digest in zip(files, digests, strict=True) if digest):
        for depth in range(1, max(map(len, files)) + 1):  # as few folders as tell the files apart
            if are_one_each(names := ["/".join(file[-depth:]) for file in files]):
                return [name and f"plan={name}" for name in names], True
    return [digest and f"plan {digest}" for digest in digests], False


def _given_plan(result: ResultDict) -> str:
    """Hash the plan that the run evaluated or started from, or return nothing if it had none."""
    evaluates = result["method"].split()[0] == _EVALUATE
    if not (plan := result["plan"] if evaluates else result.get("today_plan")):
        return ""
    text = json.dumps([sorted(plan["centers"]), plan["helicopters"]], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:SHORT_HASH]


def _with_labels(
    methods: Sequence[ComparedMethod], results: Sequence[ResultDict]
) -> tuple[list[ComparedMethod], list[str]]:
    """Give each method its runs' latest `label=`. A label never pools runs, nor parts them."""
    given: dict[ComparedMethod, list[str]] = {method: [] for method in methods}
    for method, result in zip(methods, results, strict=True):
        given[method] += filter(None, [result.get("label")])
    latest = {method: labels[-1] if labels else method.variant for method, labels in given.items()}
    uses, labeled = Counter(latest.values()), {}
    for method, label in latest.items():
        told_apart = f"{label} ({method.variant})" if uses[label] > 1 else label
        labeled[method] = replace(method, own_label=told_apart if given[method] else None)
    warnings = [
        f"Runs labeled {listed(map(repr, labels), 4)} are one method, shown as {labels[-1]!r}."
        for labels in given.values()
        if len(set(labels)) > 1
    ]
    return [labeled[method] for method in methods], warnings

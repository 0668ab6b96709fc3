"""Which stored runs followed the same rules, and what their plugins declared of themselves.

The functions take the content of a `result.json`, of any format.
"""

import hashlib
from collections.abc import Mapping
from typing import Any

from trauma_exp._methods.method import DEFAULT_METHOD, preset
from trauma_exp._methods.plugins.registry import Registry, built_in_registry
from trauma_exp._optimize.size import is_country, spare_helicopters
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import Limits

# The core's algorithms that plugins call through the toolkit. Raise a version when the same seed
# and inputs come to give other plans. Runs that stored no versions had 1 of each.
ALGORITHMS = {"program": 1, "two_step": 1, "own_model": 1, "search": 1, "draw_days": 1}
# These variants change the plans of some instances only, so that the others' runs still pool.
ALGORITHMS |= {"for_a_country": 2, "with_spare_helicopters": 2}

# Each row holds hashes of a built-in plugin's code that give the same plans, oldest first. After an
# edit, add the new hash to its row; or start another row, if its runs must stand apart.
SAME_RULES = [
    ("bc667ade5012a980",),  # solver/one_solve
    ("2f0eeca35e296a2d",),  # dispatch/fastest
    ("59309eac54bf2d6f",),  # dispatch/paper
    ("fc73adc148d89c71",),  # demand/smoothed
    ("e58871c75c2b7394",),  # demand/log
    ("c23da283e70881e2", "9d6fac29adf5d6b2"),  # estimator/reverse_counting
    ("50529c31867807bc",),  # estimator/simulation
    ("9f715ff002d4e9a8", "7ab7523d4aff886b", "79564ab571b1dfc8"),  # initial_rho/random
    ("1a390343ef0ab8a1",),  # initial_rho/two_step
    ("58f08ebf9bfece07",),  # initial_rho/uniform
    ("1ad4ab0a66a06dc5",),  # initial_rho/zero
    ("caa450f79d096153",),  # solver/cmclp_mclp, before it came to prefer the ground
    ("85c036dbce992a45", "20ffc456b2d35c84"),  # solver/cmclp_mclp
    ("5d8b2a4f08572d33",),  # solver/cmclp_mexclp, before it came to prefer the ground
    ("2bac8aa35b92ee29", "4e479ee135509ab0", "3f1ff93a03cc5bff"),  # solver/cmclp_mexclp
    ("bf6162b5a2331a93", "73baa801fbcabedf", "3ee6754cf46786a0"),  # solver/endogenous
    ("64c21feca49e78aa", "4b8f36e0cf60d7ef", "80c17ea221ba5326"),  # solver/ground_first
    ("91cfd793965e115c", "00d6f0050f66de08"),  # solver/iterative
    ("7342e328a0084491", "e57de4346f2620d1", "3024da6d940c3f50"),  # solver/search
    ("c6f38a41625f205f",),  # update_rule/average
    ("c69b62db0534da20", "1423c6bac7edaace", "31647bd2af2ab611"),  # update_rule/loss_queue
    ("15fb8b2c925e1ede",),  # update_rule/no_exclusion
    ("08cea1084997f607", "8dfd581db892261f", "b1ee37362049669c"),  # update_rule/offered_load
    ("b83c6f1da0f6ffcd",),  # update_rule/paper
]
_OLDEST = {code_hash: row[0] for row in SAME_RULES for code_hash in row}


def versions_of(algorithm: str, instance: Instance) -> dict[str, int]:
    """Return the versions of an algorithm, and of the variants that it uses on this instance."""
    is_used = {
        algorithm: True,
        "for_a_country": algorithm in ("program", "search") and is_country(instance),
        "with_spare_helicopters": algorithm == "program"
        and spare_helicopters(Limits.of(instance)) > 0,
    }
    return {name: ALGORITHMS[name] for name in is_used if is_used[name]}


def rules_of(result: Mapping[str, Any]) -> dict[str, str]:
    """Return, by "role/name", a hash that is equal where runs of that plugin may be pooled."""
    return {name: _rules(about) for name, about in result["plugins"].items()}


def is_current(result: Mapping[str, Any], registry: Registry) -> bool:
    """Say whether every plugin and algorithm that the run called still follows the same rules."""
    for role_and_name, about in result["plugins"].items():
        role, _, name = role_and_name.partition("/")
        if not (plugin := registry.plugins[role].get(name)):
            return False
        versions = {used: ALGORITHMS.get(used) for used in about.get("algorithms", {})}
        if _rules(about) != _rules({"code_hash": plugin.code_hash, "algorithms": versions}):
            return False
    return True


def declarations_of(result: Mapping[str, Any], role: str) -> Mapping[str, Any]:
    """Return what the run's plugin in this role declared; see `plugin.DECLARATIONS`."""
    name = result["choices"].get(role)
    if (stored := result["plugins"].get(f"{role}/{name}", {}).get("declares")) is not None:
        return stored
    built_in = (
        built_in_registry().plugins[role].get(name)
    )  # earlier releases stored no declarations
    return built_in.declarations if built_in else {}


def known_as(result: Mapping[str, Any]) -> str | None:
    """Return the solver's name in the paper, if the plugins that it uses are the paper's too."""
    declared, papers = declarations_of(result, "solver"), preset(DEFAULT_METHOD)
    as_printed = all(
        result["choices"].get(role) == papers[role] for role in declared.get("uses", ())
    )
    return declared.get("paper_name") if as_printed else None


def is_rule_of_thumb(result: Mapping[str, Any]) -> bool:
    """Say whether the run's solver is one of the baselines that choose the centers first."""
    return bool(declarations_of(result, "solver").get("chooses_centers_first"))


def _rules(about: Mapping[str, Any]) -> str:
    code = _OLDEST.get(about["code_hash"], about["code_hash"])
    newer = sorted(item for item in about.get("algorithms", {}).items() if item[1] != 1)
    return hashlib.sha256(f"{code}{newer}".encode()).hexdigest()[:16] if newer else code

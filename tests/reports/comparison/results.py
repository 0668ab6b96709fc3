"""Small contents of result.json, built by hand."""

from trauma_exp._reports.comparison.comparison import comparison_of, write_comparison
from trauma_exp._reports.comparison.page import comparison_page
from trauma_exp._reports.comparison.pooled import pool
from trauma_exp._reports.comparison.table import comparison_table

_ALGORITHM_1 = {
    "solver": "iterative",
    "estimator": "simulation",
    "initial_rho": "zero",
    "update_rule": "paper",
}
_PRESETS = {"iterative": {}, "reverse_counting": {"estimator": "reverse_counting"}}


def result(method="iterative", r=0.7, seed=0, instance="jan1", *, problem=(), **others):
    """Its held-out r is half its r. `others` replace what they name."""
    preset, *departures = method.split()
    choices = _ALGORITHM_1 | _PRESETS.get(preset, {"solver": preset})
    choices |= {
        role: name for role, _, name in (d.partition("=") for d in departures) if role in choices
    }
    return {
        "format": 3,
        "instance": instance,
        "synthetic": None,
        "method": method,
        "choices": {} if method == "evaluate" else choices,
        "seed": seed,
        **score(r, instance),
        "holdout": score(r / 2, "later") | {"calls": 2000, "days": 20, "ceiling": 0.9},
        "plan": {"centers": ["a"], "helicopters": {"h": 1}},
        "stop_reason": "converged",
        "seconds": 2.0,
        "problem": {"centers": 10, "helicopters": 15, "capacity": 50} | dict(problem),
        "plugins": {},
        "metrics": {},
        "iterations": iterations([0.5, r, r]),
    } | others


def score(r, fingerprint):
    return {"calls": 100, "days": 1, "fingerprint": fingerprint, "r": r, "ceiling": 0.95}


def iterations(rs, objectives=None):
    objectives = objectives or [90.0] * len(rs)
    return [{"r": r, "objective": objective} for r, objective in zip(rs, objectives, strict=True)]


def seeds(method, rs, instance="jan1", **others):
    return [result(method, r, seed, instance, **others) for seed, r in enumerate(rs)]


def table(results):
    return comparison_table(pool(results))


def page(results, failures=(), command=None):
    """Without figures, and with its white space collapsed."""
    return " ".join(comparison_page(pool(results), {}, failures, command).split())


def write(results, folder, draw=True, **about):
    """Write the files as a sweep does, and return the warnings that it would print."""
    comparison = comparison_of(results, **about)
    warnings = list(comparison.warnings)
    write_comparison(comparison, folder, warnings.append, draw=draw)
    return warnings

"""The one list of the metrics that the framework logs, and their values in a stored result."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from trauma_exp._problem.simulation.trips import Outcome

Stored = Mapping[str, Any]


def max_gap(result: Stored) -> float | None:
    """Return the largest gap that any solve left, or None if no program was solved."""
    return max((i["gap"] for i in result["iterations"] if i["gap"] is not None), default=None)


_OF_AN_ITERATION = ("r", "objective", "bound", "gap", "seconds")
GOAL_FIGURES = ("value", "expected_r", "mean_minutes")
_GAINS = ("gain", "value_gain")
_OF_A_SCORE = ("ceiling", "r_day", "r_night", "exact_share", *GOAL_FIGURES, *_GAINS)
# The ends of the held-out figures' intervals: the key of the interval, and which end.
_HELD_OUT_ENDS = {
    f"holdout.{name}_{end}": ("interval" if name == "r" else f"{name}_interval", index)
    for name in ("r", *GOAL_FIGURES)
    for index, end in enumerate(("low", "high"))
}
_OF_A_RUN: dict[str, Callable[[Stored], float | None]] = {
    "iterations": lambda result: len(result["iterations"]),
    "total_seconds": lambda result: result["seconds"],
    "max_gap": max_gap,
    "cost": lambda result: result["cost"],
}


def is_own_metric(name: str) -> bool:
    """Return whether the framework may log a metric of this name, so that no plugin can."""
    is_listed = name.removeprefix("holdout.") in (*_OF_AN_ITERATION, *_OF_A_SCORE, *_OF_A_RUN)
    return is_listed or name.startswith("patients.") or name in _HELD_OUT_ENDS


def metrics_of(result: Stored) -> Iterator[tuple[str, float, int]]:
    """Yield each metric's name, value and step. The last value of a name is the run's."""
    iterations = result["iterations"]
    for step, each in enumerate(iterations):
        yield from ((name, each[name], step) for name in _OF_AN_ITERATION if each[name] is not None)
    # MLflow's table shows a metric's last step, and that must be the answer's.
    if not iterations or iterations[-1]["plan"] != result["plan"]:
        yield "r", result["r"], len(iterations)
    for name, steps in result["metric_steps"].items():
        # Of several values at one step, MLflow would show the largest.
        yield from ((name, value, step) for step, value in dict(steps).items())
    yield from ((name, value, 0) for name, value in _finals(result).items() if value is not None)


def figures_of(result: Stored) -> dict[str, float]:
    """Return each metric's last value, as MLflow's table of runs shows it."""
    return {name: value for name, value, _ in metrics_of(result)}


def _finals(result: Stored) -> dict[str, float | None]:
    finals = {name: value_in(result) for name, value_in in _OF_A_RUN.items()} | _of_score(result)
    finals |= {f"patients.{outcome.name}": result[outcome.name] for outcome in Outcome}
    if holdout := result["holdout"]:
        held = {"r": holdout["r"], **_of_score(holdout)}
        finals |= {f"holdout.{name}": value for name, value in held.items()}
        for name, (key, end) in _HELD_OUT_ENDS.items():
            finals[name] = holdout[key] and holdout[key][end]
    return finals


def _of_score(score: Stored) -> dict[str, Any]:
    figures = {**score, **{name: score["today"] and score["today"][name] for name in _GAINS}}
    return {name: figures[name] for name in _OF_A_SCORE}

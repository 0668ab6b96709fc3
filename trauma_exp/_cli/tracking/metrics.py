"""Which of a result's figures become MLflow metrics."""

from collections.abc import Iterator, Mapping
from typing import Any

from trauma_exp._problem.simulation.trips import Outcome

_STEPPED = ("r", "objective", "bound", "gap", "seconds")
_OF_A_SCORE = ("ceiling", "r_day", "r_night", "exact_share")


def metrics_of(result: Mapping[str, Any]) -> Iterator[tuple[str, float, int]]:
    """Name, value and step. The last of a name is the run's."""
    iterations = result["iterations"]
    for step, iteration in enumerate(iterations):
        yield from (
            (name, iteration[name], step) for name in _STEPPED if iteration[name] is not None
        )
    # The UI's table shows a metric's last step, and that must be the answer's.
    if not iterations or iterations[-1]["plan"] != result["plan"]:
        yield "r", result["r"], len(iterations)
    for name, steps in result["metric_steps"].items():
        # Of several values at one step, MLflow would show the largest.
        yield from ((name, value, step) for step, value in dict(steps).items())
    yield from ((name, value, 0) for name, value in _finals(result).items() if value is not None)


def figures_of(result: Mapping[str, Any]) -> dict[str, float]:
    """Each metric as MLflow's table of runs shows it."""
    return {name: value for name, value, _ in metrics_of(result)}


def max_gap(result: Mapping[str, Any]) -> float | None:
    return max((i["gap"] for i in result["iterations"] if i["gap"] is not None), default=None)


def _finals(result: Mapping[str, Any]) -> dict[str, float | None]:
    finals = {"iterations": len(result["iterations"]), "total_seconds": result["seconds"]}
    finals |= {"max_gap": max_gap(result), "cost": result["cost"], **_of_score(result)}
    finals |= {f"patients.{outcome.name}": result[outcome.name] for outcome in Outcome}
    if holdout := result["holdout"]:
        low, high = holdout["interval"] or (None, None)
        held = {"r": holdout["r"], "r_low": low, "r_high": high, **_of_score(holdout)}
        finals |= {f"holdout.{name}": value for name, value in held.items()}
    return finals


def _of_score(score: Mapping[str, Any]) -> dict[str, Any]:
    gain = score["today"] and score["today"]["gain"]
    return {name: score[name] for name in _OF_A_SCORE} | {"gain": gain}

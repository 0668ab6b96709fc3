"""Which of a result's figures become MLflow metrics."""

from collections.abc import Iterator, Mapping
from typing import Any

from trauma_exp._problem.simulation.trips import Outcome

_STEPPED = ("r", "objective", "bound", "gap", "seconds")


def metrics_of(result: Mapping[str, Any]) -> Iterator[tuple[str, float, int]]:
    """Name, value and step."""
    iterations = result["iterations"]
    for step, iteration in enumerate(iterations):
        yield from (
            (name, iteration[name], step) for name in _STEPPED if iteration[name] is not None
        )
    # The UI's table shows a metric's last step, and that must be the answer's.
    if not iterations or iterations[-1]["plan"] != result["plan"]:
        yield "r", result["r"], len(iterations)
    finals = {"iterations": len(iterations), "total_seconds": result["seconds"]}
    finals |= {"ceiling": result["ceiling"], "max_gap": max_gap(result)}
    finals |= {f"patients.{outcome.name}": result[outcome.name] for outcome in Outcome}
    if result["today"]:
        finals["gain"] = result["today"]["gain"]
    if holdout := result["holdout"]:
        finals |= {"holdout.r": holdout["r"], "holdout.ceiling": holdout["ceiling"]}
        finals |= dict(
            zip(("holdout.r_low", "holdout.r_high"), holdout["interval"] or (), strict=False)
        )
        finals["holdout.gain"] = holdout["today"] and holdout["today"]["gain"]
    yield from ((name, value, 0) for name, value in finals.items() if value is not None)


def max_gap(result: Mapping[str, Any]) -> float | None:
    return max((i["gap"] for i in result["iterations"] if i["gap"] is not None), default=None)

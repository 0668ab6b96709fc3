"""A solver that plans on drawn days: how they were drawn, and its iterations on the real calls."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from trauma_exp._methods.progress import Progress
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.results.iteration import Iteration
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.redraw import calls_can_move
from trauma_exp._support.settings import SHARE, Number, wrong


def draw_arguments(
    instance: Instance, repeats: Any, weight: Any, step_km: Any, daily_variation: Any
) -> dict[str, Any]:
    """Check the arguments of `Toolkit.draw_days`, and return them by name."""

    def per_call(name: str, value: Any) -> np.ndarray:
        with suppress(TypeError, ValueError):
            numbers = np.broadcast_to(np.asarray(value, float), len(instance.calls))
            if np.isfinite(numbers).all() and (numbers >= 0).all():
                return numbers
        raise wrong(name, value, "a number of 0 or more, or one for each call")

    return {
        "repeats": Number(least=1, whole=True)("repeats", repeats),
        "weight": per_call("weight", weight),
        "step_km": per_call("step_km", step_km) * calls_can_move(instance),
        "daily_variation": daily_variation and SHARE("daily_variation", daily_variation),
    }


def about_the_draw(seen: Instance, arguments: dict[str, Any], solved: bool) -> dict[str, Any]:
    """Return what a result stores of the drawn days. `solved` is whether a program saw them."""
    return {
        "calls": len(seen.calls),
        "days": seen.days,
        "mean_step_km": float(np.mean(arguments.get("step_km", 0))),
        "daily_variation": arguments.get("daily_variation"),
        "on_grid": solved and tables_of(seen).demand().regions.on_grid,
    }


class OnTheRealCalls(Progress):
    """A watcher that restates each iteration for the real calls, keeps it, and passes it on.

    Its `r` is simulated on them, and its objective and bound are scaled to their days.
    """

    def __init__(self, real: Instance, seen: Instance, simulation: str, watcher: Progress) -> None:
        self.iterations: list[Iteration] = []
        self._watcher, self._is_drawn = watcher, seen is not real
        self._r_of = lru_cache(2)(lambda plan: simulate(real, plan, simulation).r)
        # The program counts places by their weights, however many days are drawn.
        self._scale = 1 if tables_of(seen).places else real.days / seen.days

    def working(self, on: str) -> None:
        self._watcher.working(on)

    def iteration(self, number: int, iteration: Iteration) -> None:
        if self._is_drawn:
            objective, bound = iteration.objective, iteration.bound
            iteration = replace(
                iteration,
                r=self._r_of(iteration.plan),
                objective=objective and objective * self._scale,
                bound=bound and bound * self._scale,
            )
        self.iterations.append(iteration)
        self._watcher.iteration(number, iteration)

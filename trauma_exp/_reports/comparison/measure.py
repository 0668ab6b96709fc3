"""The figure that a comparison judges methods by, which follows the problem's goal."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from trauma_exp._problem.problem import CURVE, IN_TIME_GOAL, MINUTES
from trauma_exp._reports.wording import gains


class Measure(NamedTuple):
    """A figure of `result.json` of which more is better, and the words for it."""

    key: str
    goal: str
    name: str
    unit: str  # of the figure as it is shown
    meaning: str  # follows the name
    of_gains: str
    of_gaps: str

    @staticmethod
    def of(problem: Mapping[str, Any]) -> "Measure":
        goal = problem.get("goal", IN_TIME_GOAL)
        if goal == IN_TIME_GOAL:
            return EXPECTED_R if problem.get("trip_spread") else R
        return _OF_OTHER_GOALS[goal]

    @property
    def scale(self) -> float:
        return gains.unit(self.goal).scale

    @property
    def mean_name(self) -> str:
        return f"Mean {self.name}"

    @property
    def axis_label(self) -> str:
        return f"{self.name} ({self.unit})"

    @property
    def caption(self) -> str:
        return f"Mean {self.axis_label}"

    def shown(self, value: float) -> str:
        return gains.shown(value, self.goal)

    def in_words(self, value: float) -> str:
        return self.shown(value) + {IN_TIME_GOAL: "%", MINUTES: " minutes"}.get(self.goal, "")

    def best(self, days: str) -> str:
        """Word what the winner has, as in "the highest mean held-out r"."""
        return f"the {'highest' if self.scale > 0 else 'lowest'} mean {days} {self.name}"


_COULD_REACH = "the share of all calls whose patient could reach a trauma center in time"
R = Measure(
    "r", IN_TIME_GOAL, "r", "% of calls", f"{_COULD_REACH}, by the model", "points", "points"
)
EXPECTED_R = R._replace(
    key="expected_r", name="expected r", meaning=f"{_COULD_REACH}, given the spread of trips"
)
_OF_OTHER_GOALS = {
    MINUTES: Measure(
        *("value", MINUTES, "time to care", "minutes"),
        "a patient's mean minutes from the call to a trauma center, by the model",
        *("minutes saved", "minutes"),
    ),
    CURVE: Measure(
        *("value", CURVE, "value", "on your curve"),
        "what a patient's minutes are worth on average, by the curve that was given",
        *("units of value", "units of value"),
    ),
}

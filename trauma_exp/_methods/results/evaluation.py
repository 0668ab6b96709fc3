"""A plan, simulated on one set of calls."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from trauma_exp._methods.results.intervals import interval_of_share
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.ranking import Rank, rank_of
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._problem.simulation.value import patient_chances, patient_minutes, patient_values
from trauma_exp._support.arrays import Floats, read_only

if TYPE_CHECKING:
    import pandas as pd

SIMULATIONS = ("auto", "simpy", "compiled")
_MOST_CALLS_FOR_SIMPY = 5000


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What happens to every patient when one set of calls is replayed under one plan.

    `r` is the figure that plans are judged by; `patients()` and the `by_*()` tables say who is
    missed, and why. Get one from `toolkit.simulate(plan)` or `result.holdout.evaluation`.

    Attributes:
        instance: The calls and sites that were simulated.
        plan: The plan that they met.
    """

    instance: Instance
    plan: Plan
    _trips: Trips = field(repr=False)

    @property
    def r(self) -> float:
        """The share of patients, from 0 to 1, who reach a center with room in time."""
        return self._trips.r

    @property
    def expected_r(self) -> float:
        """The share in time once trips scatter by `problem.trip_spread`. Without one it is r."""
        return float(chances_of(self).mean())

    @property
    def value(self) -> float:
        """The mean value of a patient by `problem.goal`. At the defaults it is r."""
        return float(values_of(self).mean())

    @property
    def mean_minutes(self) -> float | None:
        """The mean minutes of all patients, or None under a rule that leaves the late ones."""
        minutes = minutes_of(self)
        return None if minutes is None else float(minutes.mean())

    @cached_property
    def rank(self) -> Rank:
        """The order of plans on these calls: the one with the greater rank is the better.

        It is a tuple of `over_floors`, `value` and `not_flown`. The search and the studies use it.
        """
        return rank_of(self.instance, self.plan, self._trips)

    @property
    def counts(self) -> dict[str, int]:
        """Patients by outcome. `ground` and `air` are in time; the others are missed."""
        return self._trips.counts()

    @cached_property
    def workload(self) -> Floats:
        """Busy hours a day, per heliport."""
        return read_only(self._trips.workload(len(self.instance.heliports), self.instance.days))

    @cached_property
    def interval(self) -> tuple[float, float] | None:
        """The 95% interval of r, with days as the sample. It is None with calls on one day only."""
        return interval_of_share(self._trips.in_time, self.instance.calls.day)

    def patients(self) -> pd.DataFrame:
        """Return a row for each patient, in replay order, with the columns of `patients.csv`."""
        from trauma_exp._methods.results.tables import patients

        return patients(self.instance, self._trips)

    def by_region(self) -> pd.DataFrame:
        """Return the calls, r and outcomes of each region, or one row `(all)` without regions."""
        from trauma_exp._methods.results.tables import by_region

        return by_region(self.instance, self._trips)

    def by_hour(self) -> pd.DataFrame:
        """Return the calls, r and outcomes for each local hour of the day, 0 to 23."""
        from trauma_exp._methods.results.tables import by_hour

        return by_hour(self.instance, self._trips)

    def by_center(self) -> pd.DataFrame:
        """Return each candidate center's patients a day, its capacity, and its days full."""
        from trauma_exp._methods.results.tables import by_center

        return by_center(self.instance, self.plan, self._trips)

    def by_heliport(self) -> pd.DataFrame:
        """Return each heliport's missions and busy hours a day, and a helicopter's busy share."""
        from trauma_exp._methods.results.tables import by_heliport

        return by_heliport(self.instance, self.plan, self._trips)


def trips_of(evaluation: Evaluation) -> Trips:
    return evaluation._trips


def values_of(evaluation: Evaluation) -> Floats:
    """Return the value of each patient."""
    return patient_values(evaluation.instance.problem, evaluation._trips)


def chances_of(evaluation: Evaluation) -> Floats:
    """Return each patient's chance of being in time."""
    return patient_chances(evaluation.instance.problem, evaluation._trips)


def minutes_of(evaluation: Evaluation) -> Floats | None:
    """Return each patient's minutes, or None under a rule that leaves the late ones."""
    if not tables_of(evaluation.instance).dispatch.carries_the_late:
        return None
    return patient_minutes(evaluation.instance.problem, evaluation._trips)


def simulate(instance: Instance, plan: Plan, simulation: str = "auto") -> Evaluation:
    """Simulate the plan under the instance's dispatch rule.

    For a built-in rule both simulations agree on every call, and `auto` compiles the long ones. A
    user's rule always runs in SimPy.
    """
    rule = tables_of(instance).dispatch
    is_short = len(instance.calls) <= _MOST_CALLS_FOR_SIMPY and rule.ask is not None
    if rule.is_built_in and simulation != "simpy" and not (simulation == "auto" and is_short):
        from trauma_exp._problem.simulation.replay import simulate_compiled

        return Evaluation(instance, plan, simulate_compiled(instance, plan))
    from trauma_exp._problem.simulation.reference import simulate_in_simpy

    return Evaluation(instance, plan, simulate_in_simpy(instance, plan))

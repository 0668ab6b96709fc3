"""The advice under other assumptions: what it gains there, and whether a rival beats it."""

import math
from collections.abc import Sequence
from dataclasses import fields, replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from trauma_exp._inputs.scaling import scaled
from trauma_exp._methods.results.changes import SiteChange, single_changes
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.results.gain import quoted_values
from trauma_exp._methods.results.result import Result
from trauma_exp._methods.scoring import simulated
from trauma_exp._methods.studies.brief.options import GainByDays
from trauma_exp._optimize.search.single_change import best_single_change
from trauma_exp._problem.case import Case, with_each_instance
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.problem import Problem
from trauma_exp._support.arrays import read_only
from trauma_exp._support.errors import InputError
from trauma_exp._support.settings import keyed, wrong

SCALE, CAPACITY_FACTOR = "scale", "capacity_factor"  # of the calls' rate, and of every capacity

# Observed ranges, whose sources docs/reference/brief.md gives. Any other end is a third away.
_OBSERVED = {"scene_min": (8, 20.4), "takeoff_min": (5, 5), "ground_speed_kmh": (33, 43)}
# Where the user assumes none at all, no third of that says anything.
_INSTEAD_OF_NONE = {"no_fly_share": 0.2, "downtime_share": 0.2, "ground_overhead_min": 20}
# These say what is asked, or in which unit, so gains under them could not be compared.
_NO_ASSUMPTIONS = (
    *("centers", "helicopters", "max_changes", "budget", "extra_budget"),
    *("center_level", "goal", "curve", "flying_hours"),
)
_MOST_REPLAYED_CALLS, _LEAST_RIVALS = 2_000_000, 10  # in looking for one best change


class Assumption(NamedTuple):
    """Another value for one setting."""

    name: str
    end: str  # low or high
    value: float
    usual: float | None


class Verdict(NamedTuple):
    """How one advised change fares in one world, with the other advised changes made."""

    gains_nothing: bool
    beaten_by: SiteChange | None  # clearly on the days planned for, and on the held-out days too


class Trial(NamedTuple):
    """Today's network, the best single change and the advice, in one world."""

    assumption: Assumption | None
    today: float  # its value on the days planned for
    holdout_today: float | None
    quoted_today: float
    best_change: SiteChange | None
    best_gain: GainByDays | None
    gain: GainByDays  # of the advice
    verdicts: list[Verdict]  # for each advised change


def variations(case: Case, own: Any) -> list[tuple[Assumption, Case]]:
    """Pose the case under each assumption's low and high end. `own` holds the user's ranges."""
    known = [f.name for f in fields(Problem) if f.name not in _NO_ASSUMPTIONS]
    ranges = {name: _range(name, _usual(case, name)) for name in _assumed(case.instance)}
    ranges |= keyed([*known, SCALE, CAPACITY_FACTOR], _two_numbers)("sensitivity", own)
    assumptions = [
        Assumption(name, end, value, _usual(case, name))
        for name, ends in ranges.items()
        for end, value in zip(("low", "high"), ends, strict=False)
    ]
    return [(assumption, _under(assumption, case)) for assumption in assumptions]


def trial(
    assumption: Assumption | None,
    case: Case,
    advice: Plan,
    steps: Sequence[SiteChange],
    shortlist: Sequence[SiteChange],
) -> Trial:
    """Score today's network and the advice in this case, and set each step against its rivals."""
    assert case.today is not None
    rivals = shortlist[: max(_LEAST_RIVALS, _MOST_REPLAYED_CALLS // len(case.instance.calls))]
    today, advised = simulated(case, case.today), simulated(case, advice)
    change = _best_change(case.instance, today.plan, rivals)
    changed = simulated(case, change.applied_to(today.plan)) if change else None
    return Trial(
        assumption,
        today.in_sample.value,
        today.holdout.value if today.holdout else None,
        float(quoted_values(today.quoted.evaluation).mean()),
        change,
        GainByDays.of(changed, today) if changed else None,
        GainByDays.of(advised, today),
        [_verdict(advised, step, rivals) for step in steps],
    )


def _verdict(advised: Result, step: SiteChange, rivals: Sequence[SiteChange]) -> Verdict:
    case, undoing = advised.case, SiteChange(step.kind, step.target, step.source)
    rest = undoing.applied_to(advised.plan)
    standing = advised.in_sample.evaluation.rank[:2]
    gains_nothing = standing <= simulate(case.instance, rest, "compiled").rank[:2]
    if (rival := _best_change(case.instance, rest, rivals)) is None:
        return Verdict(gains_nothing, None)
    # The rival was picked on the days planned for, which flatter it, so other days must agree.
    lead = GainByDays.of(simulated(case, rival.applied_to(rest)), advised)
    is_sure = lead.in_sample.is_clear or lead.in_sample.interval is None
    beats = is_sure and all(gain.mean > 0 for gain in (lead.in_sample, lead.holdout) if gain)
    return Verdict(gains_nothing, rival if beats else None)


def _best_change(instance: Instance, plan: Plan, rivals: Sequence[SiteChange]) -> SiteChange | None:
    """Find the allowed change that gains most: an addition or, where limits bind, a move."""
    others = [other for rival in rivals if (other := rival.applied_to(plan)) != plan]
    allowed = [other for other in others if not breach_of_limits(instance, other)]
    if len(allowed) < max(1, len(others)):
        allowed += filter(None, [best_single_change(instance, plan)])
    best = max([plan, *allowed], key=lambda each: simulate(instance, each, "compiled").rank[:2])
    return next(iter(single_changes(instance, plan, best)), None)


def _assumed(instance: Instance) -> list[str]:
    """Name the assumptions that bear on this instance."""
    tables, names = tables_of(instance), []
    if len(instance.heliports):
        names += ["scene_min", "takeoff_min"]
    if tables.ground.unit == "min":
        names.append("ground_overhead_min")  # the roads' own minutes are data
    else:
        names.append("ground_speed_kmh" if tables.ground.has_minutes else "ground_radius_km")
    has_own_capacities = np.isfinite(instance.centers.own_capacity).any()
    names.append(CAPACITY_FACTOR if has_own_capacities else "capacity")
    if len(instance.heliports):  # synthetic weather cannot be added to a log of the real one
        names.append("downtime_share" if tables.no_fly_log else "no_fly_share")
    return [*names, SCALE]


def _usual(case: Case, name: str) -> float | None:
    if name == "ground_overhead_min":
        return tables_of(case.instance).ground.overhead_min
    return 1 if name in (SCALE, CAPACITY_FACTOR) else getattr(case.instance.problem, name)


def _range(name: str, usual: float | None) -> tuple[float, float]:
    if not usual:
        return 0, _INSTEAD_OF_NONE.get(name, _OBSERVED.get(name, (0, 0))[1])
    if usual == math.inf:
        return Problem().capacity, usual
    low, high = _OBSERVED.get(name, (usual, usual))
    low, high = low if low < usual else usual * 2 / 3, high if high > usual else usual * 4 / 3
    if name == "capacity":
        return max(1, round(low)), math.ceil(high)
    return float(f"{low:.3g}"), min(float(f"{high:.3g}"), 1 if "share" in name else math.inf)


def _two_numbers(name: str, value: Any) -> list[float]:
    """Take a user's range. None leaves the assumption out."""
    ends = list(value) if isinstance(value, Sequence | np.ndarray) else [value]
    if value is None:
        return []
    if len(ends) != 2 or not all(isinstance(end, Real) for end in ends):
        raise wrong(name, value, f"a low and a high number, as in '{name}=[5,20]'")
    return sorted(ends)


def _under(assumption: Assumption, case: Case) -> Case:
    name, _, value, usual = assumption
    try:
        if value == usual:
            return case
        if name == SCALE:
            return scaled(case, value)
        if name == CAPACITY_FACTOR:
            capacity = read_only(np.round(case.instance.capacity * value))
            return _with_sites(case, centers=replace(case.instance.centers, own_capacity=capacity))
        case = case.with_problem(**{name: value})
    except InputError as error:
        raise InputError(f"sensitivity.{name} cannot be {value:g}: {error}") from None
    if name in ("takeoff_min", "air_speed_kmh") and usual:  # a heliport's own moves in proportion
        own = {f"own_{name}": getattr(case.instance.heliports, f"own_{name}") * value / usual}
        return _with_sites(case, heliports=replace(case.instance.heliports, **own))
    return case


def _with_sites(case: Case, **sites: Any) -> Case:
    return with_each_instance(case, lambda instance: replace(instance, **sites))

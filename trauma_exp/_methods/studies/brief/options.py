"""Every single addition to a network, and every single closure."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from trauma_exp._methods.results.changes import SiteChange
from trauma_exp._methods.results.evaluation import Evaluation, simulate, trips_of, values_of
from trauma_exp._methods.results.gain import Gain
from trauma_exp._methods.results.result import Result, gain_over
from trauma_exp._methods.scoring import simulated
from trauma_exp._problem.limits import breach_of_limits
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Bools


class GainByDays(NamedTuple):
    """What one plan gains over another. The tables give the first two, and the page the third."""

    in_sample: Gain  # in value
    holdout: Gain | None  # in value
    quoted: Gain

    @classmethod
    def of(cls, after: Result, before: Result) -> "GainByDays":
        held_out = None
        if after.holdout and before.holdout:
            held_out = Gain.in_value(after.holdout.evaluation, before.holdout.evaluation)
        in_sample = Gain.in_value(after.in_sample.evaluation, before.in_sample.evaluation)
        return cls(in_sample, held_out, gain_over(after, before))


class Addition(NamedTuple):
    """One more center or helicopter. Patients are those of the days planned for."""

    change: SiteChange
    gain: GainByDays
    patients: int  # whom the center would get, or the heliport would fly beyond today's
    is_allowed: bool  # by the budget and the counts
    is_like_the_best: bool = False  # these days cannot tell it from the best addition


class Closure(NamedTuple):
    """A center or a base that is lost. Patients are those of the days planned for."""

    change: SiteChange
    loss: GainByDays
    patients: int  # whom it serves today
    worst_region: str | None  # the one that loses most in all
    worst_region_loss: float  # per patient of that region
    takers: Counter[str]  # how many of its patients each center gets or, for a base, each base
    driven: int  # of a base's patients, those who then go by ground
    stranded: int  # those whom nobody then carries


def shortlist(today: Result) -> list[Addition]:
    """Try each center that could be added and each heliport with room, and put the best first."""
    instance, plan = today.case.instance, today.plan
    centers, heliports = instance.centers, instance.heliports
    closed = ~instance.open_centers(plan) & ~centers.external
    has_room = (instance.helicopters(plan) < heliports.max_helicopters) & ~heliports.external
    changes = [SiteChange("center", None, centers.ids[j]) for j in np.flatnonzero(closed)]
    changes += [SiteChange("heliport", None, heliports.ids[h]) for h in np.flatnonzero(has_room)]
    found = sorted((_added(today, c) for c in changes), key=lambda a: -a.gain.in_sample.mean)

    def planned(addition: Addition) -> Evaluation:  # simulated again: there may be thousands
        return simulate(instance, addition.change.applied_to(plan), "compiled")

    if not found:
        return []
    best = planned(found[0])
    leads = (Gain.in_value(best, planned(each)) for each in found)
    return [
        each._replace(is_like_the_best=not (lead.is_clear or (lead.mean and not lead.interval)))
        for each, lead in zip(found, leads, strict=True)
    ]


def closures(today: Result) -> list[Closure]:
    """Close each of our centers, and each of our bases whole, and put the worst loss first."""
    instance, plan = today.case.instance, today.plan
    centers, heliports = instance.centers, instance.heliports
    is_ours = instance.open_centers(plan) & ~centers.external
    is_base = (instance.helicopters(plan) > 0) & ~heliports.external
    changes = [SiteChange("center", centers.ids[j], None) for j in np.flatnonzero(is_ours)]
    changes += [SiteChange("heliport", heliports.ids[h], None) for h in np.flatnonzero(is_base)]
    return sorted((_closed(today, c) for c in changes), key=lambda c: -c.loss.in_sample.mean)


def _added(today: Result, change: SiteChange) -> Addition:
    after = simulated(today.case, change.applied_to(today.plan))
    served = (_served_by(change, each.in_sample.evaluation).sum() for each in (after, today))
    is_allowed = not breach_of_limits(today.case.instance, after.plan)
    return Addition(change, GainByDays.of(after, today), int(np.subtract(*served)), is_allowed)


def _closed(today: Result, change: SiteChange) -> Closure:
    instance, plan, is_center = today.case.instance, today.plan, change.kind == "center"
    rest = Plan(plan.centers, {**plan.helicopters, str(change.source): 0})
    without = simulated(today.case, change.applied_to(plan) if is_center else rest)
    before, after = today.in_sample.evaluation, without.in_sample.evaluation
    its_own, trips = _served_by(change, before), trips_of(after)
    ids = instance.centers.ids if is_center else instance.heliports.ids
    taken = trips.center[its_own & trips.got_bed]
    if not is_center:
        taken = trips.heliport[its_own & trips.got_bed & trips.flown]
    stranded = int((its_own & ~trips.got_bed).sum())
    return Closure(
        change,
        GainByDays.of(today, without),
        int(its_own.sum()),
        *_worst_region(before, after),
        Counter(ids[site] for site in taken),
        driven=int(its_own.sum()) - len(taken) - stranded,
        stranded=stranded,
    )


def _served_by(change: SiteChange, evaluation: Evaluation) -> Bools:
    """Say for each patient whether the change's site took them in, or flew them to a bed."""
    instance, trips = evaluation.instance, trips_of(evaluation)
    site = change.target or change.source
    if change.kind == "center":
        return trips.got_bed & (trips.center == instance.centers.ids.index(site))
    return trips.got_bed & (trips.heliport == instance.heliports.ids.index(site))


def _worst_region(before: Evaluation, after: Evaluation) -> tuple[str | None, float]:
    """Find the region that loses most in all, so that one of a single patient does not lead."""
    if (region := before.instance.calls.region) is None:
        return None, np.nan
    lost = np.bincount(region.codes, values_of(before) - values_of(after))
    if lost[worst := int(lost.argmax())] <= 1e-9:
        return None, np.nan
    return region.names[worst], float(lost[worst] / (region.codes == worst).sum())

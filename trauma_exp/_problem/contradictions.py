"""Limits that no plan can meet together are refused before any solving, naming both."""

import numpy as np

from trauma_exp._problem.floors import Floors, volume_out_of_reach
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import Limits
from trauma_exp._support.errors import InputError


def refuse_contradictions(instance: Instance) -> None:
    limits = Limits.of(instance)
    _check_money(instance, limits)
    _check_changes(limits)
    _check_counts(instance)
    _check_floors(instance)


def _check_counts(instance: Instance) -> None:
    problem, centers, heliports = instance.problem, instance.centers, instance.heliports
    own = int((~centers.external).sum())
    if problem.centers > max(1, own):
        raise InputError(
            f"problem.centers is {problem.centers}, but there are only {own} candidate "
            f"centers. Set problem.centers={own} or less."
        )
    if (fixed := int(centers.fixed[~centers.external].sum())) > problem.centers:
        raise InputError(
            f"{fixed} centers are fixed, but problem.centers is {problem.centers}. "
            f"Set problem.centers={fixed} or more, or clear some of the 'fixed' column."
        )
    if problem.helicopters and not len(heliports):
        raise InputError(
            f"problem.helicopters is {problem.helicopters}, but there are no heliports. "
            "Give instance.heliports=FILE, or set problem.helicopters=0."
        )
    if (least := int(heliports.min_helicopters[~heliports.external].sum())) > problem.helicopters:
        raise InputError(
            f"The heliports' min_helicopters add up to {least}, but problem.helicopters is "
            f"{problem.helicopters}. Set problem.helicopters={least} or more, or lower them."
        )


def _check_money(instance: Instance, limits: Limits) -> None:
    if (budget := instance.problem.budget) is None:
        return
    required, what = limits.cost @ limits.lower, []
    if limits.lower[: limits.centers].any():
        what.append("the fixed centers")
    else:
        required += limits.cost[: limits.centers].min()
        what.append("the cheapest center")
    if limits.lower[limits.centers :].any():
        what.append("the heliports' min_helicopters")
    if required > limits.money:
        raise InputError(
            f"problem.budget is {budget:,.12g}, but the cost of {' and '.join(what)} is "
            f"{required:,.12g}. Set problem.budget={required:.12g} or more."
        )


def _check_changes(limits: Limits) -> None:
    if (required := limits.changes(limits.lower)) > limits.max_changes:
        raise InputError(
            f"problem.max_changes is {limits.max_changes}, but the fixed centers and the "
            f"heliports' min_helicopters alone are {required} changes to plan=. "
            f"Set problem.max_changes={required} or more, or add them to that plan."
        )
    if limits.only_counts or limits.lower[: limits.centers].any() or required < limits.max_changes:
        return
    open_today = limits.cost[: limits.centers][limits.today[: limits.centers] > 0]
    if len(open_today) and limits.cost @ limits.lower + open_today.min() > limits.money:
        raise InputError(
            "problem.budget pays for none of the centers of plan=, and problem.max_changes="
            f"{limits.max_changes} lets no other open. Raise either."
        )


def _check_floors(instance: Instance) -> None:
    problem, floors = instance.problem, Floors.of(instance)
    beds = instance.capacity * instance.days
    if floors.of_region.sum() > (most := np.sort(beds)[-instance.most_centers :].sum()):
        raise InputError(
            f"problem.region_floor={problem.region_floor:g} needs {floors.of_region.sum():,} "
            f"patients in time, but problem.centers={problem.centers} at their capacity "
            f"(problem.capacity) take {most:,.0f}. Lower the floor, or raise either."
        )
    volume = problem.min_center_patients_per_year
    for limit, what in (beds, "any center's capacity allows"), (len(instance.calls), "there are"):
        if (floors.of_center > limit).all():
            raise InputError(
                f"problem.min_center_patients_per_year={volume:g} is more patients than {what}: "
                f"{np.max(limit) * 365 / instance.days:,.0f} a year. Lower it, or check "
                "problem.capacity and the calls."
            )
    if not instance.centers.fixed.any() and (reason := volume_out_of_reach(instance)):
        raise InputError(reason)

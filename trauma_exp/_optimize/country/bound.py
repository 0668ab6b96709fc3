"""Prices on the budgets and on the places bound what any plan is worth in a country's model.

Cut a place's row of centers after any pair. Either a center before the cut is open, or the patient
depends on the helicopters in the next pair's reach set, which holds all the later ones. With Y for
the open centers before the cut and Z for those helicopters, every plan therefore has

    value ≤ a + (1 − a) Y + b Z

for each line a + b k that lies above the later pairs' chances. A weighted mean of a place's cuts is
a bound too, and the sum of those means is linear in the layout, so that its most within the limits
is easy to find. That is a true bound for any weights; the primal-dual hybrid gradient method only
serves to find good ones. The centers and the helicopters of a cut are the first few of their rows,
so an iteration takes running sums and needs no matrix.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.country.fractional import FractionalLayouts
from trauma_exp._optimize.country.model import LEVELS, CountryModel
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.reach import GROUND, Reach, owners_of, starts_of
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined
from trauma_exp._support.threads import stop_requested

_ROUND_ITERATIONS = 50  # their mean gives a bound
_PRIMAL_STEP, _DUAL_STEP = 0.4, 5.0  # over a site's patients, and over a place's sites
_SWING = 0.002  # a bound that rises by this share shows that the method does not settle
_NEGLIGIBLE_CHANCE = 0.01  # lines that are flatter than this are left out
_ROUNDING = 1e-10


class _Cuts(NamedTuple):
    """Each place owns a run of cuts, with ever more centers and ever fewer heliports."""

    start: Ints  # per place
    most: Floats  # per place: the value that no plan passes, which takes the weight left over
    centers: Ints
    heliports: Ints
    a: Floats
    b: Floats


def upper_bound(
    model: CountryModel,
    limits: Limits,
    iterations: int,
    enough: float = -np.inf,
    should_stop: Callable[[], bool] = stop_requested,
) -> float:
    """Return a worth that no plan within the limits passes. Stop once it is down to `enough`.

    The last column of `model.chance` must hold for any greater number of helicopters as well.
    """
    reach, patients, cuts = model.reach, model.patients, _cuts_of(model)
    # More helicopters than still raise a chance add nothing, so some best plan does without them.
    useful = max(1, int((model.chance < model.chance[:, -1:]).sum(axis=1).max(initial=0)))
    upper = np.minimum(limits.upper, np.maximum(limits.lower, useful))
    allowed = FractionalLayouts(limits._replace(upper=upper))
    x = ahead = allowed.lower
    primal_step = _PRIMAL_STEP / _patients_in_reach(model, limits.centers, len(x))
    row_length = np.diff(reach.center_start) + np.diff(reach.heliport_start)
    dual_step = _DUAL_STEP / np.maximum(row_length, 1)
    weight, sums = np.zeros(len(cuts.a)), np.zeros((2, len(x) + 1))
    bound = float(patients @ cuts.most)
    for done in range(-(-iterations // _ROUND_ITERATIONS)):
        mean_slope, mean_constant = np.zeros(len(x)), 0.0
        for _ in range(_ROUND_ITERATIONS):
            if bound <= enough or should_stop():
                return bound
            slope = np.zeros(len(x))
            constant = _reweigh(
                reach, patients, cuts, limits.centers, ahead, dual_step, weight, sums, slope
            )
            before, x = x, allowed.nearest_to(x + primal_step * slope, primal_step)
            ahead = 2 * x - before
            mean_slope += slope / _ROUND_ITERATIONS
            mean_constant += constant / _ROUND_ITERATIONS
        most = mean_constant + allowed.bound_on(mean_slope)
        if done and most > bound * (1 + _SWING):  # the steps are too long for this model
            primal_step /= 2
        bound = min(bound, most + _ROUNDING * abs(most))
    return bound


def _cuts_of(model: CountryModel) -> _Cuts:
    reach, place = model.reach, owners_of(model.reach.center_start)
    size, places = reach.reach_set_size, len(model.patients)
    is_new = (np.diff(size, prepend=GROUND) != 0) | (np.diff(place, prepend=-1) != 0)
    by_air = np.flatnonzero(size != GROUND)
    first = np.flatnonzero(is_new & (size != GROUND))  # the pairs that begin a smaller reach set
    chance = np.zeros((len(first), LEVELS + 1))
    _best_from_here_on(model, place, by_air, first, chance)
    most = np.zeros(places)
    np.maximum.at(most, place[first], chance[:, -1])
    most[place[size == GROUND]] = 1
    # Each step of a chance gives a slope, and each slope the lowest line that is above them all.
    steps = np.diff(chance)
    cut, level = np.nonzero((steps >= _NEGLIGIBLE_CHANCE) & (steps != np.roll(steps, 1, axis=1)))
    b, a = steps[cut, level], np.zeros(len(cut))
    for k in range(LEVELS + 1):
        a = np.maximum(a, chance[cut, k] - k * b)
    pair, nothing = first[cut], np.zeros(places)
    owner = np.append(place[pair], np.arange(places))  # a place's last cut is after all its pairs
    order = np.argsort(owner, kind="stable")
    centers = np.append(pair - reach.center_start[place[pair]], np.diff(reach.center_start))
    return _Cuts(
        starts_of(np.bincount(owner)),
        most,
        centers[order].astype(np.uint16),
        np.append(size[pair], nothing)[order].astype(np.uint16),
        np.append(a, nothing)[order],
        np.append(b, nothing)[order],
    )


@compiled
def _best_from_here_on(
    model: CountryModel, place: Ints, by_air: Ints, first: Ints, chance: Floats
) -> None:
    """Fill each row of `chance` with the best of its first pair and the place's later pairs."""
    group = len(first) - 1
    for pair in by_air[::-1]:
        carries_on = group + 1 < len(first) and place[first[group + 1]] == place[pair]
        for k in range(LEVELS + 1):
            later = chance[group + 1, k] if carries_on else 0.0
            chance[group, k] = max(chance[group, k], later, model.chance[model.pair_row[pair], k])
        group -= pair == first[group]


def _patients_in_reach(model: CountryModel, centers: int, columns: int) -> Floats:
    """Count them for each site. A site that reaches nobody is given a few, so that it can move."""
    reach, total = model.reach, np.zeros(columns)
    for start, site, first in (
        (reach.center_start, reach.center, 0),
        (reach.heliport_start, reach.heliport, centers),
    ):
        total[first:] += np.bincount(
            site, np.repeat(model.patients, np.diff(start)), columns - first
        )
    return np.maximum(total, (total.mean() or 1) / 20)


@compiled
def _reweigh(
    reach: Reach,
    patients: Floats,
    cuts: _Cuts,
    centers: int,
    x: Floats,
    step: Floats,
    weight: Floats,
    sums: Floats,
    slope: Floats,
) -> float:
    """Move the weights toward the cuts that are lowest at `x`, and sum up the weighted cuts.

    The sum's constant is returned, and its slope is added to `slope`.
    """
    y, z, constant = sums[0], sums[1], 0.0
    for place in range(len(patients)):
        first, end, most = cuts.start[place], cuts.start[place + 1], cuts.most[place]
        center = reach.center[reach.center_start[place] : reach.center_start[place + 1]]
        heliport = reach.heliport[reach.heliport_start[place] :][: cuts.heliports[first]]
        _running_sums(x, center, y)
        _running_sums(x[centers:], heliport, z)
        total = 0.0
        for c in range(first, end):
            a = cuts.a[c]
            value = a + (most - a) * y[cuts.centers[c]] + cuts.b[c] * z[cuts.heliports[c]]
            weight[c] += step[place] * (most - value)
            total += max(0.0, weight[c])
        _onto_simplex(weight[first:end], total)
        constant += patients[place] * most
        for c in range(first, end):
            if weight[c]:
                of_centers = patients[place] * weight[c] * (most - cuts.a[c])
                of_heliports = patients[place] * weight[c] * cuts.b[c]
                constant -= of_centers
                for j in center[: cuts.centers[c]]:
                    slope[np.uint16(j)] += of_centers
                for h in heliport[: cuts.heliports[c]]:
                    slope[centers + np.uint16(h)] += of_heliports
    return constant


@inlined
def _running_sums(x: Floats, sites: Ints, sums: Floats) -> None:
    total = 0.0
    for rank in range(len(sites)):
        total += x[np.uint16(sites[rank])]
        sums[rank + 1] = total


@inlined
def _onto_simplex(weight: Floats, total: float) -> None:
    """Move to the nearest weights of 0 or more whose sum is at most 1. `total` is that sum now."""
    shift = 0.0
    while total > 1 + 1e-13:  # Newton's method, which ends since the sum is piecewise linear
        above = 0
        for each in weight:
            above += each > shift
        shift, total = max(shift + (total - 1) / above, shift * (1 + 1e-15)), 0.0
        for each in weight:
            total += max(0.0, each - shift)
    for c in range(len(weight)):
        weight[c] = max(0.0, weight[c] - shift)

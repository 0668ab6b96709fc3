"""This chooses the LP that bounds r. Its efforts count iterations, so that runs repeat."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from trauma_exp._optimize.ceiling.assignment import assignment
from trauma_exp._optimize.ceiling.classes import may_fly, merge, options_of
from trauma_exp._optimize.ceiling.missions import with_missions
from trauma_exp._optimize.country.bound import upper_bound
from trauma_exp._optimize.country.model import CountryModel
from trauma_exp._optimize.program.linear import LinearProgram, Relaxation
from trauma_exp._optimize.size import is_country
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.reach import reach_with
from trauma_exp._problem.size_limits import require_memory
from trauma_exp._support.arrays import Ints
from trauma_exp._support.threads import interruptibly, side_by_side, stop_requested

REACH, FLEET, HELICOPTERS, BLOCKS = KINDS = ("reach", "fleet", "helicopters", "blocks")

_DAY_GROUPS = 8
_MOST_PAIR_VISITS, _MOST_ITERATIONS = 6e7, 3000
_MISSION_ITERATIONS = 2000
_FLEET_ITERATIONS, _MOST_FLEET_VISITS = 700, 4e9
# In pairs of a call and a site in its reach; each of the paper's days has 5,000 to 8,000.
_QUICK_PAIRS, _THOROUGH_PAIRS, _BLOCK_PAIRS = 12_000, 75_000, 200_000
_BYTES_A_PAIR = 1500
_REMEMBERED = 64
_known: dict[tuple[object, ...], float] = {}


def affordable_kind(instance: Instance, thorough: bool) -> str:
    """Helicopters are counted if that takes under a second or, if `thorough`, several."""
    fits = _pairs(instance) <= (_THOROUGH_PAIRS if thorough else _QUICK_PAIRS)
    if not instance.most_helicopters:
        return REACH
    return HELICOPTERS if fits else FLEET if is_country(instance) else REACH


def ceiling(instance: Instance, kind: str = REACH) -> float:
    """Return the ceiling. It is kept, since a sweep asks for it with every method and seed."""
    key = tables_of(instance).cache_key, kind
    if key not in _known:
        if len(_known) >= _REMEMBERED:
            _known.clear()
        if kind == REACH:
            _known[key] = interruptibly(partial(_in_reach, instance)) / len(instance.calls)
        else:
            most = _staffed(instance) if kind == FLEET else _flown(instance, kind)
            looser = FLEET if kind != FLEET and is_country(instance) else REACH
            _known[key] = min(ceiling(instance, looser), most / len(instance.calls))
    return _known[key]


def _in_reach(instance: Instance) -> int:
    """Bound the patients in time with endless helicopters. Days of like volume share their beds."""
    options = options_of(instance)
    in_reach = np.diff(options.indptr) > 0
    if not in_reach.any():
        return 0
    day, position = instance.calls.day[in_reach], instance.calls.position[in_reach]
    by_day = np.bincount(day)
    beds_a_day = np.sort(instance.capacity)[-instance.most_centers :].sum()
    group_of_day = _day_groups(by_day, _DAY_GROUPS if by_day.max() > instance.capacity.min() else 1)
    classes = merge(options[in_reach], group_of_day[day], position, instance.planar)
    linear = assignment(instance, classes, days=np.bincount(group_of_day[by_day > 0]))
    iterations = int(min(_MOST_ITERATIONS, _MOST_PAIR_VISITS / len(linear.gain)))
    return math.floor(min(np.minimum(by_day, beds_a_day).sum(), _bound(linear, iterations)))


def _staffed(instance: Instance) -> int:
    """Bound the patients in time if each helicopter stands at one heliport, but is never busy."""
    reach = tables_of(instance).call_reach
    reach = reach_with(reach, (instance.capacity > 0)[reach.center], may_fly(instance))
    model = CountryModel.with_one_busy_fraction(reach, np.ones(len(instance.calls)), 0, 1)
    iterations = int(min(_FLEET_ITERATIONS, _MOST_FLEET_VISITS / (1 + _pairs(instance))))
    return math.floor(interruptibly(partial(upper_bound, model, Limits.of(instance), iterations)))


def _flown(instance: Instance, kind: str) -> int:
    """Bound the patients in time with the fleet. Each block may choose a plan of its own."""
    blocks = 2 * math.ceil(max(1, _pairs(instance)) / _BLOCK_PAIRS / 2) if kind == BLOCKS else 1
    require_memory(
        _BYTES_A_PAIR * _pairs(instance) * min(1, 2 / blocks),
        f"ceiling={kind} on {len(instance.calls):,} calls",
        f"Set ceiling={REACH if kind == BLOCKS else BLOCKS}.",
    )
    days = np.unique(instance.calls.day)
    dealt = [days[first::blocks] for first in range(min(blocks, len(days)))]
    shares: list[Callable[[], int]] = [partial(_in_blocks, instance, dealt[n::2]) for n in (0, 1)]
    return sum(side_by_side(*shares))


def _in_blocks(instance: Instance, blocks: list[Ints]) -> int:
    most = 0
    for days in blocks:
        chosen = np.isin(instance.calls.day, days)
        block = instance if chosen.all() else replace(instance, calls=instance.calls[chosen])
        if options_of(block).nnz and not stop_requested():
            bound = _bound(with_missions(block), _MISSION_ITERATIONS)
            most += math.floor(min(bound, len(block.calls)))
    return most


def _bound(linear: LinearProgram, iterations: int) -> float:
    relaxation = Relaxation(linear)
    return relaxation.tighten(relaxation.origin(), iterations).bound


def _pairs(instance: Instance) -> int:
    reach = tables_of(instance).call_reach
    return len(reach.center) + len(reach.heliport)


def _day_groups(calls_by_day: Ints, groups: int) -> Ints:
    """Give each day a group: the days with calls are ranked by volume and cut into equal parts."""
    ranked = np.argsort(calls_by_day, kind="stable")[np.sum(calls_by_day == 0) :]
    group_of_day = np.zeros(len(calls_by_day), int)
    for group, days in enumerate(np.array_split(ranked, groups)):
        group_of_day[days] = group
    return group_of_day

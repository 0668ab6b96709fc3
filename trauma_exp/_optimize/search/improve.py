"""The search on the simulation goes from a plan to one that ranks higher.

With many days, it first runs on a sample of them and then on all.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.ceiling.ceiling import ceiling
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._optimize.search.loss import ALL_TIES
from trauma_exp._optimize.search.rounds import CoolingPhase, anneal
from trauma_exp._optimize.search.timeless import cover_calls
from trauma_exp._optimize.search.waste import without_waste
from trauma_exp._optimize.search.whole_country import search_country
from trauma_exp._optimize.size import is_country
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._problem.ranking import time_plays_no_part
from trauma_exp._problem.simulation.trip_lists import TripLists
from trauma_exp._problem.simulation.value import only_counts_patients
from trauma_exp._support.arrays import Ints
from trauma_exp._support.threads import side_by_side

_CHAINS = 2  # fixed, so that the plan does not depend on the machine's cores
_SAMPLE_CALLS, _SAMPLE_BLOCKS = 12_000, 4
_LEAST_GAIN_A_SAMPLE_SHOWS = 3  # of its patients
# Past these many calls in a block, and in all, there are fewer steps in proportion.
_LONG_BLOCK, _LONG_LOG = 2000, 120_000
_DEARER_STEP = 2  # a rule that carries the late takes over three times as long to replay
_DESCENT_CALLS = 10_000_000  # replayed at most

_FEW_CALLS = CoolingPhase((0.035, 0.008), (0.5, 30), 2000)
_MANY_CALLS = CoolingPhase((0.025, 0.002), (3, 30), 400)
_FINISH = CoolingPhase((0.003, 0.0002), (10, 300), 100, confirm=True)
_DESCENT = CoolingPhase((1e-15, 1e-15), (1e4, 1e4), 10**9, confirm=True)


def improve(instance: Instance, start: Plan, steps: int, rng: np.random.Generator) -> Plan:
    """Return a plan that ranks higher than `start`; or else `start`, less what it wastes."""
    return plan_of(instance, Search.of(instance, rng).run(layout_of(instance, start), steps, rng))


class Search(NamedTuple):
    """A search holds the calls and the loss that value a layout, and the moves that change one."""

    instance: Instance
    days: DayBlocks
    moves: AllowedMoves

    @classmethod
    def of(cls, instance: Instance, rng: np.random.Generator) -> "Search":
        moves = AllowedMoves.of(instance)
        days = DayBlocks.of(instance, moves.helicopter_budget, rng)
        # A center may be under its floor, and a flight may take a bed that was worth more.
        carries_the_late = tables_of(instance).dispatch.carries_the_late
        may_harm = carries_the_late and not time_plays_no_part(instance)
        if days.loss.has_floors or instance.problem.air_value < 1 or may_harm:
            moves = moves._replace(may_leave_unused=True)
        return cls(instance, days, moves)

    def run(self, start: Ints, steps: int, rng: np.random.Generator) -> Ints:
        """Return the best layout found from `start`, which must be within the limits."""
        if not steps:
            return start
        days, moves = self.days, self.moves
        fewest_missed = 0  # the ceiling bounds the loss only where that counts patients
        if only_counts_patients(self.instance.problem):
            fewest_missed = round((1 - ceiling(self.instance)) * days.calls)
        is_plain = not moves.may_leave_unused and not len(days.loss.unlike)
        if days.standing(start) <= (0, fewest_missed):
            found = []
        elif is_plain and time_plays_no_part(self.instance):
            found = [cover_calls(self.instance, moves, start, steps, fewest_missed, rng)]
        elif is_country(self.instance):
            found = [search_country(self.instance, days, moves, start, steps, rng)]
        else:
            streams = rng.spawn(_CHAINS)
            chains = [_Chain(days.for_a_thread(), moves, fewest_missed, s) for s in streams]
            found = side_by_side(*(partial(chain.run, start, steps) for chain in chains))
        best = min([start, *found], key=days.standing)
        return best if moves.limits.only_counts else without_waste(days, moves, best)


class _Chain(NamedTuple):
    days: DayBlocks
    moves: AllowedMoves
    fewest_missed: int  # by the ceiling
    rng: np.random.Generator

    def run(self, start: Ints, steps: int) -> Ints:
        """A step on many calls costs more, so that fewer of them make the same effort."""
        days, blocks = self.days, len(self.days.first)
        best = start if self._is_at_ceiling(start) else self.moves.filled(start, self.rng)
        if blocks > 1 and isinstance(days.tables.reach, TripLists):
            steps //= _DEARER_STEP
        on_blocks = steps * min(1, _LONG_BLOCK * blocks / days.calls)
        on_all = steps * min(1, _LONG_LOG / days.calls)
        if blocks == 1:
            best = self._phase(_FEW_CALLS, days, best, on_blocks)
        elif not self._is_at_ceiling(best):
            sample = days.sample(_SAMPLE_CALLS, _SAMPLE_BLOCKS)
            unseen = _LEAST_GAIN_A_SAMPLE_SHOWS * (days.calls / sample.calls - 1)
            if not self._is_at_ceiling(best, but_for=unseen):
                best = self._phase(_MANY_CALLS, sample, best, on_blocks / 4)
            if not self._is_at_ceiling(best):
                best = self._phase(_FINISH, days, best, on_all / 60)
        return self._phase(_DESCENT, days, best, min(steps / 20, _DESCENT_CALLS / days.calls))

    def _phase(self, phase: CoolingPhase, days: DayBlocks, start: Ints, steps: float) -> Ints:
        """Return the best of `start` and each round's best, on all calls. Stop at the ceiling."""
        # The ceiling tells nothing about a sample of the days.
        enough = float(self.fewest_missed if days is self.days else 0)
        if phase is _FINISH:  # its steps are dear, and the descent will settle the ties
            enough += ALL_TIES
        best = start
        for layout in anneal(days, self.moves, start, phase, int(steps), enough, self.rng):
            best = min(best, layout, key=self.days.standing)
            if self._is_at_ceiling(best):
                break
        return best

    def _is_at_ceiling(self, layout: Ints, but_for: float = 0) -> bool:
        """Say whether only fewer flights, and `but_for` more patients, could still be better."""
        return self.days.standing(layout) <= (0, self.fewest_missed + but_for + ALL_TIES)

"""The search on the simulation: from a plan to one that ranks higher.

With many days, it first runs on a sample of them and then on all.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.ceiling.ceiling import ceiling
from trauma_exp._optimize.search.anneal import Phase, anneal
from trauma_exp._optimize.search.goal import ALL_TIES
from trauma_exp._optimize.search.timeless import cover_calls, time_plays_no_part
from trauma_exp._optimize.search.track import Track
from trauma_exp._optimize.search.waste import without_waste
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.layout import layout_of, plan_of
from trauma_exp._problem.plan import Plan
from trauma_exp._support.arrays import Ints
from trauma_exp._support.threads import side_by_side

_CHAINS = 2  # fixed, so that the plan does not depend on the machine's cores
_SAMPLE_CALLS, _SAMPLE_BLOCKS = 12_000, 4
_LEAST_GAIN_A_SAMPLE_SHOWS = 3  # of its patients
# Past these many calls in a block, and in all, there are fewer steps in proportion.
_LONG_BLOCK, _LONG_TRACK = 2000, 120_000
_DESCENT_CALLS = 10_000_000  # replayed at most

_FEW_CALLS = Phase((0.035, 0.008), (0.5, 30), 2000)
_MANY_CALLS = Phase((0.025, 0.002), (3, 30), 400)
_FINISH = Phase((0.003, 0.0002), (10, 300), 100, confirm=True)
_DESCENT = Phase((1e-15, 1e-15), (1e4, 1e4), 10**9, confirm=True)


def improve(instance: Instance, start: Plan, steps: int, rng: np.random.Generator) -> Plan:
    """A plan that ranks higher than `start`; or else `start`, less what it pays for in vain."""
    return plan_of(instance, Search.of(instance, rng).run(layout_of(instance, start), steps, rng))


class Search(NamedTuple):
    """What to search for, and among what."""

    instance: Instance
    track: Track
    choices: Choices

    @classmethod
    def of(cls, instance: Instance, rng: np.random.Generator) -> "Search":
        choices = Choices.of(instance)
        track = Track.of(instance, choices.helicopter_budget, rng)
        # A center may be under its floor, and a flight may take a bed that was worth more.
        if track.goal.has_floors or instance.problem.air_value < 1:
            choices = choices._replace(may_save=True)
        return cls(instance, track, choices)

    def run(self, start: Ints, steps: int, rng: np.random.Generator) -> Ints:
        """`start` must be within the limits."""
        if not steps:
            return start
        track, choices = self.track, self.choices
        fewest_missed = round((1 - ceiling(self.instance)) * track.calls)
        is_plain = not choices.may_save and not len(track.goal.unlike)
        if track.standing(start) <= (0, fewest_missed):
            found = []
        elif is_plain and time_plays_no_part(self.instance):
            found = [cover_calls(track.script, choices, start, steps, fewest_missed, rng)]
        else:
            streams = rng.spawn(_CHAINS)
            chains = [_Chain(track.for_a_thread(), choices, fewest_missed, s) for s in streams]
            found = side_by_side(*(partial(chain.run, start, steps) for chain in chains))
        best = min([start, *found], key=track.standing)
        return best if choices.limits.only_counts else without_waste(track, choices, best)


class _Chain(NamedTuple):
    track: Track
    choices: Choices
    fewest_missed: int  # by the ceiling
    rng: np.random.Generator

    def run(self, start: Ints, steps: int) -> Ints:
        """A step on many calls costs more, so that fewer of them make the same effort."""
        track, blocks = self.track, len(self.track.first)
        best = start if self._is_at_ceiling(start) else self.choices.filled(start, self.rng)
        on_blocks = steps * min(1, _LONG_BLOCK * blocks / track.calls)
        on_all = steps * min(1, _LONG_TRACK / track.calls)
        if blocks == 1:
            best = self._phase(_FEW_CALLS, track, best, on_blocks)
        elif not self._is_at_ceiling(best):
            sample = track.sample(_SAMPLE_CALLS, _SAMPLE_BLOCKS)
            unseen = _LEAST_GAIN_A_SAMPLE_SHOWS * (track.calls / sample.calls - 1)
            if not self._is_at_ceiling(best, but_for=unseen):
                best = self._phase(_MANY_CALLS, sample, best, on_blocks / 4)
            if not self._is_at_ceiling(best):
                best = self._phase(_FINISH, track, best, on_all / 60)
        return self._phase(_DESCENT, track, best, min(steps / 20, _DESCENT_CALLS / track.calls))

    def _phase(self, phase: Phase, track: Track, start: Ints, steps: float) -> Ints:
        """The best on all calls, of `start` and each round's best. It ends at the ceiling."""
        # The ceiling tells nothing about a sample of the days.
        enough = float(self.fewest_missed if track is self.track else 0)
        if phase is _FINISH:  # its steps are dear, and the descent will settle the ties
            enough += ALL_TIES
        best = start
        for layout in anneal(track, self.choices, start, phase, int(steps), enough, self.rng):
            best = min(best, layout, key=self.track.standing)
            if self._is_at_ceiling(best):
                break
        return best

    def _is_at_ceiling(self, layout: Ints, but_for: float = 0) -> bool:
        """Then only fewer flights can still be better, and `but_for` more patients."""
        return self.track.standing(layout) <= (0, self.fewest_missed + but_for + ALL_TIES)

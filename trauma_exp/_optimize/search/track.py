"""The calls on which layouts are compared, in blocks of whole days, and the goal on those calls."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.search import excerpt
from trauma_exp._optimize.search.goal import Goal, standing, write_tally
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.reach import starts_of
from trauma_exp._problem.simulation.replay import Scratch, Script, replay
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import inlined

_BLOCK_CALLS = 300


class Track(NamedTuple):
    script: Script
    goal: Goal
    first: Ints  # per block, in a random order: its calls are `first:end`
    end: Ints
    scratch: Scratch
    no_trips: Trips

    @classmethod
    def of(cls, instance: Instance, fleet: int, rng: np.random.Generator) -> "Track":
        first, end = rng.permutation(_blocks(instance.calls.day)).T.copy()
        script, scratch = Script.of(instance), Scratch.of(instance, fleet)
        return cls(script, Goal.of(instance), first, end, scratch, Trips.blank(0))

    @property
    def calls(self) -> int:
        return len(self.script.minute)

    def for_a_thread(self) -> "Track":
        """With a working memory of its own."""
        return self._replace(scratch=Scratch._make(part.copy() for part in self.scratch))

    def sample(self, calls: float, fewest_blocks: int) -> "Track":
        """The first blocks, with about so many calls. They stay in the order of time."""
        blocks = max(fewest_blocks, int(np.cumsum(self.end - self.first).searchsorted(calls)))
        if blocks >= len(self.first):
            return self
        spans = zip(self.first[:blocks], self.end[:blocks], strict=True)
        chosen = np.sort(np.concatenate([np.arange(*span) for span in spans]))
        return self._replace(
            script=excerpt.with_calls(self.script, chosen),
            goal=self.goal.with_calls(self.script.region, chosen),
            first=chosen.searchsorted(self.first[:blocks]),
            end=chosen.searchsorted(self.end[:blocks]),
        )

    def with_sites(self, kept: Bools) -> "Track":
        """For layouts that have only the `kept` entries."""
        centers, heliports = np.split(kept, [len(self.script.capacity)])
        scratch = self.scratch._replace(
            room=self.scratch.room[:, centers].copy(),
            admitted=self.scratch.admitted[centers],
            first_helicopter=starts_of(0 * np.flatnonzero(heliports)),
        )
        script = excerpt.with_sites(self.script, centers, heliports)
        return self._replace(script=script, goal=self.goal.with_centers(centers), scratch=scratch)

    def standing(self, layout: Ints) -> tuple[float, float]:
        """In one unbroken replay, as the simulation counts. Smaller is better."""
        tally, calls = np.zeros(self.goal.columns), self.calls
        missed = replay(self.script, layout, self.scratch, 0, calls, calls, self.no_trips)
        write_tally(self.goal, self.scratch, missed, tally)
        return standing(self.goal, tally, layout)


@inlined
def run_calls(track: Track, layout: Ints, first: int, end: int, most: int, tally: Floats) -> int:
    """Replay the calls `first:end` into `tally`. Returns the misses, and gives up past `most`."""
    missed = replay(track.script, layout, track.scratch, first, end, most, track.no_trips)
    write_tally(track.goal, track.scratch, missed, tally)
    return missed


def _blocks(day: Ints) -> Ints:
    """Rows of (first, end), cut at midnights."""
    cuts = [0]
    for midnight in np.flatnonzero(np.diff(np.maximum.accumulate(day))) + 1:
        if min(midnight - cuts[-1], len(day) - midnight) >= _BLOCK_CALLS:
            cuts.append(int(midnight))
    return np.column_stack([cuts, [*cuts[1:], len(day)]])

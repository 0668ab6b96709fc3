"""The search compares layouts on the calls, which are cut into blocks of whole days."""

from typing import NamedTuple

import numpy as np

from trauma_exp._optimize.search import excerpt
from trauma_exp._optimize.search.loss import Loss, standing, write_tally
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.reach import starts_of
from trauma_exp._problem.simulation.replay import replay
from trauma_exp._problem.simulation.replay_tables import ReplayMemory, ReplayTables
from trauma_exp._problem.simulation.trips import Trips
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import inlined

_BLOCK_CALLS = 300


class DayBlocks(NamedTuple):
    """These are the calls to replay, their blocks, and the loss on those calls."""

    tables: ReplayTables
    loss: Loss
    first: Ints  # per block, in a random order: its calls are `first:end`
    end: Ints
    memory: ReplayMemory
    no_trips: Trips

    @classmethod
    def of(cls, instance: Instance, fleet: int, rng: np.random.Generator) -> "DayBlocks":
        first, end = rng.permutation(_blocks(instance.calls.day)).T.copy()
        tables, memory = ReplayTables.of(instance), ReplayMemory.of(instance, fleet)
        return cls(tables, Loss.of(instance), first, end, memory, Trips.blank(0))

    @property
    def calls(self) -> int:
        return len(self.tables.minute)

    def for_a_thread(self) -> "DayBlocks":
        """Return a copy that has a working memory of its own."""
        return self._replace(memory=ReplayMemory._make(part.copy() for part in self.memory))

    def sample(self, calls: float, fewest_blocks: int) -> "DayBlocks":
        """Keep the first blocks, with about so many calls. They stay in the order of time."""
        blocks = max(fewest_blocks, int(np.cumsum(self.end - self.first).searchsorted(calls)))
        if blocks >= len(self.first):
            return self
        spans = zip(self.first[:blocks], self.end[:blocks], strict=True)
        chosen = np.sort(np.concatenate([np.arange(*span) for span in spans]))
        return self._replace(
            tables=excerpt.with_calls(self.tables, chosen),
            loss=self.loss.with_calls(self.tables.region, chosen),
            first=chosen.searchsorted(self.first[:blocks]),
            end=chosen.searchsorted(self.end[:blocks]),
        )

    def with_sites(self, kept: Bools) -> "DayBlocks":
        """Return the same calls for shorter layouts, which have only the `kept` entries."""
        centers, heliports = np.split(kept, [len(self.tables.capacity)])
        memory = self.memory._replace(
            room=self.memory.room[:, centers].copy(),
            admitted=self.memory.admitted[centers],
            first_helicopter=starts_of(0 * np.flatnonzero(heliports)),
        )
        tables = excerpt.with_sites(self.tables, centers, heliports)
        return self._replace(tables=tables, loss=self.loss.with_centers(centers), memory=memory)

    def district(
        self, calls: Ints, kept: Bools, layout: Ints, tally: Floats, rng: np.random.Generator
    ) -> "DayBlocks":
        """Keep only these calls and sites, in new blocks. `tally` is the layout's on all calls.

        The floors ask of them what the other calls leave to do under that layout.
        """
        first, end = rng.permutation(_blocks(self.tables.day[calls])).T.copy()
        tables = excerpt.with_calls(self.tables, calls)
        part = self.for_a_thread()._replace(tables=tables, first=first, end=end).with_sites(kept)
        centers, own = kept[: len(self.tables.capacity)], part.tally(layout[kept])
        return part._replace(loss=self.loss.of_district(centers, tally, own))

    def trips(self, layout: Ints) -> Trips:
        """Return what becomes of each call under the layout."""
        trips = Trips.blank(self.calls)
        replay(self.tables, layout, self.memory, 0, self.calls, np.inf, trips)
        return trips

    def tally(self, layout: Ints) -> Floats:
        """Return the layout's tally in an unbroken replay of all calls."""
        tally = np.zeros(self.loss.columns)
        missed = replay(self.tables, layout, self.memory, 0, self.calls, np.inf, self.no_trips)
        write_tally(self.loss, self.memory, missed, tally)
        return tally

    def standing(self, layout: Ints) -> tuple[float, float]:
        """Return the layout's standing on all calls. Smaller is better."""
        return standing(self.loss, self.tally(layout), layout)


@inlined
def run_calls(
    days: DayBlocks, layout: Ints, first: int, end: int, most: float, tally: Floats
) -> float:
    """Replay the calls `first:end` into `tally`. Return what they lose, and give up past `most`."""
    missed = replay(days.tables, layout, days.memory, first, end, most, days.no_trips)
    write_tally(days.loss, days.memory, missed, tally)
    return missed


def _blocks(day: Ints) -> Ints:
    """Cut the calls at midnights, and return a row of (first, end) for each block."""
    cuts = [0]
    for midnight in np.flatnonzero(np.diff(np.maximum.accumulate(day))) + 1:
        if min(midnight - cuts[-1], len(day) - midnight) >= _BLOCK_CALLS:
            cuts.append(int(midnight))
    return np.column_stack([cuts, [*cuts[1:], len(day)]])

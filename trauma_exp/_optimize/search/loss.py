"""The search minimizes a loss, which it works out from the counts that a replay leaves.

    loss = missed + (1 - air_value + ε) flown + penalty * short

`short` is the patients short of the floors, and ε is so small that it only breaks ties. Plans rank
by `short` and then by the rest, as `Evaluation.rank` says; the penalty only steers the annealing.
Under a rule that carries the late, `missed` is the sum of each patient's `PatientLoss`, which
follows the goal and has `air_value` in it already.

A *tally* is those counts in one row: missed, flown, then the missed of each region, then the
admitted of each center. The last two parts are there only if their floor is set.
"""

from typing import NamedTuple

import numpy as np

from trauma_exp._problem.floors import Floors
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.simulation.replay_tables import ReplayMemory
from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

MISSED, FLOWN, _REGIONS = range(3)
ALL_TIES = 1e-4  # ε times the calls
DIFFERENT_CENTERS = 2
_ALIKE = 1e8  # patients short, for each center by which a plan is too like another


class Loss(NamedTuple):
    """These are the loss's weights and floors, and the plans that a layout must differ from."""

    flight_loss: float  # 1 - air_value + ε
    may_miss: Floats  # per region
    must_admit: Floats  # per center, if it is open
    unlike: Ints  # [plan, center]: a layout must differ from each
    unlike_size: Ints  # per plan: its open centers

    @classmethod
    def of(cls, instance: Instance) -> "Loss":
        floors, unlike = Floors.of(instance), np.zeros((0, len(instance.centers)), np.int64)
        may_miss = floors.region_calls - floors.of_region
        in_the_replay = tables_of(instance).dispatch.carries_the_late
        air_value = 1 if in_the_replay else instance.problem.air_value
        return cls(
            1 - air_value + ALL_TIES / len(instance.calls),
            np.array(may_miss if floors.of_region.any() else [], float),
            np.array(floors.of_center if floors.of_center.any() else [], float),
            unlike,
            unlike.sum(axis=1),
        )

    @property
    def columns(self) -> int:
        """This is the length of a tally."""
        return _REGIONS + len(self.may_miss) + len(self.must_admit)

    @property
    def has_floors(self) -> bool:
        return self.columns > _REGIONS

    def without_floors(self) -> "Loss":
        return self._replace(may_miss=np.zeros(0), must_admit=np.zeros(0))

    def differing_from(self, layouts: list[Ints]) -> "Loss":
        unlike = np.array(layouts)[:, : self.unlike.shape[1]].copy()
        return self._replace(unlike=unlike, unlike_size=unlike.sum(axis=1))

    def with_calls(self, region: Ints, calls: Ints) -> "Loss":
        """Scale the floors to a sample of the calls. `region` has an entry for every call."""
        regions = len(self.may_miss)
        in_all, in_sample = (
            np.bincount(r, None, regions)[:regions] for r in (region, region[calls])
        )
        return self._replace(
            may_miss=self.may_miss * in_sample / np.maximum(in_all, 1),
            must_admit=self.must_admit * len(calls) / len(region),
        )

    def with_centers(self, centers: Bools) -> "Loss":
        must_admit = self.must_admit[centers] if len(self.must_admit) else self.must_admit
        return self._replace(must_admit=must_admit, unlike=self.unlike[:, centers].copy())

    def of_district(self, centers: Bools, whole: Floats, own: Floats) -> "Loss":
        """Take from the floors what the tally of the `whole` has beyond a district's `own`.

        How unlike other plans a layout is, only the whole can tell.
        """
        part, end = self.with_centers(centers), _REGIONS + len(self.may_miss)
        admitted = whole[end:][centers] if len(self.must_admit) else whole[end:]
        return part._replace(
            may_miss=part.may_miss - (whole[_REGIONS:end] - own[_REGIONS:end]),
            must_admit=part.must_admit - (admitted - own[end:]),
            unlike=part.unlike[:0].copy(),
            unlike_size=part.unlike_size[:0],
        )


@compiled
def write_tally(loss: Loss, memory: ReplayMemory, missed: float, tally: Floats) -> None:
    tally[MISSED], tally[FLOWN] = missed, memory.by_air[0]
    for region in range(len(loss.may_miss)):
        tally[_REGIONS + region] = memory.missed[region]
    for center in range(len(loss.must_admit)):
        tally[_REGIONS + len(loss.may_miss) + center] = memory.admitted[center]


@compiled
def standing(loss: Loss, tally: Floats, layout: Ints) -> tuple[float, float]:
    """Return `short` and the rest of the loss. The layout with the smaller pair is the better.

    This is the compiled twin of `Evaluation.rank`, and a test holds the two in the same order.
    """
    short = _ALIKE * too_alike(loss, layout)
    for region in range(len(loss.may_miss)):
        short += max(0.0, tally[_REGIONS + region] - loss.may_miss[region])
    for center in range(len(loss.must_admit)):
        admitted = tally[_REGIONS + len(loss.may_miss) + center]
        short += layout[center] * max(0.0, loss.must_admit[center] - admitted)
    return short, tally[MISSED] + loss.flight_loss * tally[FLOWN]


@inlined
def worth_of(loss: Loss, tally: Floats, layout: Ints, penalty: float) -> float:
    """Return minus the loss."""
    short, rest = standing(loss, tally, layout)
    return -rest - penalty * short


@compiled
def too_alike(loss: Loss, layout: Ints) -> int:
    """Count how many more centers would have to differ. Swapping one center makes one differ."""
    lacking = 0
    for plan in range(len(loss.unlike)):
        size = shared = 0
        for center in range(loss.unlike.shape[1]):
            size += layout[center]
            shared += layout[center] * loss.unlike[plan, center]
        lacking += max(0, DIFFERENT_CENTERS - (max(size, loss.unlike_size[plan]) - shared))
    return lacking

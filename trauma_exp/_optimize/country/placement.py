"""Annealing places a country's centers and helicopters, by the value of its covering model."""

from collections.abc import Callable

import numpy as np

from trauma_exp._optimize.country.kernels import (
    PlacesBySite,
    PlaceStates,
    Placing,
    become,
    relocate,
    trade,
)
from trauma_exp._optimize.country.model import CountryModel
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.metropolis import AnnealingState, slices
from trauma_exp._support.arrays import Floats, Ints

HOT, COLD = 0.07, 0.004  # temperatures, as shares of the patients for each unit of the plan
_SLICE_STEPS = 3000


class Placement:
    """A layout within the limits, together with how it serves each place of the model."""

    def __init__(self, model: CountryModel, moves: AllowedMoves, start: Ints) -> None:
        self._moves, sites = moves, len(start)
        now = PlaceStates.empty(len(model.patients), sites)
        self._placing = Placing(model, PlacesBySite.of(model, moves), now, moves.centers)
        become(self._placing, start, np.arange(sites))

    @property
    def layout(self) -> Ints:
        return self._placing.now.layout.copy()

    @property
    def worth(self) -> float:
        return float(self._placing.now.worth.sum())

    def patients_by_helicopters(self) -> Floats:
        """Count the patients by the helicopters that could fly them; the driven have none."""
        now, patients = self._placing.now, self._placing.model.patients
        return np.bincount((now.staffed < now.set_size[:, None]).sum(axis=1), patients).astype(
            float
        )

    def set_chance(self, chance: Floats) -> None:
        """Value the same layout by other chances from now on."""
        layout, placing = self.layout, self._placing
        now = PlaceStates.empty(len(placing.model.patients), len(layout))
        self._placing = placing._replace(model=placing.model._replace(chance=chance), now=now)
        become(self._placing, layout, np.arange(len(layout)))

    def cool(
        self,
        hot: float,
        cold: float,
        steps: int,
        rng: np.random.Generator,
        out_of_time: Callable[[], bool] = lambda: False,
    ) -> None:
        """Make about so many steps, at temperatures that fall from `hot` to `cold`."""
        moves, placing, in_plan = self._moves, self._placing, max(1, int(self.layout.sum()))
        sweeps = -(-steps // in_plan)
        temperatures = np.geomspace(hot, cold, sweeps) * placing.model.patients.sum() / in_plan
        for piece in slices(temperatures, _SLICE_STEPS // in_plan, out_of_time):
            units = np.repeat(np.arange(len(moves.lower)), self.layout - moves.lower)
            relocate(placing, moves, units, piece, rng)
            if not moves.limits.only_counts:
                state = AnnealingState.starting_at(self.layout)
                trade(placing, moves, state, np.repeat(piece, 1 + in_plan // 2), rng)

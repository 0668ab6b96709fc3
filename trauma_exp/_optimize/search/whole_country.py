"""The search in a country anneals a covering model first, and then districts on the simulation."""

from itertools import pairwise

import numpy as np

from trauma_exp._optimize.country.model import CountryModel, chances_at
from trauma_exp._optimize.country.placement import COLD, HOT, Placement
from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._optimize.search.districts import Districts, reach_km
from trauma_exp._problem.instance import Instance, tables_of
from trauma_exp._problem.simulation.trips import Outcome
from trauma_exp._support.arrays import Ints
from trauma_exp._support.threads import interruptibly

_CELLS_A_REACH = 24  # so that a cell is 5 km where a flight is 120
_LEGS = 4  # of the cooling; the busy fraction is fitted anew before each
_UNITS_AN_EFFORT, _MOST_EFFORT = 200, 6  # a plan of so many units earns `steps` in each stage
_USUAL_CELLS_A_SITE = 800  # with more in a site's reach, there are fewer steps in proportion
_BUSY_FRACTIONS = np.linspace(0, 0.9, 901)


def search_country(
    instance: Instance,
    days: DayBlocks,
    moves: AllowedMoves,
    start: Ints,
    steps: int,
    rng: np.random.Generator,
) -> Ints:
    """Return a layout that ranks no lower than `start`."""
    effort = steps * float(np.clip(moves.units_to_place() / _UNITS_AN_EFFORT, 1, _MOST_EFFORT))
    covered = interruptibly(lambda: _covered(instance, days, moves, start, effort, rng))
    better = min(start, covered, key=days.standing)
    return Districts(instance, days, moves).improve(better, effort, rng)


def _covered(
    instance: Instance,
    days: DayBlocks,
    moves: AllowedMoves,
    start: Ints,
    steps: float,
    rng: np.random.Generator,
) -> Ints:
    demand = tables_of(instance).demand(reach_km(instance) / _CELLS_A_REACH)
    reach, air_value = demand.reach, instance.problem.air_value
    model = CountryModel.with_one_busy_fraction(reach, demand.regions.patients, 0, air_value)
    placement = Placement(model, moves, moves.filled(start, rng))
    cells_a_site = (1 + len(reach.center) + len(reach.heliport)) / len(start)
    leg_steps = int(steps * min(1, _USUAL_CELLS_A_SITE / cells_a_site) / _LEGS) + 1
    temperatures = np.geomspace(HOT, COLD, _LEGS + 1)
    for hot, cold in pairwise(temperatures):
        placement.set_chance(chances_at(_busy_fraction(placement, days), air_value))
        placement.cool(hot, cold, leg_steps, rng)
    return placement.layout


def _busy_fraction(placement: Placement, days: DayBlocks) -> float:
    """Find the ρ at which the model finds no helicopter as often as the simulation does."""
    outcomes = np.bincount(days.trips(placement.layout).outcome, minlength=len(Outcome))
    flown, refused = outcomes[Outcome.air], outcomes[Outcome.no_helicopter]
    patients = placement.patients_by_helicopters()[1:]
    if not refused or not patients.any():
        return 0.0
    all_busy = _BUSY_FRACTIONS[:, None] ** np.arange(1, len(patients) + 1) @ patients
    return float(np.interp(refused / (flown + refused), all_busy / patients.sum(), _BUSY_FRACTIONS))

"""Periods in which helicopters stay on the ground: from a log, or synthetic weather."""

import zlib
from dataclasses import dataclass

import numpy as np

from trauma_exp._problem.calls import Times
from trauma_exp._support.arrays import Bools, Floats, Ints, freeze_arrays
from trauma_exp._support.errors import InputError

EVERY_HELIPORT = -1
_YEAR_HOURS = 366 * 24
_SHORTEST_SPELL_HOURS = 0.05


@dataclass(frozen=True, eq=False)
class NoFly:
    """A row per period, which includes its start and not its end. Periods may overlap."""

    start: Times  # on the calls' local clock, unless `in_utc`
    end: Times
    heliport: Ints  # an index, or EVERY_HELIPORT
    in_utc: bool = False  # only where the calls have offsets too

    def __post_init__(self) -> None:
        for name in "start", "end":
            object.__setattr__(self, name, getattr(self, name).astype("datetime64[us]"))
        freeze_arrays(self)

    def grounds(self, heliport: int, time: Times) -> Bools:
        """Say for each moment whether it is in a period that names exactly this heliport."""
        own = self.heliport == heliport
        started = np.searchsorted(np.sort(self.start[own]), time, side="right")
        return started > np.searchsorted(np.sort(self.end[own]), time, side="right")


@dataclass(frozen=True, eq=False)
class Downtime:
    """Synthetic periods out of service. Each heliport's are drawn by its id, and when asked for."""

    heliports: tuple[str, ...]
    dates: Times
    share: float
    spell_hours: float
    seed: int

    def grounds(self, heliport: int, local: Times) -> Bools:
        """Say for each moment whether the heliport is out of service."""
        stream = zlib.crc32(self.heliports[heliport].encode(errors="replace")), 1
        periods = synthetic_weather(self.dates, self.share, self.spell_hours, self.seed, *stream)
        return periods.grounds(EVERY_HELIPORT, local)


def synthetic_weather(
    dates: Times, share: float, spell_hours: float, seed: int = 0, *stream: int
) -> NoFly:
    """Draw bad and fair spells in turn, each of exponential length.

    Each calendar year has a draw of its own, so a day has the same weather in every instance.
    """
    if spell_hours < _SHORTEST_SPELL_HOURS:
        raise InputError(
            f"problem.no_fly_spell_hours is {spell_hours}; give {_SHORTEST_SPELL_HOURS} or more."
        )
    periods = []
    for year in np.unique(dates.astype("datetime64[Y]")):
        rng = rng_of_year(year, seed, *stream)
        seconds = (_bad_spells(share, spell_hours, rng) * 3600).astype("timedelta64[s]")
        periods.append(np.minimum(year + seconds, year + 1))
    start, end = np.concatenate(periods).T
    return NoFly(start, end, np.full(len(start), EVERY_HELIPORT))


def rng_of_year(year: np.datetime64, seed: int, *stream: int) -> np.random.Generator:
    """Return the random numbers of one calendar year, under `instance.seed`."""
    return np.random.default_rng([year.astype(int) + 1970, seed, *stream])  # trailing 0s are none


def _bad_spells(share: float, spell_hours: float, rng: np.random.Generator) -> Floats:
    """Draw the bad spells of one year, as rows of (start, end) in hours."""
    means = spell_hours * np.array([(1 - share) / share, 1])
    starts_bad = rng.random() < share
    cycles = int(2 * _YEAR_HOURS / means.sum()) + 50  # far more than a year holds
    lengths = -np.log(1 - rng.random((cycles, 2))) * means
    lengths[0, 0] *= not starts_bad
    spells = np.cumsum(lengths).reshape(-1, 2)
    return np.minimum(spells[spells[:, 0] < _YEAR_HOURS], _YEAR_HOURS)

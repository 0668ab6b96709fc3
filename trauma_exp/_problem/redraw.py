"""Drawing new days from a log of calls. `instance.scale` and the demand plugins both use it.

An *incident* is a call with all its patients, who stay together. Only uniform numbers are drawn,
since NumPy keeps those the same in every version.
"""

from dataclasses import replace

import numpy as np

from trauma_exp._problem.calls import Calls, Times
from trauma_exp._problem.geometry import moved
from trauma_exp._problem.instance import Instance, tables_of, with_background
from trauma_exp._problem.operations.clock import in_real_time
from trauma_exp._problem.operations.no_fly import NoFly
from trauma_exp._problem.size_limits import MAX_CALLS
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.errors import InputError

_SEASON_DAYS = 14  # a call may be drawn about this many days from its own date
_SEASON_WINDOWS = (29, 91, 183)  # days
_CLOCK_STEP_MIN = 45
_MOST_YEARS = 200  # so that the repeats stay within the dates that pandas knows
_DAY_SECONDS = 86_400
_OF_THE_SOURCE = ("utc_offset_min", "region", "place", "given_position", "source_row", "map_row")


def redrawn(
    instance: Instance,
    rng: np.random.Generator,
    *,
    repeats: int = 1,
    weight: Floats | float = 1,
    step_km: Floats | float = 0,
    daily_variation: float | None = None,
) -> Instance:
    """Return the instance with calls drawn from its own. `Toolkit.draw_days` has the arguments."""
    tables, log = tables_of(instance), instance.calls
    dates, first = tables.counted_dates, _first_patients(log)
    shifts = _shifts(dates, repeats)
    weight = np.broadcast_to(np.asarray(weight, float), len(log))
    if not 0.5 <= (total := len(shifts) * weight.sum()) <= MAX_CALLS:
        raise InputError(f"asks for {total:,.0f} calls, where 1 to {MAX_CALLS:,} can be drawn")

    log_day = np.searchsorted(dates, log.date[first])
    rates = _daily_rates(log_day, weight[first], (len(dates), len(shifts)), daily_variation, rng)
    incident = _each_as_often_as(len(shifts) * weight[first], rng)
    # Incidents and days are paired off in the order of the calendar, which keeps the seasons.
    near_date = log.day[first][incident] + rng.uniform(-1, 1, len(incident)) * _SEASON_DAYS
    incident = incident[np.argsort(near_date, kind="stable")]
    day, repeat = np.divmod(np.sort(_drawn_by(rates.ravel(), len(incident), rng)), len(shifts))
    source = first[incident]
    time = dates[day] + shifts[repeat] + _near_time_of_day(log, source, rng)

    position = log.position[source]
    can_move = np.any(step_km) and calls_can_move(instance)
    if can_move:
        steps = np.broadcast_to(step_km, len(log))[source, None] * _normal((len(source), 2), rng)
        position = moved(position, steps, instance.planar)

    patients = np.diff(first, append=len(log))[incident]
    of_patient = np.repeat(np.arange(len(incident)), patients)
    copies, roads = log[source[of_patient]], tables.roads
    # What was observed of a real trip is left behind, since a drawn call had none.
    kept = {name: getattr(copies, name) for name in _OF_THE_SOURCE}
    calls = Calls(time[of_patient], position[of_patient], **kept)
    if can_move:
        calls = replace(calls, given_position=None)
    if can_move and roads:
        roads, map_row = roads.from_positions(calls.position, copies.map_row)
        calls = replace(calls, map_row=map_row)
    if tables.time_zone:  # a drawn date may have another offset than its source's
        calls = in_real_time(replace(calls, utc_offset_min=None), tables.time_zone)
    return with_background(
        replace(instance, calls=calls.in_replay_order(), days=instance.days * len(shifts)),
        roads=roads,
        dates=(shifts[:, None] + dates).ravel(),
        no_fly_log=tables.no_fly_log and _repeated(tables.no_fly_log, dates, shifts),
        built_in=False,
    )


def calls_can_move(instance: Instance) -> bool:
    """Say whether a call may be drawn at a new position: not on a road table, or from places."""
    tables = tables_of(instance)
    return tables.ground.source != "table" and not tables.places


def _first_patients(calls: Calls) -> Ints:
    """Return the row at which each incident begins."""
    is_same = (np.diff(calls.time) == np.timedelta64(0)) & ~np.diff(calls.position, axis=0).any(1)
    return np.flatnonzero(np.append(True, ~is_same))


def _shifts(dates: Times, repeats: int) -> np.ndarray:
    """Return how far each repeat lies from the log: by whole years, so that the sun is the same."""
    years = int((dates[-1] - dates[0]).astype(int)) // 365 + 1
    count = max(1, min(repeats, _MOST_YEARS // years))
    return (np.arange(count) * years * 365.2425).round().astype("timedelta64[D]")


def _daily_rates(
    day: Ints,
    weight: Floats,
    shape: tuple[int, int],
    variation: float | None,
    rng: np.random.Generator,
) -> Floats:
    """Return `[day, repeat]`: each drawn day's expected share of the incidents, up to a factor."""
    from scipy.special import ndtri

    days, count = shape[0], shape[0] * shape[1]
    volume = np.bincount(day, weight, days).astype(float)
    season = _seasonal_mean(volume)
    if variation is not None:  # evenly spaced quantiles, so that a few days show the whole spread
        bell = ndtri((np.argsort(rng.random(count), kind="stable") + 0.5) / count)
        return np.maximum(season[:, None] * (1 + variation * bell.reshape(shape)), 0)
    # Part of the log's scatter is chance, which drawing adds again and scaling must not magnify.
    scatter, by_chance = np.mean((volume - season) ** 2), np.sum(weight**2) / days
    real_share = np.sqrt(1 - by_chance / scatter) if scatter > by_chance else 0
    rates = np.maximum(season + real_share * (volume - season), 0)
    return np.broadcast_to(rates[:, None], shape)


def _seasonal_mean(volume: Floats) -> Floats:
    """Average the days' volumes over the window that best predicts each day from the others."""
    from scipy.ndimage import uniform_filter1d

    days = len(volume)
    means = {days: np.full(days, volume.mean())}
    means |= {n: uniform_filter1d(volume, n) for n in _SEASON_WINDOWS if 2 * n <= days}
    return means[min(means, key=lambda n: np.std(volume - means[n]) * n / max(1, n - 1))]


def _each_as_often_as(times: Floats, rng: np.random.Generator) -> Ints:
    """List each index that many times, rounded up or down by systematic sampling."""
    upto = np.cumsum(times)
    upto = np.floor(upto / upto[-1] * max(1, round(upto[-1])) + rng.random()).astype(np.int64)
    return np.repeat(np.arange(len(times)), np.diff(upto, prepend=0))


def _drawn_by(rates: Floats, count: int, rng: np.random.Generator) -> Ints:
    upto = np.cumsum(rates)
    return np.searchsorted(upto, rng.random(count) * upto[-1], side="right")


def _near_time_of_day(log: Calls, source: Ints, rng: np.random.Generator) -> np.ndarray:
    seconds = (log.time[source] - log.date[source]) / np.timedelta64(1, "s")
    seconds += 60 * _CLOCK_STEP_MIN * _normal(len(source), rng)
    return (seconds.round() % _DAY_SECONDS).astype("timedelta64[s]")


def _normal(shape: int | tuple[int, int], rng: np.random.Generator) -> Floats:
    from scipy.special import ndtri

    return ndtri(rng.random(shape).clip(min=1e-12))


def _repeated(log: NoFly, dates: Times, shifts: np.ndarray) -> NoFly:
    """Give every repeat the no-fly periods of the log's own dates."""
    if len(shifts) == 1:
        return log
    margin = int(log.in_utc)  # a day, since the dates are local
    start = np.maximum(log.start, dates[0] - margin)
    end = np.minimum(log.end, dates[-1] + 1 + margin)
    kept = start < end
    start, end = ((shifts[:, None] + each[kept]).ravel() for each in (start, end))
    return replace(log, start=start, end=end, heliport=np.tile(log.heliport[kept], len(shifts)))

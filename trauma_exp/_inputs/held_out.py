"""Whether a second file of calls is really held out, or repeats the first, perhaps rounded."""

import numpy as np

from trauma_exp._problem.calls import Calls
from trauma_exp._support.arrays import Floats
from trauma_exp._support.errors import InputError

# What an export may have rounded to, the coarsest first. The last always applies.
_STEPS_MIN = (1440, 360, 180, 120, 60, 30, 15, 10, 5, 1)
_POSITION_STEPS = (10, 5, 2, 1, 0.5, 0.25, 0.1, 0.05, 0.02, 0.01)  # degrees, or km on a plane
_SAMPLE_CALLS = 5000
_ZONE_SHIFTS_MIN = range(-14 * 60, 14 * 60 + 1, 30)
_FEWEST_CALLS_TO_SHIFT = 20  # among so many shifts, a few calls find twins by luck


def check_held_out(planned: Calls, held: Calls) -> tuple[str, ...]:
    """Refuse calls that are mostly those planned for; return a warning if dates are shared."""
    shared_dates = np.intersect1d(planned.date, held.date)
    if not len(shared_dates):
        return ()
    fewer, more = sorted((planned, held), key=len)
    if (copies := _count_copies(fewer, more)) > len(fewer) / 2:
        raise _not_held_out(
            f"{copies:,} calls of instance.holdout_calls are also in instance.calls"
        )
    alike, by_chance, shifted = _shares_with_twins(fewer, more)
    for share, change in (alike, "rounded times or positions"), (shifted, "their time zone"):
        if by_chance < 0.5 and share - by_chance > (1 - by_chance) / 2:
            raise _not_held_out(
                f"About {share * len(fewer):,.0f} calls of instance.holdout_calls are also in "
                f"instance.calls, but for {change}"
            )
    repeats = round((alike - by_chance) * len(fewer))
    return (
        f"instance.holdout_calls shares {len(shared_dates):,} of its "
        f"{len(np.unique(held.date)):,} dates with instance.calls, first {shared_dates[0]}"
        + (f", and about {repeats:,} calls look the same" if repeats > len(fewer) / 20 else "")
        + ". A fair test needs other days, each with all of its calls.",
    )


def _not_held_out(finding: str) -> InputError:
    return InputError(
        f"{finding}, so they are not held out. Give a file of other days, or use "
        "instance.holdout_start."
    )


def _count_copies(calls: Calls, among: Calls) -> int:
    """Count the calls that have an exact copy among the others."""

    def rows(calls: Calls) -> np.ndarray:
        table = np.column_stack([calls.time.view(np.int64), calls.position.view(np.int64)])
        return table.view("V24").ravel()

    return int(np.isin(rows(calls[np.isin(calls.time, among.time)]), rows(among)).sum())


def _shares_with_twins(calls: Calls, among: Calls) -> tuple[float, float, float]:
    """Return the share of calls with a twin among the others: as they are, by chance, and shifted.

    A twin is within the rounding of either file. In a busy city a coarse log has twins by chance,
    and as many turn up with the times moved a little. The shift is the best change of time zone.
    """
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    ours, theirs = (np.column_stack([_minutes(each), each.position]) for each in (calls, among))
    ours = ours[:: len(ours) // _SAMPLE_CALLS + 1]
    minutes = max(_rounding_of(each[:, 0], _STEPS_MIN) for each in (ours, theirs))
    distance = max(_rounding_of(each[:, 1:], _POSITION_STEPS) for each in (ours, theirs))
    scale = np.array([minutes, distance, distance])
    tree = KDTree(theirs / scale, balanced_tree=False)

    def share(shift: float) -> float:
        nearest, _ = tree.query(ours / scale + [shift, 0, 0], p=np.inf, distance_upper_bound=0.9999)
        return float(np.isfinite(nearest).mean())

    can_tell = minutes == 1 and len(ours) >= _FEWEST_CALLS_TO_SHIFT
    shifted = max(map(share, _ZONE_SHIFTS_MIN)) if can_tell else 0.0
    return share(0), max(share(-2), share(2)), shifted


def _minutes(calls: Calls) -> Floats:
    return calls.time.view(np.int64) / 60e6


def _rounding_of(values: Floats, steps: tuple[float, ...]) -> float:
    """Return the coarsest of the steps that all the values are rounded to."""
    sample = values[:: len(values) // _SAMPLE_CALLS + 1]
    fitting = (
        step for step in steps if (np.abs(sample / step - np.round(sample / step)) < 1e-4).all()
    )
    return next(fitting, steps[-1])

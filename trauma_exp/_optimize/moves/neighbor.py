"""A step turns a layout into a random neighbor that is within all the limits.

Opening another center in place of one, and moving a helicopter, are the same step: one unit
goes from a site above its lower limit to a site of the same kind below its upper limit. Where only
counts are limited, that is all. Otherwise units are also added and taken away; random units then
pay for whatever is over a limit, and what that leaves is spent again. So a center is traded for
helicopters, and one change is undone to allow another.
"""

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.moves.trial import (
    NO_SITE,
    TrialLayout,
    add_unit,
    random_donor,
    random_taker,
)
from trauma_exp._support.compiled import compiled, inlined

_WITHIN, _CENTERS, _HELICOPTERS, _CHANGES, _MONEY = range(5)
_RELOCATING, _RELOCATING_OR_ADDING = 0.6, 0.8  # shares of the steps; the rest take a unit away


@inlined
def step(moves: AllowedMoves, trial: TrialLayout, rng: np.random.Generator) -> None:
    """Change the trial a little. It may end as it was."""
    kind = _kind_of_step(moves.may_leave_unused, rng)
    if kind < _RELOCATING:
        _relocate(moves, trial, rng)
    _trade(moves, trial, kind, rng, moves.may_leave_unused)


@inlined
def _kind_of_step(may_trade: bool | None, rng: np.random.Generator) -> float:
    return 0.0 if may_trade is None else rng.random()


@inlined
def _trade(
    moves: AllowedMoves,
    trial: TrialLayout,
    kind: float,
    rng: np.random.Generator,
    may_trade: bool | None,
) -> None:
    """Add a unit or take one away, if `kind` says so. Then get back within the limits."""
    if may_trade is None:  # numba drops the rest, if an argument's type settles such a test
        return
    freed = NO_SITE
    if _RELOCATING <= kind < _RELOCATING_OR_ADDING:
        _add(moves, trial, int(rng.random() * len(trial.layout)), rng)
    elif kind >= _RELOCATING_OR_ADDING:
        any_unit = _MONEY + 0 * moves.centers  # with a literal, numba would compile it twice
        freed = _take_away(moves, trial, any_unit, rng)
    while True:
        limit = _broken_limit(moves, trial)
        if limit == _WITHIN:
            break
        freed = _take_away(moves, trial, limit, rng)
        if freed == NO_SITE:  # the lower limits alone break it
            break
    if freed != NO_SITE and rng.random() < 0.75:
        _spend_again(moves, trial, freed, rng)


@inlined
def _relocate(moves: AllowedMoves, trial: TrialLayout, rng: np.random.Generator) -> None:
    """Move one unit, or two that belong together."""
    centers, end = moves.centers, len(trial.layout)
    first = 0 * end
    lower, kind = moves.lower, rng.random()
    if kind < 0.55:
        closed = random_donor(trial, lower, first, centers, rng)
        opened = _shift(moves, trial, closed, closed, rng)
        if opened != NO_SITE:
            if kind < 0.08:
                _shift(moves, trial, random_donor(trial, lower, first, centers, rng), closed, rng)
            elif kind < 0.25:
                # A center that moves changes where helicopters are wanted.
                donor = random_donor(trial, lower, centers, end, rng)
                _shift(moves, trial, donor, opened if rng.random() < 0.5 else closed, rng)
            return
    donor = random_donor(trial, lower, centers, end, rng)
    taker = _shift(moves, trial, donor, donor, rng)
    if taker == NO_SITE:
        closed = random_donor(trial, lower, first, centers, rng)
        _shift(moves, trial, closed, closed, rng)
        return
    kind = rng.random()
    if kind < 0.3:
        # A busy reach set gains nothing from a first helicopter, so some moves bring a second.
        other = donor if kind < 0.1 else random_donor(trial, lower, centers, end, rng)
        _shift(moves, trial, other, taker if kind < 0.2 else donor, rng)


@compiled
def _shift(
    moves: AllowedMoves, trial: TrialLayout, donor: int, around: int, rng: np.random.Generator
) -> int:
    """Move a unit from `donor` to a site of its kind, more likely one near `around`."""
    if donor == NO_SITE or trial.layout[donor] == moves.lower[donor]:
        return NO_SITE
    taker = random_taker(moves, trial, around, donor, donor < moves.centers, rng)
    if taker != NO_SITE:
        trial.layout[donor] -= 1
        add_unit(trial, taker)
    return taker


@compiled
def _add(moves: AllowedMoves, trial: TrialLayout, around: int, rng: np.random.Generator) -> int:
    """Add a unit whatever it costs, and return its site. Today's missing units are preferred."""
    taker = _missing_since_today(moves, trial, rng) if rng.random() < 0.6 else NO_SITE
    if taker == NO_SITE:
        is_center = moves.helicopter_budget == 0 or rng.random() < 0.5
        taker = random_taker(moves, trial, around, taker, is_center, rng)
    if taker != NO_SITE:
        add_unit(trial, taker)
    return taker


@inlined
def _missing_since_today(moves: AllowedMoves, trial: TrialLayout, rng: np.random.Generator) -> int:
    found, missing = NO_SITE, 0
    for site in moves.today_sites:
        if trial.layout[site] < min(moves.today[site], moves.upper[site]):
            missing += 1
            found = site if rng.random() * missing < 1 else found
    return found


@compiled
def _take_away(
    moves: AllowedMoves, trial: TrialLayout, limit: int, rng: np.random.Generator
) -> int:
    """Remove a random one of the units that count against the limit, and return its site."""
    first = moves.centers if limit == _HELICOPTERS else 0
    end = moves.centers if limit == _CENTERS else len(trial.layout)
    keep = moves.unchanged if limit == _CHANGES else moves.lower
    donor = random_donor(trial, keep, first, end, rng)
    if donor != NO_SITE:
        trial.layout[donor] -= 1
    return donor


@inlined
def _spend_again(
    moves: AllowedMoves, trial: TrialLayout, around: int, rng: np.random.Generator
) -> None:
    """Add units until a few in a row have not fitted, or by chance."""
    failures = 0
    while failures < 4:
        taker = _add(moves, trial, around, rng)
        if taker == NO_SITE:
            failures += 1
        elif _broken_limit(moves, trial) != _WITHIN:
            trial.layout[taker] -= 1
            failures += 1
        elif rng.random() < 0.25:
            return


@compiled
def _broken_limit(moves: AllowedMoves, trial: TrialLayout) -> int:
    centers = helicopters = changes = 0
    cost = 0.0
    for site in trial.listed[: trial.length[0]]:
        units = trial.layout[site]
        centers += units * (site < moves.centers)
        helicopters += units * (site >= moves.centers)
        changes += max(0, units - moves.today[site])
        cost += units * moves.cost[site]
    if centers > moves.center_budget:
        return _CENTERS
    if helicopters > moves.helicopter_budget:
        return _HELICOPTERS
    if changes > moves.max_changes:
        return _CHANGES
    return _MONEY if cost > moves.money else _WITHIN

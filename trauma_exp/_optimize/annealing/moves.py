"""Random steps between layouts, within all the limits.

Opening another center in place of one, and moving a helicopter, are the same step: one unit
goes from a site above its lower limit to a site of the same kind below its upper limit. Where only
counts are limited, that is all. Otherwise units are also added and taken away; random units then
pay for whatever is over a limit, and what that leaves is spent again. So a center is traded for
helicopters, and one change is undone to allow another.
"""

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.annealing.draft import (
    NO_SITE,
    Draft,
    add_unit,
    random_donor,
    random_taker,
)
from trauma_exp._support.compiled import compiled, inlined

_WITHIN, _CENTERS, _HELICOPTERS, _CHANGES, _MONEY = range(5)


@inlined
def step(choices: Choices, draft: Draft, rng: np.random.Generator) -> None:
    """Change the draft a little. It may end as it was."""
    kind = rng.random() if choices.may_save else 0.0
    freed = NO_SITE
    if kind < 0.6:
        _relocate(choices, draft, rng)
    elif kind < 0.8:
        _add(choices, draft, int(rng.random() * len(draft.layout)), rng)
    else:
        any_unit = _MONEY + 0 * choices.centers  # with a literal, numba would compile it twice
        freed = _take_away(choices, draft, any_unit, rng)
    while choices.may_save:
        limit = _broken_limit(choices, draft)
        if limit == _WITHIN:
            break
        freed = _take_away(choices, draft, limit, rng)
        if freed == NO_SITE:  # the lower limits alone break it
            break
    if freed != NO_SITE and rng.random() < 0.75:
        _spend_again(choices, draft, freed, rng)


@inlined
def _relocate(choices: Choices, draft: Draft, rng: np.random.Generator) -> None:
    """Move one unit, or two that belong together."""
    centers, end = choices.centers, len(draft.layout)
    first = 0 * end
    lower, kind = choices.lower, rng.random()
    if kind < 0.55:
        closed = random_donor(draft, lower, first, centers, rng)
        opened = _shift(choices, draft, closed, closed, rng)
        if opened != NO_SITE:
            if kind < 0.08:
                _shift(choices, draft, random_donor(draft, lower, first, centers, rng), closed, rng)
            elif kind < 0.25:
                # A center that moves changes where helicopters are wanted.
                donor = random_donor(draft, lower, centers, end, rng)
                _shift(choices, draft, donor, opened if rng.random() < 0.5 else closed, rng)
            return
    donor = random_donor(draft, lower, centers, end, rng)
    taker = _shift(choices, draft, donor, donor, rng)
    if taker == NO_SITE:
        closed = random_donor(draft, lower, first, centers, rng)
        _shift(choices, draft, closed, closed, rng)
        return
    kind = rng.random()
    if kind < 0.3:
        # A busy reach set gains nothing from a first helicopter, so some moves bring a second.
        other = donor if kind < 0.1 else random_donor(draft, lower, centers, end, rng)
        _shift(choices, draft, other, taker if kind < 0.2 else donor, rng)


@compiled
def _shift(
    choices: Choices, draft: Draft, donor: int, around: int, rng: np.random.Generator
) -> int:
    """Move a unit from `donor` to a site of its kind, more likely one near `around`."""
    if donor == NO_SITE or draft.layout[donor] == choices.lower[donor]:
        return NO_SITE
    taker = random_taker(choices, draft, around, donor, donor < choices.centers, rng)
    if taker != NO_SITE:
        draft.layout[donor] -= 1
        add_unit(draft, taker)
    return taker


@compiled
def _add(choices: Choices, draft: Draft, around: int, rng: np.random.Generator) -> int:
    """One more unit, whatever it costs: one of today's that is missing, or any."""
    taker = _missing_since_today(choices, draft, rng) if rng.random() < 0.6 else NO_SITE
    if taker == NO_SITE:
        is_center = choices.helicopter_budget == 0 or rng.random() < 0.5
        taker = random_taker(choices, draft, around, taker, is_center, rng)
    if taker != NO_SITE:
        add_unit(draft, taker)
    return taker


@inlined
def _missing_since_today(choices: Choices, draft: Draft, rng: np.random.Generator) -> int:
    found, missing = NO_SITE, 0
    for site in choices.today_sites:
        if draft.layout[site] < min(choices.today[site], choices.upper[site]):
            missing += 1
            found = site if rng.random() * missing < 1 else found
    return found


@compiled
def _take_away(choices: Choices, draft: Draft, limit: int, rng: np.random.Generator) -> int:
    """Remove a random one of the units that count against the limit, and return its site."""
    first = choices.centers if limit == _HELICOPTERS else 0
    end = choices.centers if limit == _CENTERS else len(draft.layout)
    keep = choices.unchanged if limit == _CHANGES else choices.lower
    donor = random_donor(draft, keep, first, end, rng)
    if donor != NO_SITE:
        draft.layout[donor] -= 1
    return donor


@inlined
def _spend_again(choices: Choices, draft: Draft, around: int, rng: np.random.Generator) -> None:
    """Add units until a few in a row have not fitted, or by chance."""
    failures = 0
    while failures < 4:
        taker = _add(choices, draft, around, rng)
        if taker == NO_SITE:
            failures += 1
        elif _broken_limit(choices, draft) != _WITHIN:
            draft.layout[taker] -= 1
            failures += 1
        elif rng.random() < 0.25:
            return


@compiled
def _broken_limit(choices: Choices, draft: Draft) -> int:
    centers = helicopters = changes = 0
    cost = 0.0
    for site in draft.listed[: draft.length[0]]:
        units = draft.layout[site]
        centers += units * (site < choices.centers)
        helicopters += units * (site >= choices.centers)
        changes += max(0, units - choices.today[site])
        cost += units * choices.cost[site]
    if centers > choices.center_budget:
        return _CENTERS
    if helicopters > choices.helicopter_budget:
        return _HELICOPTERS
    if changes > choices.max_changes:
        return _CHANGES
    return _MONEY if cost > choices.money else _WITHIN

"""Money that buys nothing is not spent, and a change that gains nothing is not made."""

from itertools import product

import numpy as np

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.search.day_blocks import DayBlocks
from trauma_exp._support.arrays import Ints


def without_waste(days: DayBlocks, moves: AllowedMoves, layout: Ints) -> Ints:
    """Return a layout that ranks no lower and is nearer to today's; or cheaper, with no today's."""
    home = np.zeros_like(layout)
    home[moves.today_sites] = moves.today[moves.today_sites]
    if not (kept := (layout > 0) | (home > 0)).all():  # no other site is ever tried
        saved = np.zeros_like(layout)
        saved[kept] = without_waste(days.with_sites(kept), moves.with_sites(kept), layout[kept])
        return saved
    record, before = days.standing(layout), None
    while layout is not before:
        before = layout
        added, missing = (np.flatnonzero(away)[:, None] for away in (layout > home, layout < home))
        none = np.zeros(0, int)
        for give_up, give_back in product([none, *added], [*missing, none]):
            saving = layout.copy()
            saving[give_up] -= 1
            saving[give_back] += 1
            is_nearer = np.abs(saving - home).sum() < np.abs(layout - home).sum()
            is_allowed = is_nearer and moves.limits.allow(saving)
            if is_allowed and (standing := days.standing(saving)) <= record:
                layout, record = saving, standing
    return layout

"""Money that buys nothing is not spent, and a change that gains nothing is not made."""

from itertools import product

import numpy as np

from trauma_exp._optimize.annealing.choices import Choices
from trauma_exp._optimize.search.track import Track
from trauma_exp._support.arrays import Ints


def without_waste(track: Track, choices: Choices, layout: Ints) -> Ints:
    """It ranks no lower, and is nearer to today's layout; or to nothing, if only money counts."""
    home = np.zeros_like(layout)
    home[choices.today_sites] = choices.today[choices.today_sites]
    record, before = track.standing(layout), None
    while layout is not before:
        before = layout
        added, missing = (np.flatnonzero(away)[:, None] for away in (layout > home, layout < home))
        none = np.zeros(0, int)
        for give_up, give_back in product([none, *added], [*missing, none]):
            saving = layout.copy()
            saving[give_up] -= 1
            saving[give_back] += 1
            is_nearer = np.abs(saving - home).sum() < np.abs(layout - home).sum()
            is_allowed = is_nearer and choices.limits.allow(saving)
            if is_allowed and (standing := track.standing(saving)) <= record:
                layout, record = saving, standing
    return layout

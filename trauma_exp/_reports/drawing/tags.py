"""Where to put the tags of sites, so that none covers another or a site."""

import numpy as np

from trauma_exp._support.arrays import Floats

_SITE_PT, _GAP_PT = 9, 1.5
_ANGLES = np.radians(np.arange(30, 390, 30))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_LEADERS_PT = np.arange(6, 80, 5)


def place_tags(sites: Floats, sizes: Floats, frame: Floats) -> Floats:
    """Return the middle of each site's tag, as near to it as there is room, or NaN if none.

    All is in points, from the frame's lower left corner. The first sites choose first.
    """
    count = len(sites)
    middles = np.vstack([sites, np.full_like(sites, np.nan)])
    extents = np.vstack([np.full_like(sites, _SITE_PT), sizes])
    for tag, (site, size) in enumerate(zip(sites, sizes, strict=True)):
        spots = site + (_DIRECTIONS * (_LEADERS_PT[:, None, None] + size / 2)).reshape(-1, 2)
        near = (np.abs(middles - site) < _LEADERS_PT[-1] + size + extents).all(axis=1)
        apart = np.abs(spots[:, None] - middles[near])
        covers = (apart < (size + extents[near]) / 2 + _GAP_PT).all(axis=2).any(axis=1)
        in_frame = ((spots >= size / 2) & (spots <= frame - size / 2)).all(axis=1)
        if len(free := spots[in_frame & ~covers]):
            middles[count + tag] = free[0]
    return middles[count:]

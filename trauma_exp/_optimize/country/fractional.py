"""Layouts with fractions of centers and helicopters keep to the limits by a price on each one."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from trauma_exp._problem.limits import Limits
from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined

_HALVINGS = 12  # of the interval that holds a price, once that is found
_LONG_STEP = 1e7  # with steps this long, the nearest layout is the best one for a linear gain


class _Polytope(NamedTuple):
    """It is `matrix @ x ≤ limit` with `lower ≤ x ≤ upper`, where the matrix is stored by row."""

    start: Ints
    column: Ints
    entry: Floats
    limit: Floats
    lower: Floats
    upper: Floats


class FractionalLayouts:
    """A point is a layout and then the extra variables of `Limits.rows`."""

    def __init__(self, limits: Limits) -> None:
        rows = limits.rows()
        self.lower: Floats = np.append(limits.lower, 0 * rows.extra_upper).astype(float)
        upper = np.append(limits.upper, rows.extra_upper).astype(float)
        self._matrix = matrix = sparse.csr_array(rows.matrix)
        by_row = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data
        self._polytope = _Polytope(*by_row, rows.limit, self.lower, upper)
        self._price = np.zeros(len(rows.limit))

    def nearest_to(self, point: Floats, step: Floats) -> Floats:
        """Return nearly the nearest allowed point, where a variable's distance counts 1 / step."""
        point = point - step * (self._price @ self._matrix)
        _reprice(self._polytope, point, step, self._price)
        return np.clip(point, self.lower, self._polytope.upper)

    def bound_on(self, gain: Floats) -> float:
        """Return a figure that `gain · x` passes at no allowed point, whatever the prices."""
        limits, price, bounds = self._polytope, self._price.copy(), []
        step = np.full(len(gain), _LONG_STEP / (np.abs(gain).max() or 1))
        for _ in range(4):
            profit = gain - price @ self._matrix
            best = np.where(profit > 0, limits.upper, limits.lower)
            bounds.append(float(price @ limits.limit + profit @ best))
            _reprice(limits, step * profit, step, price)
        return min(bounds)


@compiled
def _reprice(limits: _Polytope, point: Floats, step: Floats, price: Floats) -> None:
    """Give each row in turn about the least price at which it holds, and move `point` with it."""
    for row in range(len(price)):
        rise = 0.0
        if price[row] or _is_over(limits, row, point, step, rise):
            rise = _rise_of_price(limits, row, point, step, price[row])
        price[row] += rise
        for e in range(limits.start[row], limits.start[row + 1]):
            point[limits.column[e]] -= rise * limits.entry[e] * step[limits.column[e]]


@inlined
def _rise_of_price(limits: _Polytope, row: int, point: Floats, step: Floats, price: float) -> float:
    """Double a rise, or a fall, until the row changes sides. Then halve the interval."""
    is_over = _is_over(limits, row, point, step, 0.0)
    near, far = 0.0, (price / 100 + 1e-9) * (1 if is_over else -1)
    while -price < far < 1e30 and _is_over(limits, row, point, step, far) == is_over:
        near, far = far, max(2 * far, -price)
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        if _is_over(limits, row, point, step, middle) == is_over:
            near = middle
        else:
            far = middle
    return max(far, -price)


@compiled
def _is_over(limits: _Polytope, row: int, point: Floats, step: Floats, rise: float) -> bool:
    used = 0.0
    for e in range(limits.start[row], limits.start[row + 1]):
        k, entry = limits.column[e], limits.entry[e]
        used += entry * min(
            limits.upper[k], max(limits.lower[k], point[k] - rise * entry * step[k])
        )
    return used > limits.limit[row] + 1e-9

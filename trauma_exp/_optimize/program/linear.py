"""This gives a fast upper bound on the optimum of a linear program.

Any prices of 0 or more on the rows give a true (Lagrangian) bound, because every variable is
boxed. Good prices come from a first-order method: the primal-dual hybrid gradient with Halpern
anchoring and restarts. Stopping it early costs tightness, never truth.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._support.arrays import Floats, Ints
from trauma_exp._support.compiled import compiled, inlined
from trauma_exp._support.threads import stop_requested

_RESTART_EVERY = 50
_PRIMAL_STEP_OVER_DUAL = 5.0  # for rows counted in patients and variables between 0 and 1
_ROUNDING = 1e-10
_NONZEROS_A_SLICE = 500_000  # times the iterations of a restart: a twentieth of a second


@dataclass(frozen=True)
class LinearProgram:
    """Maximize `gain · x` with `rows @ x ≤ limit` and `lower ≤ x ≤ upper`."""

    gain: Floats
    rows: csr_array
    limit: Floats
    lower: Floats
    upper: Floats
    row_weight: Floats  # about how many patients a unit of the row is worth


@dataclass(frozen=True)
class BoxedPoint:
    """This holds a box, how far the method has come in it, and the best bound that it has met."""

    lower: Floats
    upper: Floats
    x: Floats
    price: Floats
    bound: float = np.inf

    def at_most(self, columns: int | Ints, limit: float) -> "BoxedPoint":
        upper = self.upper.copy()
        upper[columns] = limit
        return replace(self, upper=upper)

    def at_least(self, columns: int | Ints, limit: float) -> "BoxedPoint":
        lower = self.lower.copy()
        lower[columns] = limit
        return replace(self, lower=lower)


class _Sparse(NamedTuple):
    start: Ints
    column: Ints
    entry: Floats

    @classmethod
    def of(cls, matrix: csr_array) -> "_Sparse":
        # Unsigned, so that compiled code need not test for negative indices.
        return cls(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)


class _HalfIteration(NamedTuple):
    """This is the primal or the dual half of the iteration."""

    matrix: _Sparse
    constant: Floats
    step: Floats
    lower: Floats
    upper: Floats
    iterate: Floats
    anchor: Floats
    projected: Floats
    reflected: Floats


class Relaxation:
    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.by_row, self.by_column = _Sparse.of(-program.rows), _Sparse.of(program.rows.T.tocsr())
        size, weight = abs(program.rows), program.row_weight  # steps of Pock and Chambolle (2011)
        self.primal_step = _PRIMAL_STEP_OVER_DUAL / np.maximum(weight @ size, 1e-12)
        self.dual_step = weight / np.maximum(size.sum(axis=1), 1e-12) / _PRIMAL_STEP_OVER_DUAL

    def origin(self) -> BoxedPoint:
        program = self.program
        return BoxedPoint(program.lower, program.upper, program.lower, np.zeros(len(program.limit)))

    def tighten(
        self,
        point: BoxedPoint,
        iterations: int,
        enough: float = -np.inf,
        should_stop: Callable[[], bool] = stop_requested,
    ) -> BoxedPoint:
        """Go on from `point`; stop sooner once the bound is down to `enough`."""
        program, no_limit = self.program, np.full(len(point.price), np.inf)
        primal = _HalfIteration(
            *(self.by_column, program.gain, self.primal_step, point.lower, point.upper),
            *(point.x.copy() for _ in range(4)),
        )
        dual = _HalfIteration(
            *(self.by_row, -program.limit, self.dual_step, np.zeros_like(no_limit), no_limit),
            *(point.price.copy() for _ in range(4)),
        )
        bound, restarts = np.inf, iterations // _RESTART_EVERY
        at_once = 1 + _NONZEROS_A_SLICE // (1 + program.rows.nnz)
        for done in range(0, restarts, at_once):
            bound = min(bound, _iterate(primal, dual, min(at_once, restarts - done), enough))
            if bound <= enough or should_stop():
                break
        bound = min(point.bound, bound + _ROUNDING * abs(bound))
        return replace(point, x=primal.projected, price=dual.projected, bound=bound)


@compiled
def _iterate(primal: _HalfIteration, dual: _HalfIteration, restarts: int, enough: float) -> float:
    bound = np.inf
    for _ in range(restarts):
        for k in range(_RESTART_EVERY):
            _advance(primal, dual.iterate, (k + 1) / (k + 2))
            _advance(dual, primal.reflected, (k + 1) / (k + 2))
        _restart(primal)
        _restart(dual)
        bound = min(bound, _lagrangian(primal, dual))
        if bound <= enough:
            break
    return bound


@compiled
def _advance(side: _HalfIteration, other: Floats, share: float) -> None:
    start, column, entry = side.matrix
    for i in range(len(side.iterate)):
        slope = side.constant[i]
        for e in range(start[i], start[i + 1]):
            slope -= entry[e] * other[column[e]]
        projected = min(side.upper[i], max(side.lower[i], side.iterate[i] + side.step[i] * slope))
        side.projected[i], side.reflected[i] = projected, 2 * projected - side.iterate[i]
        side.iterate[i] = share * side.reflected[i] + (1 - share) * side.anchor[i]


@inlined
def _restart(side: _HalfIteration) -> None:
    for i in range(len(side.iterate)):
        side.iterate[i] = side.anchor[i] = side.projected[i]


@inlined
def _lagrangian(primal: _HalfIteration, dual: _HalfIteration) -> float:
    start, column, entry = primal.matrix
    price, bound = dual.projected, 0.0
    for row in range(len(price)):
        bound -= dual.constant[row] * price[row]
    for i in range(len(primal.iterate)):
        profit = primal.constant[i]
        for e in range(start[i], start[i + 1]):
            profit -= entry[e] * price[column[e]]
        bound += profit * (primal.upper[i] if profit > 0 else primal.lower[i])
    return bound

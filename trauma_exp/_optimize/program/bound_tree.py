"""This branching only lowers the bound; finding plans is the local search's job.

The tight model's LP still lets a reach set hold "three helicopters half the time". A general
solver branches on one variable; here a branch on one set also settles its subsets or its
supersets, and each node starts from its parent's prices. A few dozen nodes halve the gap.

A leaf is a box, `lower ≤ x ≤ upper`, with a Lagrangian bound for the plans in it. The leaves'
boxes together hold every plan, so the highest of their bounds is a bound of the program.
"""

import heapq
from functools import cached_property, partial
from itertools import count

import numpy as np

from trauma_exp._optimize.program.deadline import NEVER, Deadline
from trauma_exp._optimize.program.implications import Implications
from trauma_exp._optimize.program.linear import BoxedPoint, Relaxation
from trauma_exp._optimize.program.tight import TightModel
from trauma_exp._support.arrays import Floats
from trauma_exp._support.threads import side_by_side

_ROOT_ITERATIONS, _NODE_ITERATIONS = 1000, 200
_MOST_ROOT_ROUNDS, _MOST_ROOT_VISITS = 6, 8 * 10**9  # of nonzeros: some ten seconds
_SETTLED = 0.005  # the prices' bound is this close to the value of their point
_WHOLE = 1e-3  # x · (1 − x) under this counts as 0 or 1


class BoundTree:
    """The tree branches best first on the binaries of `TightModel`, whose names it uses."""

    def __init__(self, model: TightModel, deadline: Deadline = NEVER) -> None:
        relaxation, self.nonzeros = Relaxation(model.linear), model.linear.rows.nnz
        self._model, self._deadline = model, deadline
        self._tighten = partial(relaxation.tighten, should_stop=deadline.passed)
        # For each binary w[S, k]: its column, its S and its k.
        self._w = np.array(list(model.w.values()), dtype=int)
        self._set, self._level = np.array(list(model.w), dtype=int).reshape(-1, 2).T
        self._allows = (-model.linear.rows).maximum(0)  # [row, variable]: room that a unit makes
        self._order = count()  # breaks ties in the heap
        self._leaves: list[tuple[float, int, BoxedPoint]] = []  # a heap, the highest bound first
        self._settled = -np.inf  # the highest bound among the leaves that were let go
        self._add(self._tighten(relaxation.origin(), _ROOT_ITERATIONS))

    @property
    def bound(self) -> float:
        return max(self._settled, self._leaves[0][2].bound if self._leaves else -np.inf)

    def settle_root(self, enough: float) -> None:
        """Improve the root's prices before `grow`. No branch mends prices that are far off."""
        root, gain = self._leaves.pop()[2], self._model.linear.gain
        affordable = _MOST_ROOT_VISITS // (_ROOT_ITERATIONS * self.nonzeros + 1)
        for _ in range(min(_MOST_ROOT_ROUNDS, affordable)):
            is_settled = abs(root.bound - gain @ root.x) <= _SETTLED * root.bound
            if is_settled or root.bound <= enough or self._deadline.passed():
                break
            root = self._tighten(root, _ROOT_ITERATIONS, enough)
        self._add(root)

    def grow(self, nodes: int, enough: float) -> None:
        """Split the leaf with the highest bound, again and again.

        A leaf whose bound is down to `enough` is let go for good, so `enough` may only rise.
        """
        for _ in range(nodes // 2):
            if self.bound <= enough or self._deadline.passed():
                return
            children = self._split(heapq.heappop(self._leaves)[2])
            works = [partial(self._tighten, child, _NODE_ITERATIONS, enough) for child in children]
            for leaf in side_by_side(*works):
                if leaf.bound > enough:
                    self._add(leaf)
                else:
                    self._settled = max(self._settled, leaf.bound)

    def _add(self, leaf: BoxedPoint) -> None:
        heapq.heappush(self._leaves, (-leaf.bound, next(self._order), leaf))

    def _split(self, leaf: BoxedPoint) -> list[BoxedPoint]:
        """Return two boxes that hold every plan of the leaf; or the leaf, if its point is whole.

        A variable is worth branching on if it is in doubt, x · (1 − x) > 0, and if the room that
        it makes in the rows is worth patients at the leaf's prices.
        """
        worth, doubt = leaf.price @ self._allows, leaf.x * (1 - leaf.x)
        doubt[doubt < _WHOLE] = 0
        stake = doubt * worth
        if stake[self._w].any():
            return self._split_on_helicopters(leaf, worth[self._w], doubt[self._w])
        if (of_centers := stake[: self._model.limits.centers]).any():
            center = int(np.argmax(of_centers))
            return [leaf.at_most(center, 0), leaf.at_least(center, 1)]
        return [leaf]

    def _split_on_helicopters(
        self, leaf: BoxedPoint, worth: Floats, doubt: Floats
    ) -> list[BoxedPoint]:
        """Split into n[S] ≤ k − 1 and n[S] ≥ k, for the w[S, k] that moves both children most.

        The first sets every stronger binary to 0, which loses Σ x · worth over them. The second
        sets every weaker one to 1, which has to pay for Σ (1 − x) · worth.
        """
        w, x, implications = self._w, leaf.x[self._w], self._implications
        lost, paid = (
            implications.over_stronger(x * worth),
            implications.over_weaker((1 - x) * worth),
        )
        chosen = int(np.argmax(lost * paid * doubt))
        fewer = leaf.at_most(self._model.n[self._set[chosen]], self._level[chosen] - 1)
        return [
            fewer.at_most(w[implications.stronger(chosen)], 0),
            leaf.at_least(w[implications.weaker(chosen)], 1),
        ]

    @cached_property
    def _implications(self) -> Implications:
        return Implications(self._model.program.reach_sets, self._set, self._level)

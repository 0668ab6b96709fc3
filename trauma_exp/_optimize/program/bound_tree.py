"""Branching that only lowers the bound; finding plans is the local search's job.

The tight model's LP still lets a reach set hold "three helicopters half the time". A general
solver branches on one variable; here a branch on one set also settles its subsets or its
supersets, and each node starts from its parent's prices. A few dozen nodes halve the gap.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import count

import numpy as np

from trauma_exp._optimize.program.implications import Implications
from trauma_exp._optimize.program.linear import Point, Relaxation
from trauma_exp._optimize.program.tight import TightModel

_ROOT_ITERATIONS, _NODE_ITERATIONS = 1000, 200
_WHOLE = 1e-3  # x · (1 − x) under this counts as 0 or 1


class BoundTree:
    def __init__(self, model: TightModel) -> None:
        self._model, self._relaxation = model, Relaxation(model.linear)
        self._w = np.array(list(model.w.values()), dtype=int)
        self._set, self._level = np.array(list(model.w), dtype=int).reshape(-1, 2).T
        self._allows = (-model.linear.rows).maximum(0)  # [row, variable]: room that a unit makes
        self._order = count()
        self._leaves: list[tuple[float, int, Point]] = []
        self._settled = -np.inf  # the highest bound among the leaves that were let go
        self._add(self._relaxation.tighten(self._relaxation.origin(), _ROOT_ITERATIONS))

    @property
    def bound(self) -> float:
        return max(self._settled, self._leaves[0][2].bound if self._leaves else -np.inf)

    def grow(self, nodes: int, enough: float, should_stop: Callable[[], bool]) -> None:
        """Split the leaf with the highest bound, again and again. `enough` may only rise."""
        for _ in range(nodes // 2):
            if self.bound <= enough or should_stop():
                return
            for child in self._split(heapq.heappop(self._leaves)[2]):
                leaf = self._relaxation.tighten(child, _NODE_ITERATIONS, enough)
                if leaf.bound > enough:
                    self._add(leaf)
                else:
                    self._settled = max(self._settled, leaf.bound)

    def _add(self, leaf: Point) -> None:
        heapq.heappush(self._leaves, (-leaf.bound, next(self._order), leaf))

    def _split(self, leaf: Point) -> list[Point]:
        """Two boxes that hold every plan of the leaf; or the leaf again, if its point is whole."""
        down, up = replace(leaf, upper=leaf.upper.copy()), replace(leaf, lower=leaf.lower.copy())
        worth, doubt = leaf.price @ self._allows, leaf.x * (1 - leaf.x)
        doubt[doubt < _WHOLE] = 0
        w, y = self._w, slice(self._model.sites.centers)
        if (doubt[w] * worth[w]).any():
            lost_down = self._implications.over_stronger(leaf.x[w] * worth[w])
            forced_up = self._implications.over_weaker((1 - leaf.x[w]) * worth[w])
            chosen = int(np.argmax(lost_down * forced_up * doubt[w]))
            down.upper[w[self._implications.stronger(chosen)]] = 0
            down.upper[self._model.n[self._set[chosen]]] = self._level[chosen] - 1
            up.lower[w[self._implications.weaker(chosen)]] = 1
        elif (doubt[y] * worth[y]).any():
            chosen = int(np.argmax(doubt[y] * worth[y]))
            down.upper[chosen], up.lower[chosen] = 0, 1
        else:
            return [leaf]
        return [down, up]

    @cached_property
    def _implications(self) -> Implications:
        return Implications(self._model.program.reach_sets, self._set, self._level)

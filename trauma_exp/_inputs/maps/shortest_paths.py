"""Shortest paths from one vertex.

SciPy's Dijkstra gives the same lengths, but takes several times as long on a country and holds
the GIL. This search needs no heap: each round goes through the whole frontier, and expands those
within a band of the nearest. A vertex that is reached sooner later on is expanded again, so the
band's width changes only the speed.
"""

import numpy as np
from scipy.sparse import csr_array

from trauma_exp._support.arrays import Bools, Floats, Ints
from trauma_exp._support.compiled import compiled

_BAND_IN_EDGES = 0.5
_EDGES_SAMPLED = 10_000


def lengths_from(graph: csr_array, source: int, limit: float) -> Floats:
    """Return the length of the shortest path to each vertex, or inf beyond the limit."""
    vertices = graph.shape[0]
    sample = graph.data[:: 1 + graph.nnz // _EDGES_SAMPLED]
    band = _BAND_IN_EDGES * sample[np.isfinite(sample)].sum() / len(sample)
    length = np.full(vertices, np.inf)
    frontiers, is_waiting = np.empty((2, vertices), np.int32), np.zeros(vertices, bool)
    length[source], frontiers[0, 0] = 0, source
    _expand(graph.indptr, graph.indices, graph.data, limit, band, length, frontiers, is_waiting)
    return length


@compiled
def _expand(
    first_edge: Ints,
    end: Ints,
    weight: Floats,
    limit: float,
    band: float,
    length: Floats,
    frontiers: Ints,
    is_waiting: Bools,
) -> None:
    """Lower `length` from the source outward. The two `frontiers` take turns as this round's."""
    now, size, nearest = 0, 1, 0.0
    while size:
        within, nearest, waiting = nearest + band, np.inf, 0
        for vertex in frontiers[now, :size]:
            if length[vertex] > within:
                frontiers[1 - now, waiting] = vertex
                waiting, nearest = waiting + 1, min(nearest, length[vertex])
                continue
            is_waiting[vertex] = False
            for edge in range(first_edge[vertex], first_edge[vertex + 1]):
                onward, through = end[edge], length[vertex] + weight[edge]
                if through < length[onward] and through <= limit:
                    length[onward], nearest = through, min(nearest, through)
                    if not is_waiting[onward]:
                        is_waiting[onward], frontiers[1 - now, waiting] = True, onward
                        waiting += 1
        now, size = 1 - now, waiting

from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist

from tests.builders import instance_of
from trauma_exp._optimize.covering.cover import Covering, cover
from trauma_exp._optimize.moves.allowed import AllowedMoves


def town(seed, sites, places, centers, radius):
    rng = np.random.default_rng(seed)
    position, homes = rng.random((sites, 2)), rng.random((places, 2))
    candidates = {f"{j:04}": point for j, point in enumerate(position)}
    moves = AllowedMoves.of(instance_of([(0, 0, 0)], candidates, centers=centers))
    covers = sparse.csr_array(cdist(position, homes) <= radius)
    return Covering(covers, rng.exponential(size=places)), moves


def covered(covering, layout):
    return covering.weight[layout @ covering.covers > 0].sum()


def solved(covering, moves, start=None, **more):
    start = moves.lower if start is None else start
    return cover(covering, moves, start, np.random.default_rng(0), **more)


@pytest.mark.parametrize("seed", range(8))
def test_it_equals_brute_force_with_a_fixed_and_a_barred_center(seed):
    covering, moves = town(seed, sites=12, places=60, centers=4, radius=0.3)
    moves.lower[0], moves.upper[1] = 1, 0
    layouts = (np.isin(range(12), [0, *free]) * 1 for free in combinations(range(2, 12), 3))
    layout = solved(covering, moves)
    assert moves.limits.allow(layout)
    assert covered(covering, layout) == max(covered(covering, each) for each in layouts)


@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_proved_optimum_where_greedy_falls_short(seed):
    covering, moves = town(seed, sites=150, places=300, centers=12, radius=0.14)
    sites, places = covering.covers.shape
    is_site = np.arange(sites + places) < sites
    rows = sparse.hstack([-1.0 * covering.covers.T, sparse.eye_array(places)])
    limits = LinearConstraint(rows, ub=0), LinearConstraint(is_site, ub=12)
    gain = np.append(np.zeros(sites), covering.weight)
    optimum = -milp(-gain, integrality=is_site, bounds=Bounds(0, 1), constraints=limits).fun
    greedy = covered(covering, solved(covering, moves, out_of_time=lambda: True))
    assert greedy < 0.995 * optimum
    assert covered(covering, solved(covering, moves)) == pytest.approx(optimum, rel=1e-3)


@pytest.mark.parametrize("scale", [1e-12, 1e9])
def test_the_scale_of_the_weights_never_changes_the_plan(scale):
    covering, moves = town(0, sites=80, places=200, centers=8, radius=0.15)
    scaled = covering._replace(weight=covering.weight * scale)
    assert (solved(scaled, moves, steps=99) == solved(covering, moves, steps=99)).all()


def test_a_good_start_survives_a_poor_search():
    covering, moves = town(0, sites=150, places=300, centers=12, radius=0.14)
    good = solved(covering, moves)
    assert (solved(covering, moves, good, steps=1) == good).all()


def test_all_the_centers_open_even_if_nobody_is_in_reach():
    covering, moves = town(0, sites=5, places=5, centers=3, radius=0)
    assert solved(covering, moves).sum() == 3

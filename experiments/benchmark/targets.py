"""The ceiling, the hardest solves and operations, each beside its target."""

import tempfile
from dataclasses import replace
from functools import partial
from statistics import mean

import numpy as np

import trauma_exp
from experiments.benchmark.commands import measure
from experiments.benchmark.kernels import DAYS, Table, points, timed
from trauma_exp._inputs.scenarios import SCENARIOS
from trauma_exp._optimize.ceiling.ceiling import BLOCKS, ceiling
from trauma_exp._problem.operations.duty import Roster

_FLEETS = (2, 4, 7)
_FASTEST = ["dispatch=fastest", "problem.ground_speed_kmh=60"]
_GOALS = {
    "in_time": ["problem.trip_spread=0.47"],
    "minutes": [],
    "curve": ["problem.curve=[[30,1],[60,0.7],[120,0]]"],
}


def ceilings(full: bool) -> Table:
    """In points of r. The single days are in-sample, and the half year is held out."""
    yield (
        "calls",
        "helicopters",
        "search",
        "ceiling",
        "above",
        "target",
        "by reach alone",
        "seconds",
    )
    for fleet in _FLEETS if full else _FLEETS[-1:]:
        cases = (trauma_exp.load(day, problem={"helicopters": fleet}) for day in DAYS)
        scores = [trauma_exp.solve(replace(c, holdout=None), "search").in_sample for c in cases]
        r, close = mean(score.r for score in scores), mean(score.ceiling for score in scores)
        loose = mean(ceiling(score.evaluation.instance) for score in scores)
        yield "five days, mean", str(fleet), *points(r, close, close - r), "4", *points(loose), ""
    if not full:
        return
    held = trauma_exp.solve(
        trauma_exp.load("half_year", problem={"helicopters": 7}), "search"
    ).holdout
    assert held is not None
    close, seconds = timed(lambda: ceiling(held.evaluation.instance, BLOCKS))
    figures = *points(held.r, close, close - held.r), "6", *points(held.ceiling)
    yield "half year, by blocks", "7", *figures, f"{seconds:.0f} of 300"


def hardest() -> Table:
    """Reverse counting on the busiest day poses the hardest programs."""
    yield "seed", "solves", "slowest, seconds", "target", "largest gap"
    case = replace(trauma_exp.load("nov17"), holdout=None)
    trauma_exp.solve(case, solver={"max_iterations": 2})  # compiles
    for seed in range(3):
        solves = trauma_exp.solve(case, "reverse_counting", seed=seed).iterations
        slowest, gap = max(s.seconds for s in solves), max(s.gap or 0 for s in solves)
        yield str(seed), str(len(solves)), f"{slowest:.1f}", "10", f"{gap:.1%}"


def goals() -> Table:
    """Time whole commands of `search` on the half year, in the paper's world and for each goal."""
    yield "world", "seconds", "peak GB", "times the paper's", "held-out r", "target"
    with tempfile.TemporaryDirectory() as folder:
        search = partial(measure, folder, "method=search")
        for settings in [], _FASTEST:  # these compile
            search(*settings, "instance=jan1", "solver.steps=100", "draw=false")
        paper = search("instance=half_year")
        yield "the paper's", *paper.cells(), "1.00", *points(paper.results[0]["holdout"]["r"]), ""
        for goal, settings in _GOALS.items():
            run = search("instance=half_year", *_FASTEST, f"problem.goal={goal}", *settings)
            ratio, held_out = run.seconds / paper.seconds, run.results[0]["holdout"]["r"]
            yield (
                f"fastest, {goal}",
                *run.cells(),
                f"{ratio:.2f}",
                *points(held_out),
                "3 times, 2 GB",
            )


def operations() -> Table:
    yield "figure", "measured", "target"
    korea = SCENARIOS["korea"]
    calls = korea.draw_year(6)[np.s_[:1_000_000]]
    _, seconds = timed(lambda: Roster(("daylight",), None, korea.time_zone).duty(calls))
    yield "the sun for a million calls, seconds", f"{seconds:.2f}", "under 1"
    trauma_exp.solve(trauma_exp.load("jan1"), "search", solver={"steps": 100})  # compiles
    always, daylight, fair = (
        trauma_exp.solve(trauma_exp.load("half_year", problem=problem), "search")
        for problem in ({}, {"flying_hours": "daylight"}, {"region_floor": 0.5})
    )
    assert daylight.holdout and fair.holdout
    yield "search by daylight, held-out r", *points(daylight.holdout.r), "73.5"
    yield (
        "its time, over that of the paper's world",
        f"{daylight.seconds / always.seconds:.2f}",
        "1.5",
    )
    yield "search with a floor of 50%, held-out r", *points(fair.holdout.r), "74.5"
    yield (
        "its lowest region, in-sample",
        *points(fair.in_sample.evaluation.by_region().r.min()),
        "50",
    )

"""Small results to draw, made without a solver."""

import numpy as np

import trauma_exp as te
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._methods.results.result import Score
from trauma_exp._problem.calls import Calls, Labels
from trauma_exp._problem.problem import Problem
from trauma_exp._problem.sites import Centers, Heliports

MARKUP = "St. Mary's <b>East</b> & Co"
KOREAN = "서울대학교병원"
SCRIPT = "</script><script>document.title = 'ran'</script> $x_$ %{x} &lt;"
NAMES = (MARKUP, KOREAN, SCRIPT)

CENTERS = np.array([[37.5, 127.0], [36.3, 127.4], [35.2, 128.9]])
HELIPORTS = np.array([[37.5, 127.0], [35.9, 128.6]])
PLAN = te.Plan(["c0", "c1", "c2"], {"h0": 2, "h1": 1})


def calls_at(position, days=3, first_day="2020-01-01"):
    """Evenly over the days, in two regions by turns."""
    count = len(position)
    minutes = (np.arange(count) * days * 1440 // count).astype("timedelta64[m]")
    region = Labels(np.arange(count) % 2, ("North <i>End</i>", "경기"))
    return Calls(np.datetime64(first_day) + minutes, np.asarray(position, float), region=region)


def scattered(around, spread, count=300, seed=0):
    rng = np.random.default_rng(seed)
    return around[rng.integers(len(around), size=count)] + rng.normal(0, spread, (count, 2))


def instance_of(calls, centers=CENTERS, heliports=HELIPORTS, *, names=None, fixed=False, **more):
    """Centers are c0, c1, … and heliports h0, h1, …"""
    center_ids = [f"c{number}" for number in range(len(centers))]
    heliport_ids = [f"h{number}" for number in range(len(heliports))]
    return te.Instance(
        centers=Centers.of(center_ids, centers, names, fixed),
        heliports=Heliports.of(heliport_ids, heliports),
        calls=calls,
        days=int(calls.day.max()) + 1,
        **{"problem": Problem(), "planar": False} | more,
    )


def result_of(instance, plan=PLAN, **case):
    """The plan as `evaluate` scores it, with a ceiling that needs no compiler."""
    case = te.Case(**{"name": "test", "instance": instance} | case)

    def score(days):
        today = case.today and simulate(days, case.today)
        return Score(simulate(days, plan), 0.99, today)

    return te.Result(
        case=case,
        method="evaluate",
        choices={},
        seed=0,
        plan=plan,
        in_sample=score(instance),
        holdout=case.holdout and score(case.holdout),
        stop_reason="evaluated",
        iterations=(),
        plugins={},
        seconds=0.0,
    )


def full_result():
    """With awkward names, held-out days, a smaller plan of today's and synthetic calls."""
    planned, held = (
        instance_of(calls_at(scattered(CENTERS, 0.35, seed=seed), 3, day), names=NAMES)
        for seed, day in enumerate(["2020-01-01", "2020-02-01"])
    )
    today = te.Plan(["c0", "c1"], {"h0": 1})
    return result_of(
        planned, holdout=held, today=today, name="<u>case</u>", synthetic="The calls are made up."
    )

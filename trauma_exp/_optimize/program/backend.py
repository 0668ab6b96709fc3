"""Branch and bound in python-mip, on CBC or HiGHS."""

import math
import time
from itertools import pairwise
from typing import NamedTuple

import mip
import numpy as np

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.program.flows import best_flows
from trauma_exp._optimize.program.paper import PaperModel
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._optimize.program.tight import TightModel
from trauma_exp._support.arrays import Ints
from trauma_exp._support.errors import InputError
from trauma_exp._support.quiet import native_output_hidden
from trauma_exp._support.threads import interruptibly

_PACKAGES = {"cbc": "cbcbox", "highs": "'highspy>=1.15.1,<1.16'"}
_NO_BOUND = 1e20


class Answer(NamedTuple):
    layout: Ints | None
    bound: float  # inf if none can be trusted
    finished: bool


def new_model(backend: str) -> mip.Model:
    try:
        # Always named, or python-mip would prefer Gurobi.
        model = mip.Model(
            sense=mip.MAXIMIZE, solver_name={"cbc": mip.CBC, "highs": mip.HIGHS}[backend]
        )
    except Exception as error:
        other = next(name for name in _PACKAGES if name != backend)
        raise InputError(
            f"mip.backend={backend} is not installed or does not load. "
            f"Run pip install {_PACKAGES[backend]}, or set mip.backend={other}."
        ) from error
    model.verbose = 0
    model.threads = 1  # HiGHS raises if this changes within a process
    return model


def solve_tight(
    tight: TightModel, start: Ints | None, settings: MipSettings, gap: float, deadline: float
) -> Answer:
    model = new_model(settings.backend)
    variables = write_tight(model, tight)
    if start is not None:
        values = tight.values_for(start, best_flows(tight.program, start))
        model.start = list(zip(variables, values.tolist(), strict=True))
    return _optimize(model, variables[: len(tight.sites.upper)], settings, gap, deadline)


def solve_paper(
    program: Program, sites: Choices, start: Ints | None, settings: MipSettings, deadline: float
) -> Answer:
    model = new_model(settings.backend)
    paper = PaperModel(model, program, sites)
    if start is not None:
        model.start = paper.start_for(start, best_flows(program, start))
    return _optimize(model, paper.layout, settings, settings.gap, deadline)


def write_tight(model: mip.Model, tight: TightModel) -> list[mip.Var]:
    linear, integers = tight.linear, set(tight.integers)
    columns = zip(linear.gain.tolist(), linear.lower.tolist(), linear.upper.tolist(), strict=True)
    variables = [
        model.add_var(obj=gain, lb=lb, ub=ub, var_type="I" if column in integers else "C")
        for column, (gain, lb, ub) in enumerate(columns)
    ]
    terms, entries = (
        [variables[column] for column in linear.rows.indices],
        linear.rows.data.tolist(),
    )
    for (first, end), limit in zip(
        pairwise(linear.rows.indptr), linear.limit.tolist(), strict=True
    ):
        if first < end:
            model.add_constr(mip.LinExpr(terms[first:end], entries[first:end], -limit, "<"))
    return variables


def _optimize(
    model: mip.Model, layout: list[mip.Var], settings: MipSettings, gap: float, deadline: float
) -> Answer:
    """The start is set by now, and last: HiGHS drops it if the model is edited after."""
    # The back ends divide by the bound or by the objective; this gap is enough for either.
    model.max_mip_gap, model.max_mip_gap_abs = gap / (1 + gap), 1e-9
    limits = {"max_seconds": max(deadline - time.monotonic(), 0.01)}
    if settings.node_limit is not None:
        limits["max_nodes"] = settings.node_limit
    with native_output_hidden():
        status = interruptibly(lambda: model.optimize(**limits))
    finished = status == mip.OptimizationStatus.OPTIMAL
    if not finished and status != mip.OptimizationStatus.FEASIBLE:
        return Answer(None, math.inf, finished)
    found = np.array([round(variable.x) for variable in layout], dtype=np.int64)
    bound, objective = model.objective_bound, model.objective_value
    if settings.backend == "cbc" and not finished:
        bound = math.inf  # at a limit CBC can report its objective as the bound
    elif settings.backend == "cbc" and bound <= objective:
        bound = objective * (1 + gap)  # "optimal" to CBC is only "within the gap"
    return Answer(found, max(bound, objective) if abs(bound) < _NO_BOUND else math.inf, finished)

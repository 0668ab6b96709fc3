"""This runs python-mip on CBC or HiGHS, quietly and so that Ctrl-C stops it.

It discards the bounds that a back end is known to get wrong.
"""

import logging
import math
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import mip
import numpy as np

from trauma_exp._optimize.program.deadline import Deadline
from trauma_exp._optimize.program.settings import MipSettings
from trauma_exp._problem.limits import Limits
from trauma_exp._support import threads
from trauma_exp._support.arrays import Ints
from trauma_exp._support.errors import InputError
from trauma_exp._support.quiet import native_output_hidden

RESTRICTED = " (restricted)"  # ends the status of a model in which part of the plan was held fixed
_PACKAGES = {"cbc": "cbcbox", "highs": "'highspy>=1.15.1,<1.16'"}
_NO_BOUND = 1e20
_NO_LIMIT = 2**30  # a limit stays in a model until it is given another

# On Windows it warns at every start that it takes HiGHS from highsbox, which is what we want.
logging.getLogger("mip.highs").setLevel(logging.ERROR)


class MipAnswer(NamedTuple):
    layout: Ints | None
    bound: float  # inf if none can be trusted
    status: str  # python-mip's, in lower case

    def of_restricted_model(self) -> "MipAnswer":
        """Its bound says nothing of the plans that were shut out."""
        return MipAnswer(self.layout, math.inf, self.status + RESTRICTED)


NOT_RUN = MipAnswer(None, math.inf, "out_of_time")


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


def site_name(site: int, limits: Limits) -> str:
    return f"y_{site}" if site < limits.centers else f"z_{site - limits.centers}"


def add_layout(model: mip.Model, limits: Limits) -> list[mip.Var]:
    """Add a variable for each entry of a layout, and the rows that keep them within the limits."""
    layout = [
        model.add_var(site_name(site, limits), lower, upper, var_type=mip.INTEGER)
        for site, (lower, upper) in enumerate(np.transpose([limits.lower, limits.upper]).tolist())
    ]
    rows = limits.rows()
    variables = layout + [model.add_var(ub=upper) for upper in rows.extra_upper.tolist()]
    for row, limit in zip(rows.matrix, rows.limit.tolist(), strict=True):
        if terms := [variables[column] for column in np.flatnonzero(row)]:
            model.add_constr(mip.LinExpr(terms, row[row != 0].tolist(), -limit, "<"))
    return layout


@dataclass(frozen=True)
class Backend:
    """This is python-mip with the settings and the deadline of one solve."""

    settings: MipSettings
    folder: Path | None  # for `mip.write`
    deadline: Deadline

    @classmethod
    def starting_now(cls, settings: MipSettings, folder: Path | None) -> "Backend":
        return cls(settings, folder, Deadline.after(settings.time_limit))

    def new_model(self) -> mip.Model:
        return new_model(self.settings.backend)

    def write(self, model: mip.Model, name: str) -> None:
        """With `mip.write`, save the model as the folder's next `.lp` file.

        In an `.mps` file, CBC would lose the sense of the objective.
        """
        if self.settings.write:
            folder = self.folder or Path("models")
            try:  # python-mip ends the process on a file that it cannot write
                folder.mkdir(parents=True, exist_ok=True)
                file = folder / f"{len(list(folder.glob('*.lp'))):03}_{name}.lp"
                file.touch()
            except OSError as error:
                raise InputError(f"mip.write cannot write to {folder}: {error.strerror}.") from None
            with native_output_hidden():
                model.write(str(file))

    def branch_and_bound(
        self,
        model: mip.Model,
        layout: list[mip.Var],
        start: list[tuple[mip.Var, float]] | None,
        gap: float,
        nodes: int | None,
    ) -> MipAnswer:
        # The back ends divide by the bound or by the objective; this gap is enough for either.
        model.max_mip_gap, model.max_mip_gap_abs = gap / (1 + gap), 1e-9
        if self.settings.backend == "highs":
            _spare_highs(model, has_start=start is not None and gap > 0)
        if start is not None:
            model.start = start  # last: HiGHS drops it if the model is edited after
        status = self._optimize(model, max_nodes=_NO_LIMIT if nodes is None else nodes)
        finished = status == mip.OptimizationStatus.OPTIMAL
        if not finished and status != mip.OptimizationStatus.FEASIBLE:
            return MipAnswer(None, math.inf, status.name.lower())
        found = np.array([round(variable.x) for variable in layout], dtype=np.int64)
        bound, objective = model.objective_bound, model.objective_value
        if abs(bound) >= _NO_BOUND or (self.settings.backend == "cbc" and not finished):
            bound = math.inf  # at a limit CBC can report its objective as the bound
        elif self.settings.backend == "cbc" and bound <= objective:
            bound = objective + gap * abs(objective)  # "optimal" to CBC is only "within the gap"
        return MipAnswer(found, max(bound, objective), status.name.lower())

    def lp_bound(self, model: mip.Model) -> float:
        """Return the optimum of the linear relaxation, or inf if there was no time for it."""
        if self.deadline.passed():
            return math.inf
        is_solved = self._optimize(model, relax=True) == mip.OptimizationStatus.OPTIMAL
        return float(model.objective_value) if is_solved else math.inf

    def _optimize(self, model: mip.Model, **options: Any) -> mip.OptimizationStatus:
        seconds, done = min(max(self.deadline.seconds_left, 0.01), _NO_LIMIT), threading.Event()
        if self.settings.backend == "cbc":
            _let_cbc_be_stopped(model)

        def optimize() -> Any:
            try:
                return model.optimize(max_seconds=seconds, **options)
            finally:
                done.set()

        def watch() -> None:
            while not done.wait(0.05):
                if threads.stop_requested() and self.settings.backend == "highs":
                    model.solver.set_max_seconds(0.0)  # HiGHS reads its limit as it goes

        with native_output_hidden():
            return threads.side_by_side(optimize, watch)[0]


def _spare_highs(model: mip.Model, has_start: bool) -> None:
    """From a good start, its heuristics and strong branching cost much and find nothing.

    python-mip has no public way to these options; without them a solve only takes longer.
    """
    with suppress(AttributeError, mip.InterfacingError):
        model.solver._set_int_option_value("mip_pscost_minreliable", 0 if has_start else 8)
        model.solver._set_double_option_value("mip_heuristic_effort", 0.0 if has_start else 0.05)
        model.solver._set_bool_option_value("mip_allow_restart", not has_start)
        for heuristic in "rins", "rens", "root_reduced_cost", "feasibility_jump":
            model.solver._set_bool_option_value(f"mip_heuristic_run_{heuristic}", not has_start)


def _let_cbc_be_stopped(model: mip.Model) -> None:
    """CBC ends its search when its progress callback says so. Older builds have none."""
    from mip.cbc import cbclib, ffi

    with suppress(AttributeError):
        callback = _cbc_callback()
        cbclib.Cbc_setProgressCallback(model.solver._model, callback, ffi.NULL)


@cache
def _cbc_callback() -> Any:
    from mip.cbc import ffi

    signature = "int(*)(void *, void *, void *)"
    ffi.cdef(f"void Cbc_setProgressCallback(void *, {signature}, void *);", override=True)
    return ffi.callback(signature, lambda *_: threads.stop_requested())

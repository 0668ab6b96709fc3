"""Among equally good centers, cMCLP takes those with the most patients by ground.

Ties are the rule there, since with endless helicopters a flight is as good as a drive.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from trauma_exp._optimize.moves.allowed import AllowedMoves
from trauma_exp._optimize.program.backend import Backend
from trauma_exp._optimize.program.branch_and_bound import start_of, write_tight
from trauma_exp._optimize.program.flows import value_and_driven
from trauma_exp._optimize.program.local_search import LocalSearch
from trauma_exp._optimize.program.program import Program
from trauma_exp._optimize.program.solve import TINY
from trauma_exp._optimize.program.tight import TightModel
from trauma_exp._problem.reach import GROUND
from trauma_exp._support.arrays import Ints

# What a flight is marked down by. The first lets the search cross between groups of tied plans;
# under the second it trades no patient for more ground.
_MARKDOWNS = 1e-2, 1e-5
_TIE = 1e-9  # of all patients


def prefer_ground(
    endless: Program, moves: AllowedMoves, layout: Ints, backend: Backend, rng: np.random.Generator
) -> Ints:
    """Return a layout that is no worse in a program `with_endless_helicopters`, and drives more."""
    settings, deadline = backend.settings, backend.deadline
    if deadline.passed() or (_marked_down(endless, 0.5).pair_set == GROUND).all():
        return layout
    for markdown in _MARKDOWNS if settings.accelerate and settings.search_steps != 0 else ():
        search = LocalSearch(_marked_down(endless, markdown), moves)
        found = search.improve(layout, settings.search_steps, np.inf, rng, deadline, markdown)
        layout = _better(endless, layout, found)
    program = _marked_down(endless, 0.5)
    is_asked_for = not settings.gap or not settings.accelerate or settings.search_steps == 0
    if (is_asked_for or len(program.pair_set) <= TINY) and not deadline.passed():
        layout = _better(endless, layout, _most_driven(endless, program, moves, layout, backend))
    return moves.filled(layout, rng)


def _marked_down(endless: Program, markdown: float) -> Program:
    return endless._replace(chance=endless.chance * (1 - markdown)).merged()


def _better(endless: Program, layout: Ints, other: Ints) -> Ints:
    tie = _TIE * endless.patients.sum()
    value, driven = np.subtract(value_and_driven(endless, other), value_and_driven(endless, layout))
    return other if value > tie or (value >= -tie and driven > tie) else layout


def _most_driven(
    endless: Program, halved: Program, moves: AllowedMoves, layout: Ints, backend: Backend
) -> Ints:
    """Maximize the ground patients in python-mip, with the objective held at the layout's."""
    tight, model = TightModel(halved, moves.limits, 0), backend.new_model()
    linear, driven = tight.linear, np.zeros(len(tight.linear.gain))
    driven[tight.driven] = linear.gain[tight.driven]
    value, least = 2 * linear.gain - driven, value_and_driven(endless, layout)[0] * (1 - _TIE)
    tight.linear = replace(
        linear,
        gain=driven,
        rows=sparse.vstack([linear.rows, sparse.csr_array(-value[None])], format="csr"),
        limit=np.append(linear.limit, -least),
    )
    variables = write_tight(model, tight)
    backend.write(model, "ground")
    tight.program = _marked_down(endless, _MARKDOWNS[-1])  # the same pairs, and flows that tie
    start, nodes = start_of(tight, variables, layout), backend.settings.node_limit
    found = backend.branch_and_bound(model, variables[: len(layout)], start, 0, nodes).layout
    return layout if found is None else found

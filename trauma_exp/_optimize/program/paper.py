"""This writes equations 1 to 9 in python-mip, as the paper prints them."""

from collections import defaultdict

import mip
import numpy as np
from mip import xsum

from trauma_exp._optimize.program.backend import add_layout
from trauma_exp._optimize.program.deadline import Deadline
from trauma_exp._optimize.program.program import Program
from trauma_exp._problem.limits import Limits
from trauma_exp._support.arrays import Floats, Ints


class PaperModel:
    def __init__(
        self, model: mip.Model, program: Program, limits: Limits, deadline: Deadline
    ) -> None:
        self.model, self.program, self.limits = model, program, limits
        f, q = program.patients.tolist(), limits.helicopter_budget
        c = np.minimum(program.capacity, np.ceil(sum(f))).tolist()
        # Weights of places need not be whole patients.
        patients = mip.INTEGER if all(n.is_integer() for n in f + c) else mip.CONTINUOUS

        self.layout = add_layout(model, limits)  # (8), (9)
        y, z = self.layout[: limits.centers], self.layout[limits.centers :]
        self.x: list[mip.Var] = []  # x^G and x^A
        self.levels: dict[tuple[int, int], tuple[mip.Var, mip.Var]] = {}

        objective, out_of, into = [], defaultdict(list), defaultdict(list)
        sure_value = program.pair_values(0 * limits.lower[limits.centers :]).tolist()
        pairs = zip(program.pair_region, program.pair_center, sure_value, strict=True)
        for pair, (i, j, value) in enumerate(pairs):
            deadline.check()
            self.x.append(x := model.add_var(var_type=patients))
            out_of[i].append(x)
            into[j].append(x)
            if value:  # by ground, or with endless helicopters
                objective.append(value * x)
                continue
            reach_set, ks = program.pair_set[pair], range(1, q + 1)
            chance = program.chance[reach_set].tolist()  # 1 − ρ^k
            x_k = {k: model.add_var(var_type=patients) for k in ks}
            u = {k: model.add_var(var_type=mip.BINARY) for k in ks}
            self.levels |= {(pair, k): (x_k[k], u[k]) for k in ks}
            objective += [chance[k] * x_k[k] for k in ks]
            model.add_constr(xsum(x_k.values()) == x)  # (6)
            if q:
                model.add_constr(xsum(u.values()) <= 1)  # (4)
                for k in ks:
                    model.add_constr(x_k[k] <= f[i] * u[k])  # (5)
                in_set = xsum(z[h] for h in np.flatnonzero(program.reach_sets[reach_set]))
                model.add_constr(xsum(k * u[k] for k in ks) <= in_set)  # (7)

        model.objective = mip.maximize(xsum(objective))  # (1)
        for i, flows in out_of.items():
            model.add_constr(xsum(flows) <= f[i])  # (2)
        for j, flows in into.items():
            model.add_constr(xsum(flows) <= c[j] * y[j])  # (3)

    def start_for(self, layout: Ints, pair_flow: Floats) -> list[tuple[mip.Var, float]]:
        program = self.program
        in_set = program.reach_sets @ layout[self.limits.centers :]
        start = list(
            zip(self.layout + self.x, [*layout.tolist(), *pair_flow.tolist()], strict=True)
        )
        beyond_today = np.maximum(layout - self.limits.today, 0)[self.limits.rows().extra_site]
        start += [(self.model.vars[v], n) for v, n in enumerate(beyond_today.tolist(), len(layout))]
        for pair in np.flatnonzero((pair_flow > 0) & ~program.is_sure).tolist():
            reach_set = program.pair_set[pair]
            x_k, u = self.levels[
                pair, int(program.chance[reach_set, : in_set[reach_set] + 1].argmax())
            ]
            start += [(x_k, float(pair_flow[pair])), (u, 1.0)]
        return start

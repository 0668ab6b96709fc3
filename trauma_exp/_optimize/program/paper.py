"""Equations 1 to 9 as the paper prints them, in python-mip."""

from collections import defaultdict

import mip
import numpy as np
from mip import xsum

from trauma_exp._optimize.annealing.moves import Choices
from trauma_exp._optimize.program.program import Program
from trauma_exp._support.arrays import Floats, Ints


class PaperModel:
    def __init__(self, model: mip.Model, program: Program, sites: Choices) -> None:
        self.program, self.sites = program, sites
        f, m, q = program.patients.tolist(), sites.center_budget, sites.helicopter_budget
        c = np.minimum(program.capacity, np.ceil(sum(f))).tolist()
        # Weights of places need not be whole patients.
        patients = mip.INTEGER if all(n.is_integer() for n in f + c) else mip.CONTINUOUS

        self.layout = [
            model.add_var(lb=lower, ub=upper, var_type=mip.INTEGER)
            for lower, upper in zip(sites.lower.tolist(), sites.upper.tolist(), strict=True)
        ]
        y, z = self.layout[: sites.centers], self.layout[sites.centers :]
        self.x = [model.add_var(var_type=patients) for _ in program.pair_center]  # x^G and x^A
        self.levels: dict[tuple[int, int], tuple[mip.Var, mip.Var]] = {}

        objective, out_of, into = [], defaultdict(list), defaultdict(list)
        pairs = zip(self.x, program.pair_region, program.pair_center, program.is_sure, strict=True)
        for pair, (x, i, j, on_ground) in enumerate(pairs):
            out_of[i].append(x)
            into[j].append(x)
            if on_ground:
                objective.append(x)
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
        model.add_constr(xsum(y) <= m)  # (8)
        if z:
            model.add_constr(xsum(z) <= q)  # (9)

    def start_for(self, layout: Ints, pair_flow: Floats) -> list[tuple[mip.Var, float]]:
        program = self.program
        in_set = program.reach_sets @ layout[self.sites.centers :]
        start = list(
            zip(self.layout + self.x, [*layout.tolist(), *pair_flow.tolist()], strict=True)
        )
        for pair in np.flatnonzero((pair_flow > 0) & ~program.is_sure).tolist():
            reach_set = program.pair_set[pair]
            x_k, u = self.levels[
                pair, int(program.chance[reach_set, : in_set[reach_set] + 1].argmax())
            ]
            start += [(x_k, float(pair_flow[pair])), (u, 1.0)]
        return start

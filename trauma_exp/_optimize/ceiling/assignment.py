"""This LP assigns patients to centers, with helicopters that are never busy."""

import numpy as np
from scipy import sparse

from trauma_exp._optimize.ceiling.classes import CallClasses
from trauma_exp._optimize.program.linear import LinearProgram
from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import Limits
from trauma_exp._problem.reach import owners_of
from trauma_exp._support.arrays import Floats, Ints


def assignment(instance: Instance, classes: CallClasses, days: Ints) -> LinearProgram:
    """Build the LP of a layout (y, z), with x_ij the share of class i's f_i patients sent to j.

        max  Σ f_i x_ij
        the rows of `Limits`
        Σ_j x_ij ≤ 1                                each patient once
        x_ij ≤ y_j                                  open centers only
        Σ_{i in g} f_i x_ij ≤ days_g c_j y_j        the beds of day group g, if they can fill

    The rows of a class are multiplied by its f_i, so that they count patients. The layout comes
    first among the variables, and x last, in the order of the classes' options.
    """
    options, patients, group = classes
    limits, centers = Limits.of(instance), len(instance.centers)
    of_plan = limits.rows()
    sites = of_plan.matrix.shape[1]
    of_pair, center = owners_of(options.indptr), options.indices
    f, pairs = patients[of_pair], np.arange(len(center))
    wards, ward = np.unique(group[of_pair] * centers + center, return_inverse=True)
    beds = days[wards // centers] * instance.capacity[wards % centers]
    fills = np.flatnonzero(np.bincount(ward, f) > beds)
    rows = sparse.block_array(
        [
            [sparse.coo_array(of_plan.matrix), None],
            [None, block(f, of_pair, pairs, (len(patients), len(f)))],
            [block(-f, pairs, center, (len(f), sites)), sparse.diags_array(f)],
            [
                block(
                    -beds[fills], np.arange(len(fills)), wards[fills] % centers, (len(fills), sites)
                ),
                block(f, ward, pairs, (len(wards), len(f)))[fills],
            ],
        ],
        format="csr",
    )
    weight = np.ones(rows.shape[0])
    weight[: len(of_plan.limit)] = patients.sum() / limits.center_budget / 2
    return LinearProgram(
        gain=np.append(np.zeros(sites), f),
        rows=rows,
        limit=np.concatenate([of_plan.limit, patients, np.zeros(len(f) + len(fills))]),
        lower=np.append(limits.lower, np.zeros(len(of_plan.extra_upper) + len(f))),
        upper=np.concatenate([limits.upper, of_plan.extra_upper, np.ones(len(f))]),
        row_weight=weight,
    )


def block(entries: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((entries, (rows, columns)), shape=shape)

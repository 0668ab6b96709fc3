"""These rules say when an instance's size calls for another method, or for another effort."""

import math

from trauma_exp._problem.instance import Instance
from trauma_exp._problem.limits import Limits

_MANY_SITES = 1000
_MANY_UNITS = 60  # centers and helicopters in a plan
_MANY_SITE_PAIRS = 1_000_000  # of a center and a heliport
_FEW_HELICOPTERS = 3  # at one heliport


def is_country(instance: Instance) -> bool:
    """Say whether there are very many sites, and either a large plan or many of both kinds."""
    centers, heliports, problem = len(instance.centers), len(instance.heliports), instance.problem
    is_large_plan = problem.centers + problem.helicopters >= _MANY_UNITS
    has_many_pairs = problem.helicopters > 0 and centers * heliports >= _MANY_SITE_PAIRS
    return centers + heliports >= _MANY_SITES and (is_large_plan or has_many_pairs)


def spare_helicopters(limits: Limits) -> int:
    """Count the helicopters that money could buy beyond a few at every heliport.

    They give a plan hardly any more choices, and so earn the local search no more steps.
    """
    a_few_each = _FEW_HELICOPTERS * (len(limits.lower) - limits.centers)
    spare = limits.helicopter_budget - max(a_few_each, int(limits.lower[limits.centers :].sum()))
    return max(0, spare) if math.isfinite(limits.money) else 0

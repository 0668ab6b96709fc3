"""Some instances are so large that the methods for a few hundred sites would do badly on them."""

from trauma_exp._problem.instance import Instance

_MANY_SITES = 1000
_MANY_UNITS = 60  # centers and helicopters in a plan
_MANY_SITE_PAIRS = 1_000_000  # of a center and a heliport


def is_country(instance: Instance) -> bool:
    """Say whether there are very many sites, and either a large plan or many of both kinds."""
    centers, heliports, problem = len(instance.centers), len(instance.heliports), instance.problem
    is_large_plan = problem.centers + problem.helicopters >= _MANY_UNITS
    has_many_pairs = problem.helicopters > 0 and centers * heliports >= _MANY_SITE_PAIRS
    return centers + heliports >= _MANY_SITES and (is_large_plan or has_many_pairs)

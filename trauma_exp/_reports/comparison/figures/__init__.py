"""The paper's figures, redrawn from our runs. Each gives None where the runs do not allow it."""

from collections.abc import Collection

from trauma_exp._reports.comparison.statistics import SeedSpread

R_LABEL = "r (% of calls)"


def in_percent(spreads: Collection[SeedSpread]) -> list[list[float]]:
    """Return the lowest values, the means and the highest values, as three lists."""
    return [[100 * getattr(spread, part) for spread in spreads] for part in ("min", "mean", "max")]

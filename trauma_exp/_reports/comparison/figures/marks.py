"""r on the axis of a figure."""

from collections.abc import Collection

from trauma_exp._reports.comparison.statistics import Spread

R_LABEL = "r (% of calls)"


def in_percent(spreads: Collection[Spread]) -> list[list[float]]:
    """The lowest values, the means, and the highest."""
    return [[100 * getattr(spread, part) for spread in spreads] for part in ("min", "mean", "max")]

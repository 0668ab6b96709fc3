"""The paper's figures, redrawn from our runs. Each gives None where the runs do not allow it."""

from collections.abc import Collection

from trauma_exp._reports.comparison.measure import Measure
from trauma_exp._reports.comparison.statistics import SeedSpread


def on_the_axis(spreads: Collection[SeedSpread], measure: Measure) -> list[list[float]]:
    """Return the worst values, the means and the best values, in the unit that is shown."""
    parts = "min", "mean", "max"
    return [[measure.scale * getattr(spread, part) for spread in spreads] for part in parts]

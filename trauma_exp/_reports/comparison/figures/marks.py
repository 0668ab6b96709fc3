"""How a series of r looks, in a panel and in the legend."""

from collections.abc import Collection
from typing import Any

from matplotlib.lines import Line2D

from trauma_exp._reports.comparison.statistics import Spread
from trauma_exp._reports.drawing.style import PALETTE

R_LABEL = "r (% of calls)"
MOST_SERIES = len(PALETTE)
_MARKERS = "osD^vPX*"  # so that series stay apart in gray print


def series_style(index: int) -> dict[str, Any]:
    return {"color": PALETTE[index], "marker": _MARKERS[index], "markersize": 5}


def in_percent(spreads: Collection[Spread]) -> list[list[float]]:
    """The lowest values, the means, and the highest."""
    return [[100 * getattr(spread, part) for spread in spreads] for part in ("min", "mean", "max")]


def key(label: str, **style: Any) -> Line2D:
    """An entry of the legend."""
    style.setdefault("linestyle", "none")
    return Line2D([], [], label=label, **style)

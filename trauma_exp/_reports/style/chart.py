"""A chart: a title, a legend, a grid of panels, and notes.

Everything is placed in inches, since a layout engine would take longer than the drawing.
"""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from trauma_exp._reports.style.colors import MUTED, PALETTE

LETTER_IN = 0.072  # a little over the mean width of a letter
_WIDTH_IN, _MARGIN_IN, _LEFT_IN, _COLUMN_GAP_IN = 9.0, 0.15, 0.7, 0.2
_LINE_IN, _LEGEND_LINE_IN, _PANEL_TITLE_IN = 0.16, 0.21, 0.34
_NOTE_LETTERS = 148
MOST_SERIES = len(PALETTE)
_MARKERS = "osD^vPX*"  # so that series stay apart in gray print


@dataclass(frozen=True)
class Panels:
    """How many panels a chart has, and the size of each."""

    count: int
    columns: int
    height_in: float
    foot_in: float  # under each, for its ticks and its label

    @property
    def rows(self) -> int:
        return math.ceil(self.count / self.columns)


@dataclass(frozen=True)
class Chart:
    name: str  # of its files
    title: str
    figure: Figure

    @property
    def axes(self) -> list[Axes]:
        return self.figure.axes


def series_style(index: int) -> dict[str, Any]:
    return {"color": PALETTE[index], "marker": _MARKERS[index], "markersize": 5}


def key(label: str, **style: Any) -> Line2D:
    """Return an entry of the legend."""
    style.setdefault("linestyle", "none")
    return Line2D([], [], label=label, **style)


def panel_width_in(columns: int) -> float:
    return (_WIDTH_IN - _LEFT_IN - _MARGIN_IN + _COLUMN_GAP_IN) / columns - _COLUMN_GAP_IN


def new_chart(
    name: str, title: str, *, y_label: str, keys: Sequence[Line2D], note: str, panels: Panels
) -> Chart:
    """Lay out a chart with empty panels, which share their y axis. Call it in `figure_style`."""
    lines = textwrap.wrap(note, _NOTE_LETTERS)
    legend_columns = _legend_columns(keys)
    head_in = 0.5 + _LEGEND_LINE_IN * math.ceil(len(keys) / legend_columns)
    row_in = _PANEL_TITLE_IN + panels.height_in + panels.foot_in
    height_in = head_in + panels.rows * row_in + _LINE_IN * len(lines) + _MARGIN_IN
    figure = Figure(figsize=(_WIDTH_IN, height_in))
    left = _MARGIN_IN / _WIDTH_IN
    figure.text(left, 1 - 0.32 / height_in, title, size=13, weight="bold")
    figure.text(left, 0.1 / height_in, "\n".join(lines), size=8, color=MUTED, va="bottom")
    figure.legend(
        handles=keys,
        loc="upper left",
        bbox_to_anchor=(left, 1 - 0.48 / height_in),
        ncols=legend_columns,
        borderpad=0,
        borderaxespad=0,
        handlelength=1.4,
        handletextpad=0.5,
    )
    _add_panels(figure, panels, head_in, row_in, y_label)
    return Chart(name, title, figure)


def name_panel(axes: Axes, name: str) -> None:
    width_in = axes.get_position().width * _WIDTH_IN
    fitting_size = 9 * width_in / (LETTER_IN * 1.1 * max(len(name), 1))
    # A given `y` spares matplotlib from measuring every tick to place the title.
    axes.set_title(name, loc="left", y=1, size=min(9.5, fitting_size), weight="bold")


def _legend_columns(keys: Sequence[Line2D]) -> int:
    """Return the most columns that fit. Matplotlib fills a legend column by column."""
    widths = [0.5 + LETTER_IN * len(str(key.get_label())) for key in keys]
    for rows in range(1, len(keys)):
        columns = [widths[first : first + rows] for first in range(0, len(keys), rows)]
        if sum(map(max, columns)) <= _WIDTH_IN - 2 * _MARGIN_IN:
            return len(columns)
    return 1


def _add_panels(figure: Figure, panels: Panels, top_in: float, row_in: float, label: str) -> None:
    height_in, width_in = figure.get_figheight(), panel_width_in(panels.columns)
    for index in range(panels.count):
        row, column = divmod(index, panels.columns)
        left = (_LEFT_IN + column * (width_in + _COLUMN_GAP_IN)) / _WIDTH_IN
        bottom = 1 - (top_in + (row + 1) * row_in - panels.foot_in) / height_in
        box = (left, bottom, width_in / _WIDTH_IN, panels.height_in / height_in)
        axes = figure.add_axes(box, sharey=figure.axes[0] if index else None, axisbelow=True)
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
        axes.tick_params(axis="y", left=False, labelleft=column == 0)
        axes.grid(axis="y", linewidth=0.6)
        axes.margins(y=0.08)
        axes.xaxis.set_label_coords(0.5, -0.26 / panels.height_in)
        axes.yaxis.set_label_coords(-0.4 / width_in, 0.5)
        if column == 0:
            axes.set_ylabel(label)

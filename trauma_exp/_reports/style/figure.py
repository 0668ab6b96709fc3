"""matplotlib's settings and fonts, for every figure."""

import logging
import warnings
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager

from trauma_exp._reports.style.colors import INK, MUTED, PALETTE, RULE
from trauma_exp._reports.style.fonts import LATIN, fonts_for

_SETTINGS = {
    "font.size": 9,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.prop_cycle": f"cycler(color={list(PALETTE)})",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": RULE,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}


@contextmanager
def figure_style(texts: Iterable[str] = ()) -> Iterator[None]:
    """Build and save a `matplotlib.figure.Figure` inside this. The caller's own matplotlib
    settings have no effect on it, and are as they were afterward.

    `texts` are the users' names that it may show, in any script.
    """
    defaults, fonts = matplotlib.rcParamsDefault, fonts_for(texts)
    settings: Any = {name: defaults[name] for name in defaults if name != "backend"} | _SETTINGS
    settings["font.family"] = [LATIN, *dict.fromkeys(font.name for font in fonts)]
    with matplotlib.rc_context(settings), _known(fonts), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not")
        yield


def png_data_uri(figure: Figure, dpi: int) -> str:
    """Return the figure as an address that holds the picture itself. Call it in `figure_style`."""
    png = BytesIO()
    figure.savefig(png, format="png", dpi=dpi)
    return f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"


@contextmanager
def _known(fonts: list[FontEntry]) -> Iterator[None]:
    fontManager.ttflist.extend(fonts)
    embedding = logging.getLogger("fontTools.subset")  # it lists the tables that a PDF leaves out
    level = embedding.level
    embedding.setLevel(logging.ERROR)
    try:
        yield
    finally:
        embedding.setLevel(level)
        for font in fonts:
            fontManager.ttflist.remove(font)

"""matplotlib's settings and fonts, for every figure."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager

from trauma_exp._reports.style.colors import INK, MUTED, PALETTE, RULE
from trauma_exp._reports.style.packaged import package_folder

_KOREAN = "trauma-exp Korean"  # a name of our own, so that it shadows no font of the user's
_SETTINGS = {
    "font.family": ["DejaVu Sans", _KOREAN],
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
def figure_style() -> Iterator[None]:
    """Build and save a `matplotlib.figure.Figure` inside this. The caller's own matplotlib
    settings have no effect on it, and are as they were afterward."""
    defaults = matplotlib.rcParamsDefault
    settings: Any = {name: defaults[name] for name in defaults if name != "backend"} | _SETTINGS
    with matplotlib.rc_context(settings), _korean_font(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not")
        yield


@contextmanager
def _korean_font() -> Iterator[None]:
    folder = package_folder("koreanize_matplotlib") / "fonts"
    fonts = [
        FontEntry(fname=str(folder / file), name=_KOREAN, weight=weight, size="scalable")
        for file, weight in (("NanumGothic.ttf", 400), ("NanumGothicBold.ttf", 700))
    ]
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

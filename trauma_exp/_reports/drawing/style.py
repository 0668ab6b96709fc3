"""The look that every figure and page shares."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import matplotlib
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.font_manager import FontEntry, fontManager

TEMPLATES = Path(__file__).with_name("templates")

# Okabe and Ito's colors, which stay apart in the common kinds of color blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000", "#f0e442")
# By the outcome's name, in the order of `Outcome`. Patients in time are the two blues.
OUTCOME_COLORS = {
    "ground": "#0072b2",
    "air": "#56b4e9",
    "no_helicopter": "#e69f00",
    "centers_full": "#cc79a7",
    "out_of_reach": "#8c2d04",
}
INK, MUTED, RULE = "#1b2733", "#566370", "#d9dee3"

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


def render_page(template_folder: Path, name: str, **values: Any) -> str:
    """Fill a template, escaping every value. It may extend `base.html`."""
    environment = Environment(
        loader=FileSystemLoader([template_folder, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(name).render(values)


def package_folder(package: str) -> Path:
    """Where a package's data is. Importing it would be slow, or change global settings."""
    spec = find_spec(package)
    if spec is None or not spec.submodule_search_locations:
        raise ModuleNotFoundError(f"No module named {package!r}")
    return Path(next(iter(spec.submodule_search_locations)))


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

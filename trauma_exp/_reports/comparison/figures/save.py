"""Drawing each figure that the runs allow, in each format."""

import logging
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.convergence import courses
from trauma_exp._reports.comparison.figures.by_budget import by_budget
from trauma_exp._reports.comparison.figures.by_iteration import by_iteration
from trauma_exp._reports.comparison.figures.by_method import by_method
from trauma_exp._reports.comparison.figures.sheet import Sheet
from trauma_exp._reports.drawing.style import figure_style
from trauma_exp._support.atomic import writing

_NAMES = ("figure2", "figure3", "figure4", "budgets")
_FORMATS = ("svg", "pdf", "png")
_DPI = 180


@dataclass(frozen=True)
class Picture:
    title: str
    data_uri: str


def save_figures(comparison: Comparison, folder: Path) -> Mapping[str, Picture]:
    """Returns what the page shows, by the figure's name."""
    folder.mkdir(exist_ok=True)
    # A figure from an earlier comparison in this folder would pass for one of this.
    for name, ending in product(_NAMES, _FORMATS):
        (folder / f"{name}.{ending}").unlink(missing_ok=True)
    # Embedding the Korean font in a PDF would list the font's unused tables on the terminal.
    logging.getLogger("fontTools.subset").setLevel(logging.ERROR)
    with figure_style():
        sheets = [by_iteration(comparison, course) for course in courses(comparison)]
        sheets += [by_method(comparison), by_budget(comparison)]
        return {sheet.name: _save(sheet, folder) for sheet in sheets if sheet}


def _save(sheet: Sheet, folder: Path) -> Picture:
    for ending in _FORMATS:
        with writing(folder / f"{sheet.name}.{ending}") as draft:
            sheet.figure.savefig(draft, dpi=_DPI)
    svg = b64encode((folder / f"{sheet.name}.svg").read_bytes()).decode()
    return Picture(sheet.title, f"data:image/svg+xml;base64,{svg}")

"""Drawing each figure that the runs allow, in each format."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path

from trauma_exp._reports.comparison.figures.by_budget import by_budget
from trauma_exp._reports.comparison.figures.by_iteration import by_iteration
from trauma_exp._reports.comparison.figures.by_method import by_method
from trauma_exp._reports.comparison.figures.profile import profile
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.picture import FORMATS, Picture, picture_of, save_chart

_NAMES = ("figure2", "figure3", "figure4", "budgets", "profile")


def save_figures(pooled: PooledRuns, folder: Path | None) -> Mapping[str, Picture]:
    """Return the pictures for the page by name, and write their files if there is a folder."""
    if folder:
        folder.mkdir(exist_ok=True)
        # A figure from an earlier comparison in this folder would pass for one of this.
        for name, ending in product(_NAMES, FORMATS):
            (folder / f"{name}.{ending}").unlink(missing_ok=True)
    labels = [f"{run.instance.label} {run.method.label}" for run in pooled.runs]
    with figure_style(labels):
        charts = [by_iteration(pooled, follows) for follows in ("r", "objective")]
        charts += [by_method(pooled), by_budget(pooled), profile(pooled)]
        return {c.name: save_chart(c, folder) if folder else picture_of(c) for c in charts if c}

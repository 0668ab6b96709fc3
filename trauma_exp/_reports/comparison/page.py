"""The content of `comparison.html`."""

import math
import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from urllib.parse import quote

from trauma_exp._reports.comparison import notes
from trauma_exp._reports.comparison.answer import answer, headline
from trauma_exp._reports.comparison.cases import as_typed
from trauma_exp._reports.comparison.convergence import iterative_methods
from trauma_exp._reports.comparison.grid import USUAL_CELL, grids
from trauma_exp._reports.comparison.groups import Group, winner
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Run
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.style.picture import Picture
from trauma_exp._reports.wording import gains

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_OPEN_ROWS, _HEADING_ROWS = 80, 2


def comparison_page(
    pooled: PooledRuns,
    pictures: Mapping[str, Picture],
    failures: Sequence[tuple[str, str]],
    command: str | None,
    folder: Path | None = None,
) -> str:
    """Fill the page. In a `folder` it names its files, and links to the runs' reports."""
    runs, setting = pooled.runs, pooled.cases[0].setting
    return render_page(
        _TEMPLATES,
        "comparison.html",
        pooled=pooled,
        headline=headline(pooled),
        answers={sample: answer(pooled, sample) for sample in pooled.samples},
        synthetic=list(dict.fromkeys(filter(None, (run.content["synthetic"] for run in runs)))),
        groups=sorted(pooled.groups, key=lambda group: group.is_case),
        open_groups=_open_groups(pooled),
        axis_start=_axis_start(pooled),
        grids=grids(pooled),
        usual_cell=USUAL_CELL,
        iterative_methods=iterative_methods(pooled),
        common_problem=as_typed(
            setting.problem, (k for k in setting.problem if k not in setting.varied)
        ),
        pictures=pictures,
        saved=folder is not None,
        link_to=partial(_link_to, folder),
        measures=list(dict.fromkeys(case.measure for case in pooled.cases)),
        failures=failures,
        command=command,
        notes=notes,
        gains=gains,
        winner_of=winner,
    )


def _link_to(folder: Path | None, run: Run) -> str | None:
    """Return the address of the run's report, relative to the page so that both may move."""
    if folder is None or not (report := run.content.get("report")):
        return None
    try:
        return quote(Path(os.path.relpath(report, folder.resolve())).as_posix())
    except ValueError:  # on Windows, it is on another drive
        return Path(report).as_uri()


def _open_groups(pooled: PooledRuns) -> Sequence[Group]:
    """Choose the tables that start unfolded: on a long page only the summaries, or none."""
    for groups in pooled.groups, pooled.summaries:
        if sum(_HEADING_ROWS + len(group.rows) for group in groups) <= _MOST_OPEN_ROWS:
            return groups
    return []


def _axis_start(pooled: PooledRuns) -> float:
    """Return where the tables' little scales start, which is the tenth below the lowest r."""
    scores = [run.score(sample) for run in pooled.runs for sample in pooled.samples]
    return min(math.floor(10 * min(score["r"] for score in scores if score)), 9) / 10

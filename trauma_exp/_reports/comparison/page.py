"""The content of `comparison.html`."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from trauma_exp._reports.comparison import wording
from trauma_exp._reports.comparison.answer import answer, headline
from trauma_exp._reports.comparison.comparison import Comparison
from trauma_exp._reports.comparison.convergence import courses
from trauma_exp._reports.comparison.grid import grids
from trauma_exp._reports.comparison.groups import Group
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.style.picture import Picture

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_OPEN_ROWS, _HEADING_ROWS = 80, 2


def comparison_page(
    comparison: Comparison,
    pictures: Mapping[str, Picture],
    failures: Sequence[tuple[str, str]],
    command: str | None,
) -> str:
    runs, setting = comparison.runs, comparison.cases[0].setting
    iterative = courses(comparison)
    return render_page(
        _TEMPLATES,
        "comparison.html",
        comparison=comparison,
        headline=headline(comparison),
        answers={sample: answer(comparison, sample) for sample in comparison.samples},
        synthetic=list(dict.fromkeys(filter(None, (run.content["synthetic"] for run in runs)))),
        groups=sorted(comparison.groups, key=lambda group: group.is_case),
        open_groups=_open_groups(comparison),
        axis_start=_axis_start(comparison),
        grids=grids(comparison),
        courses=iterative,
        totals=[course.total() for course in iterative],
        common_problem=[setting.typed(k) for k in setting.problem if k not in setting.varied],
        pictures=pictures,
        failures=failures,
        command=command,
        wording=wording,
    )


def _open_groups(comparison: Comparison) -> Sequence[Group]:
    """A long page starts with its tables folded: first the cases, then the summaries too."""
    for groups in comparison.groups, comparison.summaries:
        if sum(_HEADING_ROWS + len(group.rows) for group in groups) <= _MOST_OPEN_ROWS:
            return groups
    return []


def _axis_start(comparison: Comparison) -> float:
    """Where every table's little scale starts: the round tenth under the lowest r."""
    scores = [run.score(sample) for run in comparison.runs for sample in comparison.samples]
    return min(math.floor(10 * min(score["r"] for score in scores if score)), 9) / 10

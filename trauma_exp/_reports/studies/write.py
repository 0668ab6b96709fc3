"""Writing a study's files."""

import warnings
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from trauma_exp._methods.results.evaluation import trips_of
from trauma_exp._methods.studies.runner import Stage
from trauma_exp._problem.case import Case
from trauma_exp._problem.floors import unmet_floors
from trauma_exp._reports.drawing.map import map_data_uri
from trauma_exp._reports.drawing.symbols import OUTCOME_LABELS
from trauma_exp._reports.studies.briefing import Briefing
from trauma_exp._reports.studies.figure import draw_curve
from trauma_exp._reports.studies.table import study_table
from trauma_exp._reports.style.colors import OUTCOME_COLORS
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.style.picture import Picture, save_chart
from trauma_exp._reports.wording import gains
from trauma_exp._reports.wording.assumptions import world_assumptions
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._support.atomic import write_text
from trauma_exp._support.csv_writer import write_csv

TABLE_FILE, PAGE_FILE, FIGURE = "study.csv", "study.html", "study"
_TEMPLATES = Path(__file__).with_name("templates")
_FEW_DAYS = 14


def write_study(case: Case, briefing: Briefing, folder: Path, command: str, draw: bool) -> None:
    """Write the table and the page beside the folders of the runs. `draw` is for the map."""
    write_csv(folder / TABLE_FILE, study_table(briefing.stages))
    write_text(folder / PAGE_FILE, study_page(case, briefing, folder, command, draw))


def study_page(
    case: Case, briefing: Briefing, folder: Path, command: str = "", draw: bool = True
) -> str:
    """Draw the figure into the folder, and return the page. It names the files that are there."""
    stages = briefing.stages
    reports = {stage.run: f"{stage.run}/report.html" for stage in stages}
    return render_page(
        _TEMPLATES,
        "study.html",
        briefing=briefing,
        case=case,
        gains=gains,
        measured=measured_on(case),
        notices=notices(case, stages),
        picture=_picture(briefing, case, folder),
        map_uri=draw and briefing.mapped and map_data_uri(briefing.mapped.result),
        reports={run: link for run, link in reports.items() if (folder / link).exists()},
        outcomes=_outcomes(stages),
        colors=OUTCOME_COLORS,
        assumptions=world_assumptions(case.instance),
        command=command,
        saved=(folder / TABLE_FILE).exists(),
    )


def measured_on(case: Case) -> str:
    """Say which calls the quoted figures are of."""
    scored = case.holdout or case.instance
    size = f"{counted(len(scored.calls), 'patient')} on {counted(scored.days, 'day')}"
    if case.holdout is None:
        return f"Measured on the {size} that the plans were made for."
    planned = counted(case.instance.days, "other day")
    return f"Measured on {size} that were held out of the planning, which used {planned}."


def notices(case: Case, stages: Sequence[Stage]) -> list[str]:
    """List what a reader must know before quoting a figure."""
    found = []
    if case.holdout is None:
        found.append(
            "No days were held out, so the gains are likely to be smaller on other days. "
            "With a log of several days, add instance.holdout_share=0.3."
        )
    if case.instance.days < _FEW_DAYS:
        days = counted(case.instance.days, "day")
        found.append(f"The plans were made for only {days}, and may fit the luck of so few.")
    for stage in stages:
        evaluation = stage.result.in_sample.evaluation
        unmet = unmet_floors(evaluation.instance, stage.plan, trips_of(evaluation))
        found += [f"The plan of the step {stage.name} {miss}." for miss in islice(unmet, 1)]
    return found


def _outcomes(stages: Sequence[Stage]) -> dict[str, str]:
    """Return the labels of the outcomes that occur."""
    counts = [stage.quoted.counts for stage in stages]
    return {name: text for name, text in OUTCOME_LABELS.items() if any(c[name] for c in counts)}


def _picture(briefing: Briefing, case: Case, folder: Path) -> Picture | None:
    if briefing.curve is None:
        return None
    note = measured_on(case) + " The calls are synthetic." * bool(case.synthetic)
    try:
        with figure_style():
            return save_chart(draw_curve(FIGURE, briefing.curve, note), folder)
    except Exception as error:  # it must not cost the page
        warnings.warn(f"The study's figure could not be drawn: {error!r}", stacklevel=1)
        return None

"""Writing a study's files."""

import warnings
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd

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
from trauma_exp._reports.wording.headline import caution
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._reports.workbook import write_workbook
from trauma_exp._support.atomic import write_text
from trauma_exp._support.csv_writer import write_csv

TABLE_FILE, WORKBOOK_FILE, FIGURE = "study.csv", "study.xlsx", "study"
_TEMPLATES = Path(__file__).with_name("templates")
_FEW_DAYS = 14


def write_study(case: Case, briefing: Briefing, folder: Path, command: str, draw: bool) -> None:
    """Write the tables and the pages beside the folders of the runs. `draw` is for the map."""
    folder.mkdir(parents=True, exist_ok=True)
    tables = tables_in(briefing)
    for name, table in tables.items():
        write_csv(folder / f"{name}.csv", table)
    if len(tables) > 1:  # it travels without its folder, so it says what its figures are
        about = [f"{case.name}: {briefing.question}", briefing.headline, case.synthetic]
        about += [briefing.measured or measured_on(case), briefing.advice]
        sheets = tables | {"about": pd.DataFrame({"about": list(filter(None, about))})}
        write_workbook(folder / WORKBOOK_FILE, sheets)
    pages = study_pages(case, briefing, folder, command, draw)
    for name, text in {**briefing.files, **pages}.items():
        write_text(folder / name, text)


def tables_in(briefing: Briefing) -> dict[str, pd.DataFrame]:
    """Return the study's tables by their files' stems, with that of `study.csv` first."""
    return {"study": study_table(briefing.stages), **briefing.tables}


def study_pages(
    case: Case, briefing: Briefing, folder: Path, command: str = "", draw: bool = True
) -> dict[str, str]:
    """Draw the figures into the folder, and return the pages. They name the files that exist."""
    stages = briefing.stages
    reports = {stage.run: f"{stage.run}/report.html" for stage in stages}
    values: dict[str, Any] = {
        "briefing": briefing,
        "case": case,
        "gains": gains,
        "measured": briefing.measured or measured_on(case),
        "notices": notices(case, briefing),
        "picture": _picture(briefing, case, folder),
        "map_uri": draw and briefing.mapped and map_data_uri(briefing.mapped.result),
        "reports": {run: link for run, link in reports.items() if (folder / link).exists()},
        "outcomes": _outcomes(stages),
        "colors": OUTCOME_COLORS,
        "assumptions": world_assumptions(case.instance),
        "caution": caution(case.instance),
        "command": command,
        "saved": (folder / TABLE_FILE).exists(),
    }
    values |= briefing.values(folder, draw) if briefing.values else {}
    return {file: render_page(_TEMPLATES, page, **values) for file, page in briefing.pages.items()}


def measured_on(case: Case) -> str:
    """Say which calls the quoted figures are of."""
    scored = case.holdout or case.instance
    size = f"{counted(len(scored.calls), 'patient')} on {counted(scored.days, 'day')}"
    if case.holdout is None:
        return f"Measured on the {size} that the plans were made for."
    planned = counted(case.instance.days, "other day")
    return f"Measured on {size} that were held out of the planning, which used {planned}."


def notices(case: Case, briefing: Briefing) -> list[str]:
    """List what a reader must know before quoting a figure."""
    if briefing.notices is not None:
        return list(briefing.notices)
    found = []
    if case.holdout is None:
        found.append(
            "No days were held out, so the gains are likely to be smaller on other days. "
            "With a log of several days, add instance.holdout_share=0.3."
        )
    if case.instance.days < _FEW_DAYS:
        days = counted(case.instance.days, "day")
        found.append(f"The plans were made for only {days}, and may fit the luck of so few.")
    for stage in briefing.stages:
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

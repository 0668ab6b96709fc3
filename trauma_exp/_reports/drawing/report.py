"""report.html: one file that needs no other, and no network."""

import math
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.findings import exact_share
from trauma_exp._methods.results.result import Result, changes_of, gain_over
from trauma_exp._methods.results.score import Score
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.drawing.charts import convergence_chart, hours_chart
from trauma_exp._reports.drawing.report_map import TEMPLATES, map_values, report_map
from trauma_exp._reports.drawing.scene import scene_of
from trauma_exp._reports.drawing.symbols import OUTCOME_LABELS
from trauma_exp._reports.style.colors import OUTCOME_COLORS
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.wording import firmness, gains, headline, terms
from trauma_exp._reports.wording.assumptions import assumptions, when_it_flies
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._reports.wording.remarks import first_unmet, remarks
from trauma_exp._support.atomic import write_text

_MOST_REGIONS = 100
_STOP_REASONS = {
    "converged": "It stopped because the plan no longer changed.",
    "cycle": "It stopped because it came back to an earlier plan, so it did not converge.",
    "max_iterations": "It stopped at the limit on iterations, before it converged.",
    "steps_done": "It stopped after the steps it was given.",
    "done": "It ran to its end.",
}


def write_report(result: Result, target: Path, command: str | None) -> None:
    """Write the report. `command` repeats the run; a run made from Python has none."""
    score, scene = result.quoted, scene_of(result)
    figures = {
        "map": report_map(scene),
        "hours": hours_chart(score.evaluation),
        "convergence": convergence_chart(result),
    }
    page = render_page(
        TEMPLATES,
        "report.html",
        changes=changes_of(result),
        command=command,
        firmness=firmness,
        gain_over=gain_over,
        assumptions=assumptions(result),
        center_names=terms.names_of(result.case.instance.centers),
        stopped=_STOP_REASONS.get(result.stop_reason, f"It stopped with: {result.stop_reason}."),
        figures={name: figure for name, figure in figures.items() if figure},
        **map_values(scene, score.evaluation.instance),
        colors=OUTCOME_COLORS,
        labels=OUTCOME_LABELS,
        **answer_values(result),
        **_tables(score),
    )
    write_text(target, page)


def answer_values(result: Result) -> dict[str, Any]:
    """Return what the template of the first screen needs."""
    instance, today = result.case.instance, result.case.today
    return {
        "result": result,
        "score": result.quoted,
        "headline": headline,
        "terms": terms,
        "gains": gains,
        "when_it_flies": when_it_flies(instance, result.plan),
        "unmet": first_unmet(result.unmet),
        "exact": exact_share(result.in_sample.evaluation),
        "steps": changes_in_words(instance, today, result.plan) if today else [],
        "remarks": remarks(result),
    }


def _tables(score: Score) -> dict[str, Any]:
    evaluation, instance = score.evaluation, score.evaluation.instance
    regions = evaluation.by_region().assign(missed=lambda t: t["calls"] - t["ground"] - t["air"])
    if score.today:
        regions["gain"] = regions["r"] - score.today.by_region()["r"]
    centers = evaluation.by_center().assign(
        load=lambda t: t["patients_per_day"] / t["capacity_per_day"],
        is_limited=lambda t: t["capacity_per_day"] < math.inf,
    )
    heliports = evaluation.by_heliport().assign(
        hours=list(tables_of(instance).roster.hours), duty_hours=instance.duty_hours
    )
    by_load = centers[centers["open"]].sort_values(["load", "patients_per_day"], ascending=False)
    return {
        "regions": regions.nlargest(_MOST_REGIONS, "missed").to_dict("records"),
        "region_count": len(regions) if instance.calls.region else 0,
        "centers": by_load.to_dict("records"),
        "heliports": heliports.sort_values("busy_share", ascending=False).to_dict("records"),
        "has_hours": bool((instance.duty_hours < 24).any()),
    }

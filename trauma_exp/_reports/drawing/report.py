"""report.html: one file that needs no other, and no network."""

import math
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.observed import Agreement, agreement_of
from trauma_exp._methods.results.result import Result, changes_of, gain_over
from trauma_exp._methods.results.score import Score
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.drawing.charts import convergence_chart, hours_chart
from trauma_exp._reports.drawing.observed import observed_chart
from trauma_exp._reports.drawing.report_map import TEMPLATES, map_values, report_map
from trauma_exp._reports.drawing.scene import scene_of
from trauma_exp._reports.drawing.symbols import OUTCOME_LABELS
from trauma_exp._reports.style.colors import OUTCOME_COLORS
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.page import render_page
from trauma_exp._reports.style.picture import picture_of
from trauma_exp._reports.wording import (
    assumptions,
    firmness,
    gains,
    headline,
    observed,
    outcomes,
    remarks,
    terms,
)
from trauma_exp._reports.wording.changes import changes_in_words
from trauma_exp._support.atomic import write_text

_WORDING = assumptions, firmness, gains, headline, observed, outcomes, remarks, terms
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
    evaluation, scene = result.quoted.evaluation, scene_of(result)
    figures = {
        "map": report_map(scene),
        "hours": hours_chart(evaluation),
        "convergence": convergence_chart(result),
    }
    values = map_values(scene, evaluation.instance) | _tables(result.quoted)
    values["stopped"] = _STOP_REASONS.get(result.stop_reason)
    values["figures"] = {name: figure for name, figure in figures.items() if figure}
    if (agreement := _quoted_agreement(result)) and agreement.bands:
        note = "The calls are synthetic." * bool(result.case.synthetic)
        with figure_style():
            values["observed_picture"] = picture_of(observed_chart("observed", agreement, note))
    write_text(target, render_result(result, "report.html", command=command, **values))


def render_result(result: Result, template: str, **values: Any) -> str:
    """Fill one of the report's templates, which may call the functions of `wording`."""
    score, case = result.quoted, result.case
    values |= {"result": result, "case": case, "score": score, "evaluation": score.evaluation}
    values |= {"changes": changes_of(result)}
    values |= {"colors": OUTCOME_COLORS, "labels": OUTCOME_LABELS, "gain_over": gain_over}
    today, plan = case.today or result.plan, result.plan
    values["steps"] = changes_in_words(case.instance, today, plan, score.evaluation)
    values["agreement"] = _quoted_agreement(result)
    wording = {module.__name__.rpartition(".")[2]: module for module in _WORDING}
    return render_page(TEMPLATES, template, **wording, **values)


def _quoted_agreement(result: Result) -> Agreement | None:
    """Set the model against the held-out trips if any were observed, and else the others."""
    held = agreement_of(result.holdout.evaluation.instance) if result.holdout else None
    return held if held and held.bands else agreement_of(result.in_sample.evaluation.instance)


def _tables(score: Score) -> dict[str, Any]:
    evaluation, instance = score.evaluation, score.evaluation.instance
    regions = remarks.regions_in_time(evaluation).assign(
        missed=lambda t: t["calls"] - t["ground"] - t["air"]
    )
    if score.today:
        regions["gain"] = regions["r"] - remarks.regions_in_time(score.today)["r"]
    centers = evaluation.by_center().assign(
        external=instance.centers.external,
        name=terms.distinct_names(instance.centers),
        load=lambda t: t["patients_per_day"] / t["capacity_per_day"],
        is_limited=lambda t: t["capacity_per_day"] < math.inf,
    )
    heliports = evaluation.by_heliport().assign(
        external=instance.heliports.external,
        name=terms.distinct_names(instance.heliports),
        hours=list(tables_of(instance).roster.hours),
        duty_hours=instance.duty_hours,
    )
    by_load = centers[centers["open"]].sort_values(["load", "patients_per_day"], ascending=False)
    return {
        "regions": regions.nlargest(_MOST_REGIONS, "missed").to_dict("records"),
        "region_count": len(regions) if instance.calls.region else 0,
        "centers": by_load.to_dict("records"),
        "heliports": heliports.sort_values("busy_share", ascending=False).to_dict("records"),
        "has_hours": bool((instance.duty_hours < 24).any()),
    }

"""report.html: one file that needs no other, and no network."""

import math
from pathlib import Path
from typing import Any

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.result import Result, changes_of
from trauma_exp._reports.drawing import words
from trauma_exp._reports.drawing.assumptions import assumptions
from trauma_exp._reports.drawing.charts import convergence_chart, hours_chart
from trauma_exp._reports.drawing.report_map import MOST_DOTS, report_map
from trauma_exp._reports.drawing.scene import scene_of
from trauma_exp._reports.drawing.symbols import OUTCOME_LABELS
from trauma_exp._reports.style.colors import OUTCOME_COLORS
from trauma_exp._reports.style.packaged import package_folder
from trauma_exp._reports.style.page import render_page
from trauma_exp._support.atomic import write_text

_TEMPLATES = Path(__file__).with_name("templates")
_MOST_REGIONS = 100
_STOP_REASONS = {
    "converged": "It stopped because the plan no longer changed.",
    "cycle": "It stopped because it came back to an earlier plan, so it did not converge.",
    "max_iterations": "It stopped at the limit on iterations, before it converged.",
    "steps_done": "It stopped after the steps it was given.",
    "done": "It ran to its end.",
}


def write_report(result: Result, target: Path, command: str | None) -> None:
    """`command` repeats the run; a run made from Python has none."""
    score, scene = words.leading_score(result), scene_of(result)
    figures = {
        "map": report_map(scene),
        "hours": hours_chart(score.evaluation),
        "convergence": convergence_chart(result),
    }
    page = render_page(
        _TEMPLATES,
        "report.html",
        result=result,
        score=score,
        changes=changes_of(result),
        command=command,
        words=words,
        assumptions=assumptions(result),
        stopped=_STOP_REASONS.get(result.stop_reason, f"It stopped with: {result.stop_reason}."),
        figures={name: figure for name, figure in figures.items() if figure},
        dots=min(len(scene.dots), MOST_DOTS),
        colors=OUTCOME_COLORS,
        labels=OUTCOME_LABELS,
        plotly_js=(package_folder("plotly") / "package_data/plotly.min.js").read_text("utf-8"),
        **_tables(score.evaluation),
    )
    write_text(target, page)


def _tables(evaluation: Evaluation) -> dict[str, Any]:
    regions = evaluation.by_region().assign(missed=lambda t: t["calls"] - t["ground"] - t["air"])
    centers = evaluation.by_center().assign(
        load=lambda t: t["patients_per_day"] / t["capacity_per_day"],
        is_limited=lambda t: t["capacity_per_day"] < math.inf,
    )
    heliports = evaluation.by_heliport()
    by_load = centers.sort_values(["load", "patients_per_day"], ascending=False)
    return {
        "regions": regions.nlargest(_MOST_REGIONS, "missed").to_dict("records"),
        "region_count": len(regions) if evaluation.instance.calls.region else 0,
        "centers": by_load.to_dict("records"),
        "heliports": heliports.sort_values("busy_share", ascending=False).to_dict("records"),
    }

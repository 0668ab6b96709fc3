"""The report's charts, as plotly's JSON. Plain dicts spare a run the import of plotly."""

import html
import textwrap
from typing import Any

from trauma_exp._methods.results.evaluation import Evaluation
from trauma_exp._methods.results.result import Result
from trauma_exp._problem.instance import tables_of
from trauma_exp._reports.drawing.symbols import OUTCOME_LABELS
from trauma_exp._reports.style.colors import MUTED, OUTCOME_COLORS, PALETTE, RULE

Json = dict[str, Any]

_MOST_NAMED_STEPS = 6


def plain_text(text: str, letters_in_a_line: int = 40) -> str:
    """Escape users' text, which plotly would read as markup or math, and wrap it for a phone."""
    lines = textwrap.wrap(text, letters_in_a_line)
    return "<br>".join(html.escape(line, quote=False).replace("$", "&#36;") for line in lines)


def hours_chart(evaluation: Evaluation) -> Json:
    table = evaluation.by_hour()
    bars = [
        {
            "type": "bar",
            "name": label,
            "x": table["hour"].tolist(),
            "y": (table[name] / evaluation.instance.days).tolist(),
            "marker": {"color": OUTCOME_COLORS[name]},
            "hovertemplate": f"{label}: %{{y:,.2f}} a day<extra></extra>",
        }
        for name, label in OUTCOME_LABELS.items()
    ]
    layout = _layout("Hour of the call (local time)", "Patients a day, in that hour")
    layout["xaxis"] |= {"dtick": 4, "tick0": 0, "tickangle": 0, "ticksuffix": ":00"}
    return {"data": bars, "layout": layout | {"barmode": "stack", "bargap": 0.15}}


def convergence_chart(result: Result) -> Json | None:
    """Chart each plan on the way, with the program's figures; return None for fewer than two."""
    steps, instance = result.iterations, result.case.instance
    if len(steps) < 2:
        return None
    demand = places.weight.sum() if (places := tables_of(instance).places) else len(instance.calls)
    # The steps of a two-step method solve other models, whose figures count other things.
    solved = [step if step.busy is not None or not step.label else None for step in steps]
    objectives = [step.objective if step else None for step in solved]
    bounds = [step.bound if step else None for step in solved]
    lines = [
        _line("Simulated", [step.r for step in steps], 1, PALETTE[0], "solid"),
        _line("Program's estimate", objectives, demand, PALETTE[1], "dash"),
        _line("Program's bound", bounds, demand, MUTED, "dot"),
    ]
    layout = _layout("Iteration", "In time, of 100 patients")
    layout["xaxis"] |= {"dtick": 1 + len(steps) // 12, "tick0": 0}
    if len(steps) <= _MOST_NAMED_STEPS:
        names = [plain_text(step.label or str(number), 16) for number, step in enumerate(steps)]
        layout["xaxis"].update(tickmode="array", tickvals=[*range(len(steps))], ticktext=names)
    layout |= {"showlegend": True, "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"}}
    drawn = [line for line in lines if any(y is not None for y in line["y"])]
    return {"data": drawn, "layout": layout}


def _line(name: str, values: list[float | None], whole: float, color: str, dash: str) -> Json:
    return {
        "name": name,
        "y": [None if value is None else 100 * value / whole for value in values],
        "mode": "lines+markers",
        "line": {"color": color, "dash": dash},
        "hovertemplate": f"{name}: %{{y:.1f}} in 100<extra></extra>",
    }


def _layout(x_title: str, y_title: str) -> Json:
    axis = {"fixedrange": True, "automargin": True, "zeroline": False, "gridcolor": RULE}
    return {
        "xaxis": axis | {"title": {"text": x_title}, "showgrid": False},
        "yaxis": axis | {"title": {"text": y_title}},
        "margin": {"l": 50, "r": 8, "t": 8, "b": 44},
        "hovermode": "x unified",
    }

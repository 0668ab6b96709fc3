"""The performance profile: on how many cases each method is within so much of the best."""

from typing import Any

from matplotlib.axes import Axes

from trauma_exp._reports.comparison.groups import Group, ranked
from trauma_exp._reports.comparison.methods import ComparedMethod
from trauma_exp._reports.comparison.notes import provenance
from trauma_exp._reports.comparison.pooled import PooledRuns
from trauma_exp._reports.comparison.runs import Sample
from trauma_exp._reports.style.chart import Chart, Panels, key, name_panel, new_chart
from trauma_exp._reports.style.colors import PALETTE
from trauma_exp._reports.wording.phrases import counted

_DASHES = "-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))  # so that lines stay apart in gray print


def profile(pooled: PooledRuns) -> Chart | None:
    """Draw a line for each method, over the cases where it met another, however many they are."""
    contests = [case for case in pooled.cases if len(case.rows) > 1]
    if len(contests) < 2 or (measure := pooled.measure) != contests[0].measure:
        return None
    methods = [each for each in pooled.methods if any(each in case.rows for case in contests)]
    samples = [each for each in Sample if any(each in case.samples for case in contests)]
    unit = "case" if len({case.setting for case in contests}) > 1 else "instance"
    runs = [run for case in contests for run in case.runs]
    chart = new_chart(
        "profile",
        "How often each method is near the best",
        y_label=f"% of {unit}s",
        keys=[key(method.title, **_style(index)) for index, method in enumerate(methods)],
        note=f"The share of {unit}s on which a method's mean over its seeds is within that much of "
        f"the best method's; higher is better. A method that did not run on one is never within. "
        f"{provenance(pooled.shared, runs)}",
        panels=Panels(len(samples), len(samples), height_in=2.6, foot_in=0.55),
    )
    for axes, sample in zip(chart.axes, samples, strict=True):
        cases = [case for case in contests if sample in case.samples]
        name_panel(axes, f"{sample.value.capitalize()}, {counted(len(cases), unit)}")
        axes.set_xlabel(f"behind the best, in {measure.of_gaps}")
        _draw_steps(axes, methods, cases, sample, abs(measure.scale))
    return chart


def _style(index: int) -> dict[str, Any]:
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": _DASHES[index % len(_DASHES)]}


def _draw_steps(
    axes: Axes, methods: list[ComparedMethod], cases: list[Group], sample: Sample, scale: float
) -> None:
    gaps: dict[ComparedMethod, list[float]] = {method: [] for method in methods}
    for case in cases:
        means = ranked(case.rows.values(), sample)
        for row, mean in means.items():
            gaps[row.method].append(scale * round(max(means.values()) - mean, 12))
    end = 1.05 * max(gap for some in gaps.values() for gap in some) or 1
    for index, some in enumerate(gaps.values()):
        steps = [0, *sorted(some), end]
        shares = [100 * sum(gap <= step for gap in some) / len(cases) for step in steps]
        axes.step(steps, shares, where="post", linewidth=1.5, **_style(index))
    axes.set(xlim=(-0.01 * end, end), ylim=(-3, 103))

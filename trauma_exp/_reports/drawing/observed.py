"""The picture of observed trips beside modeled ones, for a run's report and for a calibration."""

from typing import Any

from trauma_exp._methods.results.observed import Agreement
from trauma_exp._reports.style.chart import Chart, Panels, key, name_panel, new_chart
from trauma_exp._reports.style.colors import INK, PALETTE

_OBSERVED: dict[str, Any] = {"color": INK, "marker": "o", "markersize": 5}
_MODELED: dict[str, Any] = {
    "color": PALETTE[1],
    "marker": "s",
    "markersize": 8,
    "fillstyle": "none",
}


def observed_chart(name: str, agreement: Agreement, note: str) -> Chart:
    """Draw a panel for each number of minutes, by distance. Call it inside `figure_style`."""
    by_minutes = list(zip(*agreement.bands, strict=True))
    chart = new_chart(
        name,
        "Trips that reach a hospital within so many minutes",
        y_label="% of trips",
        keys=[key("observed", **_OBSERVED), key("modeled", **_MODELED)],
        note=note,
        panels=Panels(len(by_minutes), 3 if len(by_minutes) == 3 else 2, 2.2, foot_in=0.55),
    )
    for axes, bands in zip(chart.axes, by_minutes, strict=True):
        name_panel(axes, f"Within {bands[0].within_min:g} minutes")
        for figure, style in ("modeled", _MODELED), ("observed", _OBSERVED):
            shares = [getattr(band, figure) for band in bands]
            percent = [float("nan") if share is None else 100 * share for share in shares]
            axes.plot([0], percent[:1], linestyle="none", **style)
            axes.plot(range(1, len(bands)), percent[1:], linewidth=1, **style)
        ticks = [band.distance.removesuffix(" km").replace(" to ", "–") for band in bands]
        axes.set_xticks(range(len(bands)), [tick.replace("over ", ">") for tick in ticks], size=8)
        axes.axvspan(-0.5, 0.5, color="#f4f6f8", linewidth=0, zorder=0)
        axes.set(xlim=(-0.5, len(bands) - 0.5), ylim=(-4, 104), xlabel="km to the hospital")
    return chart

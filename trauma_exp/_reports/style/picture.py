"""A chart as files, and as a page shows it."""

from base64 import b64encode
from dataclasses import dataclass
from pathlib import Path

from trauma_exp._reports.style.chart import Chart
from trauma_exp._support.atomic import writing

FORMATS = ("svg", "pdf", "png")
_DPI = 180


@dataclass(frozen=True)
class Picture:
    title: str
    data_uri: str


def save_chart(chart: Chart, folder: Path) -> Picture:
    """Write the chart in each format, and return it for a page. Call it in `figure_style`."""
    for ending in FORMATS:
        with writing(folder / f"{chart.name}.{ending}") as draft:
            chart.figure.savefig(draft, dpi=_DPI)
    svg = b64encode((folder / f"{chart.name}.svg").read_bytes()).decode()
    return Picture(chart.title, f"data:image/svg+xml;base64,{svg}")

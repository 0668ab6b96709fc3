"""A chart as files, and as a page shows it."""

from base64 import b64decode, b64encode
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from matplotlib.transforms import Bbox

from trauma_exp._reports.style.chart import Chart
from trauma_exp._support.atomic import writing

FORMATS = ("svg", "pdf", "png")
_DPI = 180
_CLEAR_IN = 0.08  # of the space between the title and the legend


@dataclass(frozen=True)
class Picture:
    title: str
    data_uri: str


def picture_of(chart: Chart) -> Picture:
    """Return the chart as a page shows it. Call it in `figure_style`."""
    chart.figure.savefig(svg := BytesIO(), format="svg")
    return Picture(chart.title, f"data:image/svg+xml;base64,{b64encode(svg.getvalue()).decode()}")


def save_chart(chart: Chart, folder: Path) -> Picture:
    """Write the chart in each format, and return it for a page. Call it in `figure_style`.

    The PDF is for a paper, which sets its own caption, so it has no title.
    """
    picture, title = picture_of(chart), chart.figure.texts[0]
    width_in, height_in = chart.figure.get_size_inches()
    with writing(folder / f"{chart.name}.svg") as draft:
        draft.write_bytes(b64decode(picture.data_uri.partition(",")[2]))
    with writing(folder / f"{chart.name}.png") as draft:
        chart.figure.savefig(draft, dpi=_DPI)
    title.set_visible(False)
    with writing(folder / f"{chart.name}.pdf") as draft:
        below_title = Bbox([[0, 0], [width_in, title.get_position()[1] * height_in - _CLEAR_IN]])
        chart.figure.savefig(draft, bbox_inches=below_title)
    title.set_visible(True)
    return picture

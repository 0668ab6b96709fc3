"""The report's map, as plotly's JSON. Its traces are cartesian, since the geographic ones fetch."""

import math
import zlib
from pathlib import Path

import numpy as np

from trauma_exp._problem.instance import Instance
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.areas import Area
from trauma_exp._reports.drawing.charts import Json, plain_text
from trauma_exp._reports.drawing.scene import Scene, Site, map_notes
from trauma_exp._reports.drawing.sheet import Sheet
from trauma_exp._reports.drawing.symbols import Symbol
from trauma_exp._reports.style.colors import INK, MUTED, OUTCOME_COLORS
from trauma_exp._reports.style.packaged import package_folder
from trauma_exp._reports.wording.phrases import counted
from trauma_exp._support.arrays import Floats

TEMPLATES = Path(__file__).with_name("templates")
_MOST_DOTS = 5000  # a browser pans no more of them smoothly without WebGL
_SAME_SPOT = 1 / 500  # of the sheet
_MOST_IN_A_HOVER = 4
_PIXELS_IN_A_POINT = 1.7  # larger than in print, to be easy to point at


def map_values(scene: Scene, instance: Instance) -> Json:
    """Return what a page needs to include `map.html` and to run `map.js`."""
    return {
        "planar": instance.planar,
        "map_notes": map_notes(scene, instance, min(len(scene.dots), _MOST_DOTS)),
        "plotly_js": (package_folder("plotly") / "package_data/plotly.min.js").read_text("utf-8"),
    }


def report_map(scene: Scene) -> Json:
    """Return the whole map. A trace with `meta` has a switch in the legend, as that describes."""
    return {
        "data": [*_land(scene), *plan_traces(scene)],
        "layout": _layout(scene.sheet, scene.land.background),
    }


def plan_traces(scene: Scene) -> list[Json]:
    """Return the traces that another plan would change. Each has a `meta`."""
    under = [_area(area, scene.sheet) for area in scene.areas if area.opacity]
    over = [_area(area, scene.sheet) for area in scene.areas if not area.opacity]
    sites = [_sites(scene, symbol) for symbol in symbols.SYMBOLS if scene.sites_of(symbol)]
    return [*under, *_calls(scene), *over, *sites]


def _layout(sheet: Sheet, background: str) -> Json:
    x, y = (
        {"range": [low, high], "visible": sheet.planar, "title": {"text": f"{name} (km)"}}
        | {"zeroline": False, "automargin": True}
        for name, low, high in zip("xy", sheet.low, sheet.high, strict=True)
    )
    return {
        "xaxis": x,
        "yaxis": y | {"scaleanchor": "x"},
        "plot_bgcolor": "white" if sheet.planar else background,
        "margin": dict.fromkeys("lrtb", 0),
        "modebar": {"color": MUTED, "activecolor": INK, "bgcolor": "white"},
        "dragmode": "pan",
        "hovermode": "closest",
    }


def _land(scene: Scene) -> list[Json]:
    land, sheet = scene.land, scene.sheet
    return [
        _lines(land.rings, sheet, symbols.LAND, 0) | {"fill": "toself", "fillcolor": symbols.LAND},
        _lines(land.coasts, sheet, symbols.COAST, 0.7),
        _lines(land.state_lines, sheet, symbols.BORDER, 0.7),
        _lines(land.borders, sheet, symbols.BORDER, 1.3),
    ]


def _area(area: Area, sheet: Sheet) -> Json:
    label, rings, color, opacity = area
    fill = {"fill": "toself", "fillcolor": f"{color}{round(255 * opacity):02x}"} if opacity else {}
    switch = _switch("reach", label, "▧" if opacity else "◯", color)
    return _lines(rings, sheet, color, 0.9) | fill | switch


def _calls(scene: Scene) -> list[Json]:
    dots, outcome = scene.dots[:_MOST_DOTS], scene.outcome[:_MOST_DOTS]
    size = float(np.clip(30 / len(dots) ** 0.25, 3.5, 8))
    traces = [
        _xy(dots[outcome == code], scene.sheet)
        | {"mode": "markers", "marker": {"color": color, "size": size}, "hoverinfo": "skip"}
        | _switch("calls", symbols.OUTCOME_LABELS[name], "●", color)
        for code, (name, color) in enumerate(OUTCOME_COLORS.items())
    ]
    return [trace for trace in traces if trace["x"]]


def _sites(scene: Scene, symbol: Symbol) -> Json:
    sites, edge = scene.sites_of(symbol), {"color": symbol.edge, "width": 1}
    size = scene.size_pt(symbol) * _PIXELS_IN_A_POINT
    color = symbol.edge if symbol in symbols.UNUSED else symbol.fill
    return {
        **_xy(np.array([site.point for site in sites]), scene.sheet),
        **_switch("sites", symbol.label, symbol.glyph, color),
        "mode": "markers+text",
        "marker": {"symbol": symbol.shape, "color": symbol.fill, "size": size, "line": edge},
        "text": [f"×{site.helicopters}" if site.helicopters else "" for site in sites],
        "textposition": "top center",
        "textfont": {"weight": "bold", "shadow": ", ".join(["0 0 3px white"] * 4)},
        "hovertext": _hovers(sites, scene),
        "hoverinfo": "text",
    }


def _hovers(sites: list[Site], scene: Scene) -> list[str]:
    """Label each site with the others on its spot too, or a hospital would hide its heliport."""
    points = np.array([site.point for site in scene.sites])
    near_km, hovers = scene.sheet.size_km.max() * _SAME_SPOT, []
    for site in sites:
        near = np.flatnonzero(np.abs(points - site.point).max(axis=1) <= near_km)
        others = [scene.sites[index] for index in near if scene.sites[index] is not site]
        hovers.append("<br>".join(map(_about, [site, *others][:_MOST_IN_A_HOVER])))
    return hovers


def _about(site: Site) -> str:
    owner = "A neighbor's heliport" if site.symbol is symbols.EXTERNAL_HELIPORT else "Heliport"
    role = f"{owner} with {counted(site.helicopters, 'helicopter')}"
    return f"<b>{plain_text(site.name)}</b><br>{role if site.helicopters else site.symbol.label}"


def _switch(group: str, label: str, glyph: str, color: str) -> Json:
    meta = {"group": group, "label": label, "glyph": glyph, "color": color}
    # With no id of its own, a redrawn trace takes over another's markers and loses its labels.
    return {"meta": meta, "uid": f"{zlib.crc32(label.encode()):08x}"}


def _lines(lines: list[Floats], sheet: Sheet, color: str, width: float) -> Json:
    gap = np.full((1, 2), np.nan)
    joined = np.vstack([gap, *(part for line in lines for part in (line, gap))])
    line = {"color": color, "width": width}
    return _xy(joined, sheet) | {"mode": "lines", "line": line, "hoverinfo": "skip"}


def _xy(points: Floats, sheet: Sheet) -> Json:
    """Return the points as plotly's x and y, with no more digits than a close zoom can show."""
    x, y = points.round(4 - math.floor(math.log10(sheet.size_km.max()))).T.tolist()
    return {
        axis: [None if math.isnan(km) else km for km in kms] for axis, kms in (("x", x), ("y", y))
    }

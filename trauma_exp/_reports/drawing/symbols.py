"""What each thing on a map looks like and is called, in map.png and in the report alike."""

from typing import NamedTuple

from trauma_exp._reports.style.colors import INK, MUTED

SEA, LAND, COAST, BORDER = "#e4edf3", "#fdfcf8", "#a9b8c3", "#8a8f96"
AIR, NIGHT, AIR_OPACITY = "#009e73", "#5d3a9b", 0.11
ROAD, ROAD_OPACITY = "#1b4f72", 0.16
CLEAR = "#ffffff00"  # a place that is its own candidate must show the color of its calls

OUTCOME_LABELS = {
    "ground": "In time, by ground",
    "air": "In time, by air",
    "no_helicopter": "Missed: helicopters busy",
    "centers_full": "Missed: centers full",
    "out_of_reach": "Missed: out of reach",
    "not_flying": "Missed: not flying then",
}


class Symbol(NamedTuple):
    label: str
    fill: str
    edge: str
    size_pt: float
    marker: str  # matplotlib's name of the shape
    shape: str  # plotly's
    glyph: str  # the nearest character


UNUSED_HELIPORT = Symbol("Heliport, not used", CLEAR, MUTED, 5.5, "^", "triangle-up", "△")
UNUSED_CENTER = Symbol("Candidate center, not used", CLEAR, MUTED, 4.5, "s", "square", "□")
CLOSED_CENTER = Symbol("Open today, not in the plan", MUTED, "white", 8, "X", "x", "✖")
HELIPORT = Symbol("Heliport with helicopters", "#f0e442", INK, 13, "^", "triangle-up", "▲")
OPEN_CENTER = Symbol("Open center", INK, "white", 7, "s", "square", "■")
NEW_CENTER = Symbol("New center", "#00694c", "white", 7, "D", "diamond", "◆")
EXTERNAL_HELIPORT = Symbol(
    "A neighbor's helicopters", "#c9b8e8", NIGHT, 10, "^", "triangle-up", "▲"
)
EXTERNAL_CENTER = Symbol("A neighbor's center", "#8e72c4", "white", 6.5, "s", "square", "■")

# From the bottom up. A hospital's own heliport is larger than it, and shows from beneath.
UNUSED = UNUSED_HELIPORT, UNUSED_CENTER
USED = CLOSED_CENTER, EXTERNAL_HELIPORT, HELIPORT, EXTERNAL_CENTER, OPEN_CENTER, NEW_CENTER
SYMBOLS = *UNUSED, *USED

"""Text on a figure, measured so that it fits. Lengths are in points."""

import textwrap

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

DPI = 150
_LONGEST_TEXT = 400  # characters; more never fit


def width_pt(text: str, size: float, weight: str = "normal") -> float:
    font = FontProperties(size=size, weight=weight)
    return RendererAgg(1, 1, DPI).get_text_width_height_descent(text, font, False)[0] * 72 / DPI


def wrapped(text: str, size: float, room_pt: float, most_lines: int = 2) -> list[str]:
    """Break text into lines that fit the room. What is left over becomes an ellipsis."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text[:_LONGEST_TEXT]).split())
    lines = [text]
    while (widest := max(width_pt(line, size) for line in lines)) > room_pt:
        longest = max(map(len, lines))
        letters = min(longest - 1, int(longest * room_pt / widest))
        lines = textwrap.wrap(text, letters)
        if len(lines) > most_lines:
            lines[most_lines - 1 :] = [lines[most_lines - 1][: letters - 1] + "…"]
    return lines

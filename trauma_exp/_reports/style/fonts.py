"""Fonts for users' names: those we bring, and the system's for the letters that ours lack."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontEntry, FontProperties, findfont, findSystemFonts
from matplotlib.ft2font import FT2Font

from trauma_exp._reports.style.packaged import package_folder

LATIN = "DejaVu Sans"
_KOREAN = "trauma-exp Korean"  # names of our own, so that they shadow no font of the user's
_NORMAL, _BOLD = 400, 700


def fonts_for(texts: Iterable[str]) -> list[FontEntry]:
    """Return the fonts to try after `LATIN`. The system is searched only if a letter needs it."""
    folder = package_folder("koreanize_matplotlib") / "fonts"
    korean = str(folder / "NanumGothic.ttf")
    latin = str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"))
    missing = _missing_from(korean, _missing_from(latin, _letters("".join(texts))))
    # The system's come first, or a Japanese name would be half in the Korean font.
    files = [(f"trauma-exp {Path(file).stem}", file, file) for file in _system_files_for(missing)]
    files.append((_KOREAN, korean, str(folder / "NanumGothicBold.ttf")))
    return [
        FontEntry(fname=file, name=name, weight=weight, size="scalable")
        for name, normal, bold in files
        for file, weight in ((normal, _NORMAL), (bold, _BOLD))
    ]


def can_draw(text: str) -> bool:
    """Say whether the fonts in force have every letter, so that none would be a box."""
    missing = _letters(text)
    for family in matplotlib.rcParams["font.family"]:
        missing = _missing_from(findfont(FontProperties(family=[family])), missing)
    return not missing


def _letters(text: str) -> set[str]:
    return {letter for letter in set(text) if letter.isprintable() and not letter.isspace()}


def _missing_from(file: str, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not _font(file).get_char_index(ord(letter))}


@cache
def _font(file: str) -> FT2Font:
    return FT2Font(file)


def _system_files_for(letters: set[str]) -> Iterator[str]:
    """Yield few fonts that have these letters between them: each time, the one with the most."""
    useful = dict(_letters_by_system_font(letters)) if letters else {}
    while useful := {file: has & letters for file, has in useful.items() if has & letters}:
        best = max(useful, key=lambda file: len(useful[file]))
        letters = letters - useful[best]
        yield best


def _letters_by_system_font(letters: set[str]) -> list[tuple[str, set[str]]]:
    """Return each system font with those of the letters that it has, the plainest first.

    matplotlib's own list is no use: it never learns of a font that is installed later.
    """
    ranked = []
    for file in findSystemFonts():
        with suppress(OSError, RuntimeError):  # a damaged file
            font = FT2Font(file)
            name = font.family_name.replace(" ", "").lower()
            # A "last resort" has a box for every letter, and bitmaps come in one size only.
            if font.scalable and "lastresort" not in name and "emoji" not in name:
                has = {letter for letter in letters if font.get_char_index(ord(letter))}
                is_plain = font.style_name in ("Regular", "Book", "Medium", "Normal")
                ranked.append((not is_plain, "sans" not in name, file, has))
    return [(file, has) for *_, file, has in sorted(ranked, key=lambda row: row[:3])]

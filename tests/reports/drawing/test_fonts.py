"""A name in any script is drawn with a font that has it, or gives way to the id. Never boxes."""

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from tests.reports.drawing.cases import CENTERS, calls_at, instance_of, result_of
from tests.reports.drawing.test_map import texts_of
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.lettering import width_pt

NAMES = "北京协和医院", "東京医療センター", "โรงพยาบาลศิริราช"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Gives a system with no fonts but a damaged one a font whose letters are 2 em wide."""
    (tmp_path / "damaged.ttf").write_text("no font")
    monkeypatch.setattr(
        "trauma_exp._reports.style.fonts.findSystemFonts", lambda: [*map(str, tmp_path.iterdir())]
    )

    def install(family, letters):
        font, glyphs = FontBuilder(1000), [".notdef", "wide"]
        font.setupGlyphOrder(glyphs)
        font.setupCharacterMap(dict.fromkeys(map(ord, letters), "wide"))
        pen = TTGlyphPen(None)
        pen.moveTo((0, 0)), pen.lineTo((0, 700)), pen.lineTo((2000, 0)), pen.closePath()
        font.setupGlyf(dict.fromkeys(glyphs, pen.glyph()))
        font.setupHorizontalMetrics(dict.fromkeys(glyphs, (2000, 0)))
        font.setupHorizontalHeader(ascent=800, descent=-200)
        font.setupNameTable({"familyName": family, "styleName": "Regular"})
        font.setupOS2()
        font.setupPost()
        font.save(tmp_path / f"{tmp_path.name} {family}.ttf")

    return install


def key_of(names):
    return texts_of(result_of(instance_of(calls_at(CENTERS), names=names), name=names[0]))


def test_the_systems_fonts_write_what_ours_cannot(install):
    install("Han", NAMES[0] + NAMES[1])
    install("Thai", NAMES[2])
    texts = key_of(NAMES)
    assert set(NAMES) <= set(texts)
    assert "Missing letters" not in texts
    with figure_style(NAMES):
        assert width_pt("医院", 10) == pytest.approx(40, abs=1.5)


def test_with_no_such_font_the_id_stands_in_and_the_map_says_why(install):
    install("Thai", NAMES[2])
    install("Last Resort", "".join(NAMES))
    texts = key_of(NAMES)
    assert {"c0", "c1", NAMES[2], "Missing letters"} <= set(texts)
    assert not any(NAMES[0] in text or NAMES[1] in text for text in texts)

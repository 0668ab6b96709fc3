"""map.png says what it should, legibly."""

import subprocess
import sys
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.font_manager import fontManager
from matplotlib.image import imread
from matplotlib.text import Text

import trauma_exp as te
from tests.reports.drawing import cases
from tests.reports.drawing.cases import calls_at, instance_of, result_of, scattered
from trauma_exp._problem.simulation.trips import Outcome
from trauma_exp._reports.drawing.map import map_figure, names_on_map, write_map
from trauma_exp._reports.style.colors import OUTCOME_COLORS
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.style.lettering import width_pt, wrapped

SEOUL = np.array([[37.55, 127.0]])


def text_boxes(result):
    """Every text on the map with its box in pixels, and the figure's own box."""
    with figure_style(names_on_map(result)):
        figure = map_figure(result)
        FigureCanvasAgg(figure).draw()
        texts = [text for text in figure.findobj(Text) if text.get_text() and text.get_visible()]
        boxes = [(t.get_text(), (t.get_bbox_patch() or t).get_window_extent()) for t in texts]
    return boxes, figure.bbox


def texts_of(result):
    return [text for text, _ in text_boxes(result)[0]]


def test_the_map_names_its_sites_as_typed_and_leads_with_held_out_days():
    result = cases.full_result()
    texts = texts_of(result)
    assert {cases.MARKUP, cases.KOREAN, "A×2", "B×1", "The calls are made up."} <= set(texts)
    assert {"In reach by air (120 km flight)", "In reach by ground (30 km)", "100 km"} <= set(texts)
    assert any(text.startswith("New: </script>") for text in texts)
    assert any("300 patients on 3 held-out days (2020-02-01" in text for text in texts)
    assert f"In time, by air, {result.holdout.evaluation.counts['air'] / 3:.1f}%" in texts


def test_the_file_shows_each_outcome_and_leaves_matplotlib_as_it_was(tmp_path, caplog, recwarn):
    with matplotlib.rc_context({"text.usetex": True, "savefig.dpi": 10}):
        before = dict(matplotlib.rcParams.copy()), list(fontManager.ttflist)
        write_map(cases.full_result(), tmp_path / "map.png")
        assert (dict(matplotlib.rcParams.copy()), fontManager.ttflist) == before
    assert [file.name for file in tmp_path.iterdir()] == ["map.png"]
    assert not caplog.records
    assert not recwarn.list
    above_the_legend = imread(tmp_path / "map.png")[:-250, :, :3]
    for outcome in "ground", "air", "out_of_reach":
        is_outcome = (np.abs(above_the_legend - to_rgb(OUTCOME_COLORS[outcome])) < 0.01).all(axis=2)
        assert is_outcome.sum() > 100


def test_colors_are_in_the_order_of_the_outcomes():
    assert list(OUTCOME_COLORS) == [outcome.name for outcome in Outcome]


def test_labels_of_a_crowded_city_neither_overlap_nor_leave_the_page():
    centers = np.vstack([scattered(SEOUL, 0.08, 9), [[33.4, 126.5]]])
    names = [f"{n} " + "UNIVERSITY MEMORIAL HOSPITAL 권역외상센터 " * n for n in range(10)]
    instance = instance_of(calls_at(scattered(centers, 0.2)), centers, centers[:4], names=names)
    plan = te.Plan(instance.centers.ids, dict.fromkeys(instance.heliports.ids, 12))
    boxes, page = text_boxes(result_of(instance, plan, name="long " * 80))
    texts = [text for text, _ in boxes]
    assert all(texts.count(tag) == 2 for tag in [*map(str, range(1, 11)), "A×12", "D×12"])
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert all(page.contains(*box.min) and page.contains(*box.max) for _, box in boxes)


def test_the_key_of_380_centers_says_what_it_leaves_out():
    centers = scattered(cases.CENTERS, 0.5, 380)
    instance = instance_of(calls_at(cases.CENTERS), centers)
    texts = texts_of(result_of(instance, te.Plan(instance.centers.ids, {"h0": 1})))
    assert "and 354 more, named in report.html" in texts


def test_one_planar_call_with_no_heliports_gets_plain_axes():
    instance = instance_of(calls_at([[510, 20]]), [[500, 20]], [], planar=True)
    texts = texts_of(result_of(instance, te.Plan(["c0"])))
    assert {"x (km)", "y (km)", "500", "Each dot is a patient."} <= set(texts)
    assert not any("by air (" in text for text in texts)


def test_korean_letters_are_drawn_from_a_font_that_has_them():
    with figure_style():
        # A missing letter is a box of the same width for any script.
        assert width_pt("서울", 20) != width_pt("กข", 20)


@pytest.mark.parametrize("text", ["W" * 5000, "서" * 90, "a\nb\tc " * 40])
def test_any_long_text_is_cut_to_fit(text):
    with figure_style():
        lines = wrapped(text, 9, 200)
        assert len(lines) == 2
        assert lines[1].endswith("…")
        assert all(width_pt(line, 9) <= 200 for line in lines)


def test_drawing_imports_nothing_slow_or_global():
    code = "import sys; from trauma_exp._reports.drawing import map, report; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib.pyplot", "plotly", "koreanize_matplotlib"} & set(modules)

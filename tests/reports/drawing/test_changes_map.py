"""Today's network on the maps: the neighbors' sites, and before beside after."""

from dataclasses import replace

import numpy as np

import trauma_exp as te
from tests.reports.drawing.cases import calls_at, instance_of, result_of
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._reports.drawing import symbols
from trauma_exp._reports.drawing.changes_map import changes_figure
from trauma_exp._reports.drawing.scene import scene_of
from trauma_exp._reports.style.figure import figure_style
from trauma_exp._reports.wording.remarks import remarks
from trauma_exp._reports.wording.terms import plan_size

TOWNS = np.array([[0.0, 0], [200, 0], [400, 0], [600, 0]])


def test_the_steps_are_numbered_and_the_patients_who_gain_or_lose_stand_apart():
    instance = instance_of(calls_at(TOWNS[[0, 1, 1, 2, 2, 2, 3]]), TOWNS, TOWNS, planar=True)
    plans = te.Plan(["c0", "c1"]), te.Plan(["c0", "c1", "c2"]), te.Plan(["c0", "c2"], {"h0": 1})
    with figure_style():
        figure = changes_figure([simulate(instance, plan) for plan in plans])
    (axes,) = figure.axes
    dots = [sorted(c.get_offsets()[:, 0]) for c in axes.collections if hasattr(c, "get_sizes")]
    assert dots == [[0], [600], [200, 200], [400, 400, 400]]
    tags = {
        (t.get_text(), round(t.get_position()[0], -2)) for t in axes.texts if t.get_bbox_patch()
    }
    assert tags == {("1", 400), ("2", 200), ("2", 0)}
    assert "In time only after" in [text.get_text() for text in figure.legends[0].texts]


def test_a_neighbors_sites_are_set_apart_and_do_not_stretch_the_map():
    instance = instance_of(calls_at(TOWNS[:1]), TOWNS[[0, 3]], TOWNS[[0, 3]], planar=True)
    centers, heliports = (
        replace(sites, external=np.array([False, True]))
        for sites in (instance.centers, instance.heliports)
    )
    instance = replace(instance, centers=centers, heliports=heliports)
    result = result_of(instance, te.Plan(["c0", "c1"], {"h0": 1, "h1": 2}))
    scene = scene_of(result)
    theirs = scene.sites_of(symbols.EXTERNAL_CENTER, symbols.EXTERNAL_HELIPORT)
    assert {site.id for site in theirs} == {"c1", "h1"}
    assert scene.sheet.size_km.max() < 100
    assert plan_size(result.plan, instance) == (
        "1 center and 1 helicopter (and 1 center and 2 helicopters of the neighbors')"
    )
    assert "Unused" not in remarks(result)

import numpy as np
import pytest
from matplotlib.path import Path

from tests.builders import instance_of
from tests.inputs.maps.sketch import Sketch
from trauma_exp._problem.instance import with_background
from trauma_exp._reports.drawing.areas import ground_area
from trauma_exp._reports.drawing.sheet import Sheet


@pytest.mark.parametrize("lon", [0, 180])
def test_the_area_follows_the_roads_of_any_plan(tmp_path, monkeypatch, lon):
    """Two roads, 20 km apart. A km takes a minute on them and four off them, and 40 are allowed."""
    monkeypatch.setenv("TRAUMA_EXP_CACHE", str(tmp_path))
    sketch = Sketch(tmp_path / "region.osm", lon).way((-60, 0), (60, 0)).way((-60, 20), (60, 20))
    routed = sketch.route([(0, 0)], [(0, 0), (0, 20)], 40)
    instance = with_background(
        instance_of([(0, 0, 0)], {"a": (0, 0), "b": (0, 20)}), roads=routed.roads
    )
    sheet = Sheet.around(*[sketch.position([(0, 0)])] * 2, planar=False)
    points = [(39, 0), (41, 0), (-27, 3), (-29, 3), (0, -4.5), (0, -5.5), (0, 10), (30, 20)]

    def inside(*is_open):
        rings = ground_area(instance, sheet, np.array(is_open))
        on_sheet = sheet.flat(sketch.position(points))
        return [sum(Path(ring).contains_point(point) for ring in rings) for point in on_sheet]

    assert inside(True, False) == [1, 0, 1, 0, 1, 0, 0, 0]
    assert inside(True, True) == [1, 0, 1, 0, 1, 0, 0, 1]
    assert inside(False, False) == [0] * 8


def test_without_a_map_there_is_no_area():
    instance = instance_of([(0, 0, 0)], {"a": (0, 0)})
    sheet = Sheet.around(instance.calls.position, instance.centers.position, planar=True)
    assert ground_area(instance, sheet, np.array([True])) == []

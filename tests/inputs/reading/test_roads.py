"""Road matrices, and roads held against the positions."""

import numpy as np
import pytest

TOWNS = {
    "places": "place,x_km,y_km,weight\np,0,0,1\nq,308,0,1\n",
    "centers": "id,x_km,y_km\nA,0,6\nB,308,8\n",
    "heliports": None,
}


@pytest.mark.parametrize(
    "roads",
    [
        "place,center,km\np,A,7\np,B,400\nq,A,NaN\nq,B,9\n",
        "place,A,B\np,7,400\nq,NaN,9\n",
        ",B,A\nq,9,\np,400,7\n",
        "Road distances\n\ntown;A;B\np;7,0;400\nq;-;9\n",
        "A,B,town\n7,400,p\n,9,q\n",
        "center,p,q\nA,7,NA\nB,400,9\n",
        ",p,q\nA,7,inf\nB,400,9\n",
        ",town,A,B\n0,p,7,400\n1,q,null,9\n",
    ],
)
def test_every_form_gives_the_same_roads(region, roads):
    inputs = region.read(**TOWNS, roads=roads, roads_format={"unit": "km"})
    assert (inputs.roads.length.tolist(), inputs.warnings) == ([[7, 400], [np.inf, 9]], ())


def test_a_matrix_has_its_unit_in_the_corner_or_in_the_setting(region):
    assert region.read(**TOWNS, roads="minutes,A,B\np,7,400\nq,,9\n").roads.unit == "min"
    assert "instance.roads_format.unit=" in region.refusal(**TOWNS, roads="place,A,B\np,7,400\n")


def test_where_places_are_centers_too_a_row_is_where_the_trip_starts(region):
    towns = "id,x_km,y_km,weight\n1,0,0,1\n2,3,0,1\n3,6,0,1\n"
    tables = {"places": towns, "centers": towns.removesuffix("3,6,0,1\n"), "heliports": None}
    inputs = region.read(**tables, roads="km,1,2,3\n1,0,4,7\n2,5,0,3\n3,8,6,0\n")
    assert inputs.roads.length.tolist() == [[0, 4], [5, 0], [8, 6]]
    assert "1 column that no other table has as a center ('3')" in inputs.warnings[0]


@pytest.mark.parametrize(
    ("roads", "message"),
    [
        ("km,A,B\np,7,400\nq,far,9\n", "row 3 has no number"),
        ("place,A,B\np,7,#N/A\n", "length is '#N/A'"),
        ("km,a,B\np,7,400\n", "write them alike"),
    ],
)
def test_a_bad_matrix_is_refused(region, roads, message):
    assert message in region.refusal(**TOWNS, roads=roads, roads_format={"unit": "km"})


@pytest.mark.parametrize(
    ("unit", "length", "message"),
    [
        ("km", 25, "1 trip shorter than the straight line, such as 25 km from 'q' to 'A'"),
        ("minutes", 0, "1 trip too fast for any car, such as 0 min from 'q' to 'A'"),
        ("minutes", 60, "which are 308 km apart"),
    ],
)
def test_an_impossible_trip_is_warned_of(region, unit, length, message):
    assert message in region.warnings(**TOWNS, roads=f"{unit},A,B\np,7,400\nq,{length},9\n")


@pytest.mark.parametrize(("km", "is_warned"), [(308, True), (12, False)])
def test_one_name_for_two_distant_towns_is_warned_of(region, km, is_warned):
    calls = f"time,x_km,y_km,place\n2020-01-13 08:00,0,0,p\n2020-01-13 09:00,{km},0,p\n"
    tables = {"calls": calls, "centers": TOWNS["centers"], "heliports": None}
    warnings = region.warnings(**tables, roads="km,A,B\np,7,400\n")
    assert ("roads for 'p', whose rows" in warnings, bool(warnings)) == (is_warned, is_warned)


@pytest.mark.parametrize(("first", "minutes"), [(".1", 6), ("NaN", np.inf)])
def test_the_first_trip_is_not_taken_for_a_second_header(region, first, minutes):
    inputs = region.read(**TOWNS, roads=f"place,center,hours\np,A,{first}\nq,A,5\nq,B,.5\n")
    assert inputs.roads.length.tolist() == [[minutes, np.inf], [300, 30]]
    assert "header" not in " ".join(inputs.warnings)

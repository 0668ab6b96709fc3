"""Sites' ids, and the columns on operations and money."""

import numpy as np
import pytest

from trauma_exp._inputs.reading.meanings.sites import read_centers
from trauma_exp._inputs.reading.settings import FileSettings
from trauma_exp._inputs.reading.tables import read_table, source_of
from trauma_exp._support.errors import InputError


def centers_with_costs(file):
    return read_centers(read_table(source_of("centers", FileSettings(centers=str(file)), ["cost"])))


def heliports(header, *cells):
    return f"id,lat,lon,{header}\n" + "".join(f"h{i},37,127,{c}\n" for i, c in enumerate(cells))


@pytest.mark.parametrize("column", ["max_helicopters", "min_helicopters"])
def test_one_bound_alone_earns_no_warning(region, column):
    assert region.read(heliports=heliports(column, 2)).warnings == ()


def test_a_misspelled_bound_is_taken_for_the_nearer_one(region):
    (warning,) = region.read(heliports=heliports("max_helicopter", 2)).warnings
    assert "heliports_columns.max_helicopters=" in warning


def test_two_hospitals_with_one_name_get_ids_that_their_order_does_not_change(region):
    rows = ["Mercy,37.5,127\n", "Mercy,36,127.25\n", "General,35,129\n"]
    for order in rows, rows[::-1]:
        centers = region.read(centers="name,lat,lon\n" + "".join(order)).centers
        assert centers.ids == ("General", "Mercy (36.000 127.250)", "Mercy (37.500 127.000)")
        assert centers.names == ("General", "Mercy", "Mercy")


@pytest.mark.parametrize(("header", "ids"), [("place", ("a", "b")), ("remark", ("row_2", "row_3"))])
def test_a_table_of_places_serves_as_its_own_candidates(region, header, ids):
    places = f"{header},lat,lon,weight\na,37,127,5\nb,36,127,1\n"
    inputs = region.read(places=places, centers=places)
    assert (inputs.centers.ids, inputs.warnings) == (ids, ())


def test_hours_and_aircraft(region):
    cells = "24/7,250,", "8:00–20:00,,10.5", "Daylight,200,0", ",,"
    read = region.read(heliports=heliports("flying_hours,air_speed_kmh,takeoff_min", *cells))
    assert read.heliports.own_flying_hours.tolist() == ["always", "08:00-20:00", "daylight", ""]
    np.testing.assert_array_equal(read.heliports.own_air_speed_kmh, [250, np.nan, 200, np.nan])
    np.testing.assert_array_equal(read.heliports.own_takeoff_min, [np.nan, 10.5, 0, np.nan])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (heliports("flying_hours", "daylight", "sometimes"), "row 3 has unreadable flying hours"),
        (heliports("air_speed_kmh", 200, 0), "row 3 has a speed of 0"),
        (heliports("takeoff_min", 5, -1), "row 3 has no number"),
    ],
)
def test_bad_operations_are_refused(region, text, message):
    assert message in region.refusal(heliports=text)


def test_columns_of_an_older_file_change_nothing(region):
    older = heliports("flying_hours,speed,cost", "1250,120,a lot", "830.5,140,")
    inputs = region.read(heliports=older)
    read = inputs.heliports
    assert read.own_flying_hours.tolist() == ["", ""]
    assert np.isnan([read.own_air_speed_kmh, read.own_cost]).all()
    assert "'flying_hours' with no times of day" in " ".join(inputs.warnings)
    by_hand = {"flying_hours": "flying_hours"}
    assert "unreadable flying hours" in region.refusal(heliports=older, heliports_columns=by_hand)


def test_costs_are_read_with_a_budget(tmp_path):
    (file := tmp_path / "centers.csv").write_text(heliports("cost", '"1,200,000"', ""))
    centers, _ = read_centers(
        read_table(source_of("centers", FileSettings(centers=str(file)), ["cost"]))
    )
    np.testing.assert_array_equal(centers.own_cost, [1_200_000, np.nan])


def test_costs_may_have_the_sign_of_one_currency(tmp_path):
    def costs(*cells):
        (file := tmp_path / "centers.csv").write_text(heliports("cost", *cells), "utf-8")
        return read_centers(
            read_table(source_of("centers", FileSettings(centers=str(file)), ["cost"]))
        )[0].own_cost.tolist()

    assert costs('"$1,200,000"', "900") == costs("1200000 €", "€ 900") == [1_200_000, 900]
    with pytest.raises(InputError, match="no number"):
        costs("$1200", "€900")

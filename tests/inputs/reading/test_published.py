"""Published files, where they are at hand, and small files of the same forms."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT.parent / "shared" / "samples"
KOREA = {
    name: ROOT / f"trauma_exp/_inputs/scenarios/korea/{name}.csv"
    for name in ("centers", "heliports")
}
SAN_FRANCISCO_SETTINGS = {
    "heliports": None,
    "places_columns": {"weight": "POP2000", "place": "NAME"},
    "roads_columns": {"place": "DestinationName", "center": "name"},
    "roads_format": {"unit": "meters"},
}

needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the published files are absent")


def test_bundled_korea_tables(region):
    inputs = region.read(**KOREA)
    assert (len(inputs.centers), len(inputs.heliports), inputs.warnings) == (38, 16, ())


@needs_samples
def test_korean_files_as_published(region):
    published = region.read(
        calls=SAMPLES / "korea-as-published/koroad_fatal_2017.csv",
        centers=SAMPLES / "korea-as-published/nemc_emergency_institutions_2024.csv",
    )
    clean = region.read(calls=SAMPLES / "korea-crashes-2017/calls.csv").calls
    assert len(published.centers) == 527
    np.testing.assert_array_equal(published.calls.time, clean.time)
    np.testing.assert_allclose(published.calls.position, clean.position, atol=1e-5)


def test_files_of_the_korean_form(region):
    calls = (
        "발생년,발생년월일시,발생분,요일,사상자수,발생지시도,발생위치X_UTMK,발생위치Y_UTMK,경도,위도\n"
        "2019,2019050607,8,월,3,서울,950000  ,1950000 ,126.93,37.55\n"
    )
    centers = "HospitalName,DutyCode,Latitude,Longitude\n한빛병원,A01,37.5,127.0\n"
    inputs = region.read(calls=calls.encode("cp949"), centers=centers)
    assert inputs.calls.time.astype("datetime64[m]").astype(str).tolist() == ["2019-05-06T07:08"]
    assert inputs.calls.position.tolist() == [[37.55, 126.93]]
    assert (inputs.centers.ids, inputs.centers.names) == (("A01",), ("한빛병원",))


@needs_samples
def test_pennsylvania_files_as_published(region):
    inputs = region.read(
        calls=SAMPLES / "pennsylvania/fars_accident_2015.csv",
        centers=SAMPLES / "pennsylvania/hifld_trauma_hospitals.csv",
        heliports=SAMPLES / "pennsylvania/ourairports.csv",
        skip_bad_rows=True,
    )
    assert (len(inputs.calls), len(inputs.centers), len(inputs.heliports)) == (1097, 53, 20)
    assert inputs.skipped_rows == {"calls": 5}


@needs_samples
def test_pennsylvania_filtered_to_a_county_and_level_one(region):
    calls = SAMPLES / "pennsylvania/fars_accident_2015.csv"
    centers = SAMPLES / "pennsylvania/hifld_trauma_hospitals.csv"
    inputs = region.read(
        calls=calls,
        centers=centers,
        heliports=None,
        calls_filter={"COUNTY": "003", "HOUR": "!99"},
        centers_filter={"TRAUMA": "LEVEL I"},
    )
    assert len(inputs.calls) == len(pd.read_csv(calls).query("COUNTY == 3 and HOUR != 99")) > 0
    level_one = pd.read_csv(centers, dtype=str).query("TRAUMA == 'LEVEL I'")
    assert inputs.centers.ids == tuple(sorted(level_one.ID))


def test_files_of_the_pennsylvania_form(region):
    inputs = region.read(
        calls="PERSONS,COUNTY,DAY,MONTH,YEAR,DAY_WEEK,HOUR,MINUTE,LATITUDE,LONGITUD,ARR_HOUR\n"
        "2,5,6,7,2016,4,8,9,40.1,-77.1,99\n1,5,7,7,2016,5,99,99,40.2,-77.2,99\n",
        centers="\ufeffX,Y,OBJECTID,ID,NAME,LATITUDE,LONGITUDE,BEDS\n-77,40,1,0012,A,40,-77,90\n",
        heliports='"id","ident","name","latitude_deg","longitude_deg"\n1,"KAAA","B",40.5,-77\n',
        skip_bad_rows=True,
    )
    assert inputs.calls.time.astype("datetime64[m]").astype(str).tolist() == ["2016-07-06T08:09"]
    assert (inputs.centers.ids, inputs.skipped_rows) == (("0012",), {"calls": 1})


@needs_samples
def test_san_francisco_files_give_the_published_coverage(region):
    folder = SAMPLES / "san-francisco"
    inputs = region.read(
        places=folder / "SF_demand_205_centroid_uniform_weight.csv",
        centers=folder / "SF_store_site_16_longlat.csv",
        roads=folder / "SF_network_distance_candidateStore_16_censusTract_205_new.csv",
        **SAN_FRANCISCO_SETTINGS,
    )
    best = [inputs.centers.ids.index(f"Store_{number}") for number in (2, 11, 12, 15)]
    covered = inputs.roads.length[inputs.places.place.codes][:, best].min(axis=1) <= 5
    assert inputs.places.weight[covered].sum() == 875_247


def test_files_of_the_san_francisco_form(region):
    inputs = region.read(
        places='"","ID","NAME","POP2000","long","lat"\n"1","0100","01.00",40,-122.4,37.7\n',
        centers='"","OBJECTID","NAME","long","lat"\n"1","1","Shop",-122.5,37.7\n',
        roads="distance,name,DestinationName,demand\n5000,Shop,01.00,40\n",
        **SAN_FRANCISCO_SETTINGS,
    )
    assert (inputs.centers.ids, inputs.roads.length.tolist()) == (("Shop",), [[5]])

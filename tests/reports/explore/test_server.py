"""What the page's server answers, through Flask's test client, which opens no socket."""

import json

import pytest

import trauma_exp as te
from tests.reports.drawing.cases import calls_at, instance_of
from trauma_exp._reports.explore.explorer import Explorer
from trauma_exp._reports.explore.server import app_of

# Three towns on a line, with 1, 2 and 5 calls, and a heliport between the last two.
TOWNS = [[0, 0], [400, 0], [480, 0]]
RUNS_PLAN = {"centers": ["c0"], "helicopters": {}}


def client_of(folder, held_out=None):
    def days(calls_by_town):
        calls = calls_at(
            [town for town, n in zip(TOWNS, calls_by_town, strict=True) for _ in range(n)]
        )
        return instance_of(calls, TOWNS, [[410, 0]], planar=True)

    case = te.Case(name="towns", instance=days([1, 2, 5]), holdout=held_out and days(held_out))
    return app_of(Explorer(case, te.Plan(**RUNS_PLAN), folder)).test_client()


@pytest.fixture
def client(tmp_path):
    return client_of(tmp_path)


def test_a_plan_is_simulated_and_held_against_the_runs(client):
    plan = {"centers": ["c2"], "helicopters": {"h0": 1}}
    answer = client.post("/figures", json=plan).json
    assert (answer["r"], answer["share"], answer["gain"]) == (7 / 8, "87.5", 6 / 8)
    assert answer["against"].startswith("+75.0 (95% interval ")
    assert answer["against"].endswith("against the run's plan, which has 12.5.")
    assert answer["changes"] == [
        "open c2 in place of c0 (it would get about 852 patients a year)",
        "add a helicopter at h0 (that base would fly about 243 patients a year)",
    ]
    assert [(row["name"], row["share"], row["change"]) for row in answer["regions"]] == [
        ("경기", "100.0%", "+100.0"),
        ("North <i>End</i>", "75.0%", "+50.0"),
    ]
    drawn = {trace["meta"]["label"]: trace["x"] for trace in client.post("/map", json=plan).json}
    assert (drawn["New center"], drawn["In time, by air"]) == ([480], [400, 400])


def test_a_plan_of_nothing_serves_nobody(client):
    nothing = {"centers": [], "helicopters": {}}
    assert client.post("/figures", json=nothing).json["r"] == 0
    assert client.post("/map", json=nothing).status_code == 200


def test_the_best_change_is_chosen_on_the_days_planned_for(tmp_path):
    client = client_of(tmp_path, held_out=[1, 9, 0])

    def best(room, *centers):
        return client.post(f"/best/{room}", json={"centers": centers, "helicopters": {}}).json

    said = best("same", "c0")["said"]
    assert "open c2 in place of c0. It was chosen for the most patients in time." in said
    assert "On the 3 days planned for, the figure rose from 12.5 to 62.5" in said
    assert "played no part in the choice, the figure fell from 10.0 to 0.0" in said
    assert best("same", "c2")["plan"] is None
    assert best("center", "c2")["plan"] == {"centers": ["c1", "c2"], "helicopters": {}}
    assert best("helicopter", "c2")["plan"] == {"centers": ["c2"], "helicopters": {"h0": 1}}


def test_saving_replaces_no_plan_and_writes_none_twice(client, tmp_path, monkeypatch):
    monkeypatch.setattr("trauma_exp._reports.explore.explorer.write_drawings", lambda *_: None)
    (tmp_path / "plan.json").write_text("the run's own")
    plans = [{"centers": [center], "helicopters": {}} for center in ("c1", "c2")]
    files = [client.post("/save", json=plan).json["file"] for plan in [*plans, plans[0]]]
    assert files == [str(tmp_path / "explored" / number / "plan.json") for number in "121"]
    assert [json.loads((tmp_path / file).read_text()) for file in files[:2]] == plans
    assert te.read_result(tmp_path / "explored/2").r == 5 / 8
    assert (tmp_path / "plan.json").read_text() == "the run's own"


def test_a_plan_that_cannot_be_saved_says_so(client, tmp_path):
    (tmp_path / "explored").write_text("a file in the way")
    assert "The plan was not saved" in client.post("/save", json=RUNS_PLAN).json["error"]


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ({"centers": ["c9"], "helicopters": {}}, "not among the candidates"),
        ({"centers": [], "helicopters": {"h0": -1}}, "give a whole number"),
        ({"centers": [1], "helicopters": {}}, "is not text"),
        ([], "A plan is"),
    ],
)
def test_a_bad_plan_gets_a_message(client, tmp_path, body, said):
    for question in "/figures", "/map", "/best/same", "/save":
        response = client.post(question, json=body)
        assert (response.status_code, said in response.json["error"]) == (400, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "other.example", "Origin": "http://other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:81"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_other_sites_pages_are_refused(client, tmp_path, headers):
    assert client.get("/", headers=headers).status_code in (400, 403)
    assert client.post("/save", json=RUNS_PLAN, headers=headers).status_code in (400, 403)
    assert not list(tmp_path.iterdir())


def test_it_serves_its_page_and_no_file(client, tmp_path):
    (tmp_path / "patients.csv").write_text("private")
    assert "frame-ancestors 'none'" in client.get("/").headers["Content-Security-Policy"]
    for address in "/patients.csv", "/static/explore.js":
        assert client.get(address).status_code == 404
    assert client.post("/save", data=json.dumps(RUNS_PLAN)).status_code == 415  # as a form would

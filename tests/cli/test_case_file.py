"""`case=FILE`, and the one that `example` writes."""

import json

import pytest

from trauma_exp import InputError
from trauma_exp._cli.case_file import with_case_file
from trauma_exp._cli.commands import run_command
from trauma_exp._cli.compose import run_hydra


def words(folder, text, *typed):
    (folder / "mine").mkdir(exist_ok=True)
    (folder / "mine/case.yaml").write_text(text, encoding="utf-8")
    return with_case_file(["case=mine", *typed])


def test_values_stay_as_written_and_paths_start_from_the_file(workspace):
    text = """
instance:
  calls: [a.csv, logs/*.csv]
  centers: /data/병원.csv
  calls_filter: {STATE: 007, COUNTRY: NO, town: ["Erie, PA", York]}
  label: East, West
plan: now.json
solver: {name: search, steps: 10}
problem:
  centers: 4,6
  capacity: 9
mip:
"""
    assert words(workspace, text, "problem.capacity=5") == [
        "instance=files",
        "instance.calls=[mine/a.csv,mine/logs/*.csv]",
        "instance.centers=/data/병원.csv",
        "instance.calls_filter.STATE=007",
        "instance.calls_filter.COUNTRY=NO",
        'instance.calls_filter.town=["Erie, PA",York]',
        'instance.label="East, West"',
        "plan=mine/now.json",
        "solver=search",
        "solver.steps=10",
        "problem.centers=4,6",
        "problem.capacity=5",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "sets seed again in line 2"),
        ("a: [1", "cannot be read as UTF-8 YAML"),
        ("", "holds no settings"),
        ("a: &a {b: *a}", "as deep as"),
    ],
)
def test_a_bad_case_file_is_named(workspace, text, message):
    with pytest.raises(InputError, match=f"case.yaml .*{message}"):
        words(workspace, text)


@pytest.mark.slow
def test_the_example_runs_in_a_few_words(workspace):
    run_command(["example", "my region"])
    quick = ["method=evaluate", "draw=false", "instance.end=2008-01-04", "hydra.run.dir=out"]
    assert run_hydra(["case=my region", *quick]) == 0
    result = json.loads((workspace / "out/result.json").read_text(encoding="utf-8"))
    today = json.loads((workspace / "my region/today.json").read_text(encoding="utf-8"))
    assert result["plan"]["helicopters"] == today["helicopters"]
    assert result["plan"]["centers"] == sorted(today["centers"])
    assert result["holdout"]
    assert result["problem"]["trip_spread"] > 0


def test_a_folder_of_tables_needs_no_case_file(workspace):
    (folder := workspace / "mine").mkdir()
    with pytest.raises(InputError, match=r"no tables named like calls\.csv"):
        with_case_file(["case=mine"])
    for name in "calls.csv.gz", "Centers.xlsx", "calls_old.csv":
        (folder / name).touch()
    assert with_case_file(["case=mine"]) == [
        "instance=files",
        "instance.label=mine",
        "instance.calls=mine/calls.csv.gz",
        "instance.centers=mine/Centers.xlsx",
    ]
    (folder / "centers.csv").touch()
    with pytest.raises(InputError, match=r"both Centers\.xlsx and centers\.csv"):
        with_case_file(["case=mine"])

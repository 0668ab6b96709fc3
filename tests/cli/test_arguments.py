"""What is typed is what the job gets; and mistakes get one clear message."""

import subprocess
import sys

import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import OmegaConf

from tests.builders import ROOT
from tests.workspace import TINY, command, write_rule
from trauma_exp import InputError
from trauma_exp._cli.arguments import as_typed, for_hydra
from trauma_exp._cli.compose import run_hydra
from trauma_exp._cli.settings import completed

AS_TYPED = [
    *("교통 사고/2017 (최종).csv", "~/calls.csv", "a=b#c.csv", "007", "1e3", "true", "a,b.csv"),
    *("${oc.env:HOME}.csv", "St. Mary's.csv", 'say "hi".csv', "C:\\data\\", "[1].csv", "é.csv"),
]


@pytest.mark.parametrize("text", AS_TYPED)
@pytest.mark.parametrize("key", ["instance.calls", "instance.calls_columns.time", "plan"])
def test_text_arrives_as_typed(key, text):
    (override,) = OverridesParser.create().parse_overrides(for_hydra([f"{key}={text}"]))
    assert OmegaConf.create({"value": override.value()}).value == text


def test_commas_sweep_unless_they_are_part_of_the_text(here):
    (here / "a,b.csv").touch()
    typed = [
        "plan=가.json,나.json",
        "-m",
        "instance.calls=a,b.csv",
        "instance.calls_format.decimal=,",
    ]
    *overrides, flag = for_hydra(typed)
    parsed = OverridesParser.create().parse_overrides(overrides)
    assert ([override.is_sweep_override() for override in parsed], flag) == (
        [True, False, False],
        "-m",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["instance=jan2"], "no instance 'jan2'. Did you mean"),
        (["update_rule=papr"], "Did you mean 'paper'"),
        (["problem.centres=3"], "Did you mean 'problem.centers'"),
        (["instance.calls=calls.csv"], "a setting of instance=files"),
        (["solver.steps=5"], "a setting of solver=search"),
        (["seed=1,2"], "add -m"),
        (["problem=3"], "problem is a section"),
        (["-m", "mlflow=x"], "mlflow is a section"),
        (["~seed"], "seed cannot be removed"),
        (["~problem.capacity"], "problem.capacity cannot be removed"),
        (["-m", "seed=1,2", "--cfg", "job"], "needs a single value, and seed=1,2 has several"),
        (["instance.calls_filter.H>6", "instance.calls_filter.H<9"], "H is given twice"),
        (["-cd", "nowhere"], "--config-dir nowhere is no folder"),
        (["jan1"], "neither a setting"),
        (["problem.capacity=-5"], "problem.capacity is -5"),
        (["draw=maybe"], "give true or false"),
        (["method=evaluate"], "give plan=FILE"),
        (["method=evaluate", "plan=없음.json"], "없음.json"),
        ([*TINY, "instance.calls=gone.csv"], "gone.csv"),
        ([*TINY, "instance.calls=centers.csv"], r"centers\.csv.*time"),
        ([*TINY, "problem.centers=4"], "only 3 candidate centers"),
        (["-m", "seed=1,2", "update_rule.wait=1"], "No plugin in this sweep has the setting"),
    ],
)
def test_bad_input_is_refused_before_anything_is_logged(workspace, arguments, message):
    with pytest.raises(InputError, match=message):
        run_hydra(arguments)
    assert not (workspace / "mlflow.db").exists()


def test_an_error_is_one_line_and_a_code(here):
    assert command(here, "problem.centers=-1") == (
        2,
        "Error: problem.centers is -1; give a whole number above 0.\n",
    )


def test_help_lists_every_option_and_loads_nothing_heavy(here):
    write_rule(here, "mine")
    arguments = [sys.executable, "-X", "importtime", "-m", "trauma_exp", "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True)
    files = [
        *ROOT.glob("conf/*/*.yaml"),
        *ROOT.glob("plugins/*/[!_]*.py"),
        *ROOT.glob("experiments/*/*.yaml"),
    ]
    for expected in [f"\n  {file.stem} " for file in files] + [
        "The rule mine.",
        "update_rule.weight=0.5",
    ]:
        assert expected in done.stdout
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"mlflow", "numba", "pandas", "mip", "hydra", "matplotlib"}


@pytest.mark.parametrize(
    "column", ["STATE", "시도", "Trauma Level", "a.b", "2020", "BEDS (n)", "HOUR>", "_x2e_", "null"]
)
@pytest.mark.parametrize(
    "text", ["09", "[LEVEL I,LEVEL II]", '["Erie, PA",York]', "![1,2]", ">=3", "null", "", "${a}"]
)
@pytest.mark.parametrize("mode", [[], ["-m"]])
def test_a_filter_arrives_as_typed_also_by_the_recorded_command(column, text, mode):
    first, *_ = for_hydra([f"instance.no_fly_filter.{column}={text}", *mode])
    for word in first, for_hydra([as_typed(first)])[0]:
        (override,) = OverridesParser.create().parse_overrides([word])
        config = OmegaConf.create()
        OmegaConf.update(config, override.key_or_group, override.value())
        settings = completed(OmegaConf.to_container(config, resolve=True))["instance"]
        assert settings == {"no_fly_filter": {column: text}, "scale": 1, "seed": 0}


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("instance.calls_filter.STATE=42,036", ["42", "036"]),
        ('instance.calls_filter.TOWN=[a,b],"Erie, PA"', ["[a,b]", "Erie, PA"]),
        ("instance.calls=[a.csv,b.csv],logs/*.csv", ["[a.csv,b.csv]", "logs/*.csv"]),
    ],
)
def test_a_sweep_parts_values_only_outside_brackets_and_quotes(typed, values):
    (override,) = OverridesParser.create().parse_overrides(for_hydra([typed], sweep=True))
    assert [getattr(value, "text", value) for value in override.value().list] == values

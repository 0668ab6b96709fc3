"""Every mistake names the plugin and its file."""

import pytest

import trauma_exp
from tests.builders import case_of, random_instance
from trauma_exp import InputError, PluginError

HEADER = "import numpy as np\nfrom dataclasses import dataclass\nfrom trauma_exp import *\n"


@pytest.fixture
def write(here):
    def write(code, name="mine"):
        file = here / "trauma_plugins" / f"{name}.py"
        file.parent.mkdir(exist_ok=True)
        file.write_text(HEADER + code, encoding="utf-8")
        return file

    return write


def hook(name, body, arguments="instance"):
    return f"@hookimpl\ndef {name}({arguments}):\n    {body}\n"


def solve(**choices):
    return trauma_exp.solve(case_of(random_instance(3)), **choices)


GOOD = hook("update_rule", "return BusyFractions.constant(instance, 0.5)")
WEIGHTED = "@dataclass\nclass Settings:\n    weight: float = 0.5\n" + hook(
    "update_rule", "return BusyFractions.constant(instance, settings.weight)", "instance, settings"
)
MISTAKES = [
    ("update_rule", "import no_such_module", "failed to import(.|\n)*no_such_module"),
    ("update_rule", "def (", "SyntaxError"),
    ("update_rule", "raise SystemExit", "failed to import"),
    ("update_rule", hook("update_rul", "pass"), "no hook. Did you mean 'update_rule'"),
    ("update_rule", GOOD + hook("stop_reasons", "pass"), "Did you mean 'stop_reason'"),
    ("update_rule", "def update_rule(): pass", "put @hookimpl above it"),
    ("update_rule", "", "has none of the hooks"),
    ("update_rule", hook("update_rule", "pass", "histroy"), "Did you mean 'history'"),
    ("update_rule", hook("update_rule", "pass", "weight=1"), "dataclass called Settings"),
    ("update_rule", "@dataclass\nclass Settings:\n    w = 1\n" + GOOD, "without a type"),
    ("update_rule", "@dataclass\nclass Settings:\n    w: int\n" + GOOD, "no default"),
    ("update_rule", hook("update_rule", "pass"), "returned None, not BusyFractions"),
    ("update_rule", hook("update_rule", "return BusyFractions([0.5])"), r"shape \(1,\)"),
    ("update_rule", GOOD.replace("0.5", "np.nan"), "ρ = NaN"),
    ("update_rule", GOOD.replace("0.5", "1.5"), "ρ = 1.5"),
    ("update_rule", GOOD + hook("stop_reason", "return True"), "True as a reason"),
    ("initial_rho", hook("initial_rho", "return BusyFractions.constant(instance, -1)"), "ρ = -1"),
    ("estimator", hook("estimate_workload", "return [1]"), "each of the 3 heliports"),
    ("estimator", hook("estimate_workload", "return {'h0': 1}"), "type dict"),
    ("estimator", hook("estimate_workload", "return [1, -2, 0]"), "-2.0 for 'h1'"),
    ("solver", hook("solve", "return Plan(instance.centers.ids)"), "over the budget of 2"),
    ("solver", hook("solve", "return Plan([], {'h0': 4})"), "over the budget of 3"),
    ("solver", hook("solve", "return Plan(['nowhere'])"), "'nowhere'"),
    ("solver", hook("solve", "toolkit.solve_program(0.5)", "toolkit"), "gave the toolkit"),
    ("update_rule", hook("update_rule", "history[-1].workload[:] = 0", "history"), "read-only"),
    ("update_rule", hook("update_rule", "history[0].busy.rho[:] = 0", "history"), "read-only"),
    ("update_rule", hook("update_rule", "history.pop()", "history"), "no attribute"),
    ("update_rule", hook("update_rule", "instance.reach_sets[:] = 0"), "read-only"),
    ("update_rule", hook("update_rule", "instance.calls.position[:] = 0"), "read-only"),
    ("update_rule", hook("update_rule", "instance.problem.centers = 1"), "FrozenInstanceError"),
]


@pytest.mark.parametrize(("role", "code", "message"), MISTAKES, ids=[m[2] for m in MISTAKES])
def test_a_mistake_is_named(write, role, code, message):
    file = write(code)
    with pytest.raises(PluginError, match=message) as raised:
        solve(**{role: "mine"})
    assert f"'mine' ({file})" in str(raised.value).splitlines()[0]
    with pytest.raises(PluginError):
        trauma_exp.check_plugin(file)


def test_an_exception_shows_the_authors_frames_only(write):
    write("def helper():\n    return 1 / 0\n" + hook("update_rule", "return helper()"))
    with pytest.raises(PluginError, match="ZeroDivisionError") as raised:
        solve(update_rule="mine")
    frames = [line for line in str(raised.value).splitlines() if line.startswith("  File")]
    assert [frame.rpartition(" ")[2] for frame in frames] == ["update_rule", "helper"]


def test_a_name_already_taken_is_never_used_quietly(write):
    write(GOOD, "average")
    with pytest.raises(PluginError, match=r"already taken, by .*update_rule.average\.py"):
        solve(update_rule="average")


def test_a_broken_plugin_that_is_not_selected_does_no_harm(write):
    before = solve().plan
    write("def (")
    assert solve().plan == before


def test_settings_reach_the_plugin_and_are_recorded_with_its_code(write):
    write(WEIGHTED)
    result = solve(update_rule={"name": "mine", "weight": 0.25})
    assert (result.iterations[1].busy.rho == 0.25).all()
    assert result.method == "iterative update_rule=mine update_rule.weight=0.25"
    write(WEIGHTED + "# edited")
    hashes = [
        r.plugins["update_rule/mine"]["code_hash"] for r in (result, solve(update_rule="mine"))
    ]
    assert hashes[0] != hashes[1]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"name": "mine", "wieght": 1}, "Did you mean 'weight'"),
        ({"name": "mine", "weight": "heavy"}, "update_rule.weight.*heavy"),
        ("mien", "no update_rule 'mien'. Did you mean 'mine'"),
        ("uniform", "initial_rho=uniform"),
    ],
)
def test_a_wrong_choice_is_explained(write, choice, message):
    write(WEIGHTED)
    with pytest.raises(InputError, match=message):
        solve(update_rule=choice)


def test_the_check_finds_randomness_that_the_seed_does_not_fix(write):
    file = write(GOOD.replace("0.5", "np.random.default_rng().random()"))
    with pytest.raises(PluginError, match="two answers for one seed"):
        trauma_exp.check_plugin(file)


def test_a_file_that_is_not_there_is_named(here):
    with pytest.raises(PluginError, match=r"There is no .*mine\.py"):
        trauma_exp.check_plugin("mine.py")


def test_plugins_come_from_the_environments_folders_too(write, here, monkeypatch):
    write(GOOD).parent.rename(here / "elsewhere")
    monkeypatch.setenv("TRAUMA_EXP_PLUGINS", str(here / "elsewhere"))
    assert solve(update_rule="mine").choices["update_rule"] == "mine"


def test_no_held_out_call_can_be_reached_from_a_solver(write):
    search = """
import gc, types
OPAQUE = type, types.ModuleType, types.FunctionType
@hookimpl
def solve(instance, toolkit):
    seen, queue, most = set(), [instance, toolkit], 0
    while queue:
        thing = queue.pop()
        if id(thing) not in seen and not isinstance(thing, OPAQUE):
            seen.add(id(thing))
            queue += gc.get_referents(thing)
            most = max(most, len(thing) if type(thing).__name__ == "Calls" else 0)
    return Plan([]), str(most)
"""
    write(search)
    assert trauma_exp.solve(trauma_exp.load("jan1"), solver="mine").stop_reason == "361"

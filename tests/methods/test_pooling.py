"""Which stored runs pool with today's."""

import json

import pytest

import trauma_exp
from tests.builders import ROOT, case_of, random_instance
from trauma_exp._methods import pooling
from trauma_exp._methods.plugins.registry import Registry

# The built-in plugins' hashes as released: with format 1, and with format 2.
RELEASED = {
    "estimator/reverse_counting": ("c23da283e70881e2", "c23da283e70881e2"),
    "estimator/simulation": ("50529c31867807bc", "50529c31867807bc"),
    "initial_rho/random": ("9f715ff002d4e9a8", "7ab7523d4aff886b"),
    "initial_rho/two_step": ("1a390343ef0ab8a1", "1a390343ef0ab8a1"),
    "initial_rho/uniform": ("58f08ebf9bfece07", "58f08ebf9bfece07"),
    "initial_rho/zero": ("1ad4ab0a66a06dc5", "1ad4ab0a66a06dc5"),
    "solver/cmclp_mclp": ("caa450f79d096153", "85c036dbce992a45"),
    "solver/cmclp_mexclp": ("5d8b2a4f08572d33", "2bac8aa35b92ee29"),
    "solver/endogenous": (None, "bf6162b5a2331a93"),
    "solver/ground_first": (None, "64c21feca49e78aa"),
    "solver/iterative": ("91cfd793965e115c", "91cfd793965e115c"),
    "solver/search": ("7342e328a0084491", "e57de4346f2620d1"),
    "update_rule/average": ("c6f38a41625f205f", "c6f38a41625f205f"),
    "update_rule/loss_queue": ("c69b62db0534da20", "1423c6bac7edaace"),
    "update_rule/no_exclusion": ("15fb8b2c925e1ede", "15fb8b2c925e1ede"),
    "update_rule/offered_load": ("08cea1084997f607", "8dfd581db892261f"),
    "update_rule/paper": ("b83c6f1da0f6ffcd", "b83c6f1da0f6ffcd"),
}


@pytest.fixture(scope="module")
def now():
    plugins = Registry(()).plugins
    return {f"{role}/{name}": p.code_hash for role in plugins for name, p in plugins[role].items()}


def rules(hashes):
    return pooling.rules_of({"plugins": {name: {"code_hash": h} for name, h in hashes.items()}})


def solved(method, **keywords):
    result = trauma_exp.solve(case_of(random_instance(3)), method, **keywords)
    return json.loads(json.dumps(result.to_dict()))


def test_every_edit_of_a_built_in_plugin_comes_with_a_decision_on_pooling(now):
    """Add the new hash to its row of `SAME_RULES` if the plans stay the same, or start a row."""
    decided = {row[-1] for row in pooling.SAME_RULES}
    assert {name: code_hash for name, code_hash in now.items() if code_hash not in decided} == {}


@pytest.mark.parametrize(
    ("release", "apart"), [(0, ["solver/cmclp_mclp", "solver/cmclp_mexclp"]), (1, [])]
)
def test_released_runs_stand_apart_only_where_the_rules_changed(now, release, apart):
    then = rules({name: hashes[release] for name, hashes in RELEASED.items() if hashes[release]})
    assert [name for name in then if then[name] != rules(now)[name]] == apart


def test_a_new_version_of_an_algorithm_parts_only_the_runs_that_called_it(monkeypatch):
    def both():
        return solved("search", solver={"steps": 10}), solved("two_step")

    search, two_step = both()
    monkeypatch.setitem(pooling.ALGORITHMS, "search", pooling.ALGORITHMS["search"] + 1)
    new_search, new_two_step = both()
    assert pooling.rules_of(search) != pooling.rules_of(new_search)
    assert pooling.rules_of(two_step) == pooling.rules_of(new_two_step)
    current = [pooling.is_current(r, Registry(())) for r in (search, new_search, two_step)]
    assert current == [False, True, True]


def test_the_papers_name_needs_the_papers_plugins():
    assert pooling.known_as(solved("iterative")) == "Algorithm 1"
    assert pooling.known_as(solved("iterative", update_rule="average")) is None
    assert pooling.known_as(solved("two_step", update_rule="average")) == "cMCLP-MEXCLP"


@pytest.mark.parametrize("folder", ["format_1", "format_2"])
def test_a_run_that_stored_no_declarations_has_those_of_the_built_in_plugin(folder):
    stored = json.loads((ROOT / "tests/compatibility" / folder / "run/result.json").read_bytes())
    module = Registry(()).plugins["solver"][stored["choices"]["solver"]].module
    assert pooling.declarations_of(stored, "solver")["uses"] == list(module.USES)

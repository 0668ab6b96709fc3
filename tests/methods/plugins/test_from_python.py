"""Functions and modules as plugins, and a toolkit for an author's own tests."""

import inspect
import pickle
import subprocess
import sys
from functools import partial
from types import ModuleType

import numpy as np
import pytest

import trauma_exp
from tests.builders import ROOT, case_of, instance_of, random_instance
from trauma_exp import BusyFractions, InputError, Plan, PluginError
from trauma_exp._methods.plugins.functions import hash_of
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._methods.plugins.registry import Registry
from trauma_exp._methods.results.metrics import figures_of, metrics_of
from trauma_exp._methods.results.stored import migrated
from trauma_exp._problem.busy import chance_of

CASE = case_of(random_instance(3))
ONE_FLIGHT = case_of(instance_of([(0, 45, 0), (1, 0, 0)], {"A": (0, 0)}, {"H": (0, 0)}))


def solve(**roles):
    return trauma_exp.solve(CASE, **roles)


def second_rho(result):
    return result.iterations[1].busy.rho.max()


def steady(instance, level=0.5):
    return BusyFractions.constant(instance, level)


def from_a_cell(code, name="rule"):
    """Return a function that has no file, as one from a notebook has none."""
    cell = {"__name__": "__main__"}
    exec(f"import numpy as np\nfrom trauma_exp import *\n{code}", cell)
    return cell[name]


def test_every_role_is_a_keyword_of_solve():
    assert ROLES.keys() <= inspect.signature(trauma_exp.solve).parameters.keys()


def test_every_role_of_the_loop_takes_a_function_of_any_name():
    def two_rounds(toolkit):
        for next_rho in toolkit.initial_rho, toolkit.update_rho:
            busy = next_rho()
            plan = toolkit.record(toolkit.solve_program(busy), busy).plan
        return plan, "two"

    result = solve(
        solver=two_rounds,
        estimator=lambda instance: [1, 2, 3],
        initial_rho=steady,
        update_rule=lambda history, instance: steady(instance, history[-1].workload[2] / 10),
    )
    assert [i.busy.rho.max() for i in result.iterations] == [0.5, 0.3]
    assert (result.stop_reason, result.choices["solver"]) == ("two", "two_rounds")


def test_a_functions_arguments_with_defaults_are_its_settings():
    result = solve(update_rule={"name": steady, "level": 0.25})
    assert second_rho(result) == 0.25
    assert result.method == "iterative update_rule=steady update_rule.level=0.25"
    assert second_rho(solve(update_rule=partial(steady, level=0.75))) == 0.75


def test_a_function_that_asks_for_settings_gets_those_beside_it():
    rule = from_a_cell(
        "from dataclasses import dataclass\n@dataclass\nclass Settings:\n    w: float = 0.5\n"
        "def rule(instance, settings): return BusyFractions.constant(instance, settings.w)"
    )
    assert second_rho(solve(update_rule={"name": rule, "w": 0.125})) == 0.125


def test_two_lambdas_on_one_line_are_two_methods():
    rules = lambda instance: steady(instance, 0.1), lambda instance: steady(instance, 0.2)
    first, second, again = (solve(update_rule=rule).method for rule in (*rules, rules[0]))
    assert first == again != second


def test_a_function_does_not_pass_for_the_built_in_plugin_of_its_name():
    paper = from_a_cell("def paper(instance): return BusyFractions.constant(instance, 0)", "paper")
    assert solve(update_rule=paper).method.startswith("iterative update_rule=paper_")


CELLS = {
    "a constant": "def rule(): return X",
    "a global": "w = X\ndef rule(): return w",
    "a default": "def rule(w=X): return w",
    "a helper": "def helper(): return [X for _ in 'ab']\ndef rule(): return helper()",
    "a closure": "def make(w): return lambda: w\nrule = make(X)",
    "a long array": "w = np.zeros(9999); w[5000] = X\ndef rule(): return w",
    "a set": "def rule(x): return x in {'a', 'b', 'c', X}",
    "an object": "class R:\n  def __call__(self): return self.w\nrule = R(); rule.w = X",
    "a method": "class R:\n  def go(self): return X\nrule = R().go",
    "its settings": "class Settings:\n  w: int = X\ndef rule(settings): return rule(settings.w)",
}


@pytest.mark.parametrize("cell", CELLS.values(), ids=CELLS)
def test_the_hash_follows_all_that_a_function_reads(cell):
    one, two = cell.replace("X", "1"), cell.replace("X", "2")
    hashes = [hash_of(from_a_cell(code)) for code in (one, f"other = 3\n\n{one}", two)]
    assert hashes[0] == hashes[1] != hashes[2]


def test_the_hash_is_the_same_in_another_process():
    cells = [cell.replace("X", "1") for cell in CELLS.values()]
    code = (
        f"{inspect.getsource(from_a_cell).replace('from trauma_exp import *', '')}\n"
        f"from {hash_of.__module__} import hash_of\n"
        f"print(*(hash_of(from_a_cell(cell)) for cell in {cells}))"
    )
    there = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert there.stdout.split() == [hash_of(from_a_cell(cell)) for cell in cells]


def test_a_module_runs_as_its_file_would():
    module = Registry(()).plugins["update_rule"]["average"].module
    given, named = solve(update_rule=module), solve(update_rule="average")
    assert (given.plan, given.method, given.plugins) == (named.plan, named.method, named.plugins)


def test_a_module_needs_no_file():
    def with_level(level):
        module = ModuleType("mine")
        code = "@hookimpl\ndef update_rule(instance): return BusyFractions.constant(instance, W)"
        exec(f"from trauma_exp import BusyFractions, hookimpl\nW = {level}\n{code}", vars(module))
        return solve(update_rule=module)

    low, high = with_level(0.25), with_level(0.5)
    assert (second_rho(low), second_rho(high)) == (0.25, 0.5)
    assert low.plugins["update_rule/mine"] != high.plugins["update_rule/mine"]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda histroy: 0, "line .* asks update_rule for 'histroy'.*Did you mean 'history'"),
        (lambda: 1 / 0, "in <lambda>(.|\n)*ZeroDivisionError"),
        (lambda: 0.5, "returned a value of type float, not BusyFractions"),
        (Registry(()).plugins["initial_rho"]["zero"].module, "'zero' .* is no update_rule"),
    ],
)
def test_a_mistake_in_a_function_is_named(rule, message):
    with pytest.raises(PluginError, match=message):
        solve(update_rule=rule)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: trauma_exp.solve("jan1"), "case"),
        (lambda: trauma_exp.solve(CASE.instance), "case"),
        (lambda: trauma_exp.solve(CASE, steady), "method"),
        (lambda: solve(update_rule=0), "update_rule"),
        (lambda: solve(update_rule=["paper"]), "update_rule"),
        (lambda: solve(update_rule=np.zeros(3)), "update_rule"),
        (lambda: solve(solver={1: 2}), "solver"),
        (lambda: solve(mip=0.1), "mip"),
        (lambda: solve(mip={1: 2}), "mip"),
        (lambda: solve(seed="1"), "seed"),
        (lambda: solve(ceiling=np.zeros(2)), "ceiling"),
        (lambda: trauma_exp.evaluate(None, Plan([])), "case"),
        (lambda: trauma_exp.evaluate(CASE, ["c0"]), "plan"),
        (lambda: trauma_exp.toolkit_for(CASE.instance), "case"),
        (lambda: trauma_exp.toolkit_for(CASE, 0.5), "seed"),
        (lambda: trauma_exp.toolkit_for(CASE, update_rul="paper"), "Did you mean 'update_rule'"),
        (lambda: trauma_exp.toolkit_for(CASE).simulate({"centers": []}), "not a Plan"),
        (lambda: trauma_exp.toolkit_for(CASE).record(None), "not a Plan"),
        (lambda: trauma_exp.toolkit_for(CASE).record(Plan([]), 0.5), "not BusyFractions"),
        (lambda: trauma_exp.toolkit_for(CASE).record(Plan([]), objective="1st"), "objective"),
        (lambda: trauma_exp.toolkit_for(CASE).improve(Plan([]), "many"), "steps"),
        (lambda: trauma_exp.toolkit_for(CASE).place_helicopters(Plan([]), 0), "Solution"),
        (lambda: trauma_exp.check_plugin(3), "plugin"),
        (lambda: BusyFractions.from_availability(CASE, 0.5), "instance"),
        (lambda: BusyFractions.from_availability(CASE.instance, "half"), "needs numbers"),
        (lambda: BusyFractions.from_availability(CASE.instance, [0.5, 0.5]), "a column for each"),
        (lambda: BusyFractions.from_availability(CASE.instance, 50), "the chance 50"),
    ],
)
def test_a_wrong_argument_is_an_input_error(call, named):
    with pytest.raises(InputError, match=named):
        call()


def test_evaluate_takes_a_dict_and_a_built_in_network():
    assert trauma_exp.evaluate(ONE_FLIGHT, {"centers": ["A"]}).r == 0.5
    assert trauma_exp.evaluate(ONE_FLIGHT, {"centers": ["A"], "helicopters": {"H": 1}}).r == 1
    case = trauma_exp.load("jan1", plan="korea_2019")
    assert trauma_exp.evaluate(case, "korea_2019").plan == case.today


def test_toolkit_for_gives_what_a_run_with_that_seed_gives():
    toolkit = trauma_exp.toolkit_for(CASE, 4, initial_rho="random")
    busy = toolkit.initial_rho()
    first = solve(seed=4, initial_rho="random").iterations[0]
    assert (busy.rho == first.busy.rho).all()
    assert toolkit.record(toolkit.solve_program(busy), busy).plan == first.plan


def test_the_program_counts_a_flown_patient_at_the_availability_given():
    chance = [0.5, 0.8, 1]
    busy = BusyFractions.from_availability(CASE.instance, chance)
    assert np.allclose(chance_of(busy)[:, 1:], chance)
    busy = BusyFractions.from_availability(ONE_FLIGHT.instance, 0.7)
    assert trauma_exp.toolkit_for(ONE_FLIGHT).solve_program(busy).objective == pytest.approx(1.7)


def test_an_iteration_has_the_programs_air_flows_also_in_another_process():
    result = pickle.loads(pickle.dumps(trauma_exp.solve(ONE_FLIGHT, "search")))
    flows = result.iterations[0].air_flows
    assert (flows.patients.tolist(), flows.mission_min.tolist()) == ([1], [25 + 30])
    assert result.iterations[-1].air_flows is None


def logging(name):
    def solver(toolkit):
        toolkit.log(name, 7)
        toolkit.log(name, 8)
        return Plan(["A"])

    return trauma_exp.solve(ONE_FLIGHT, solver=solver)


def test_no_metric_of_the_framework_can_be_overwritten():
    own = {name for name, _, _ in metrics_of(trauma_exp.solve(ONE_FLIGHT).to_dict())}
    kept = set()
    for name in {*own, "r_night", "cost"}:
        try:
            result = logging(name)
        except PluginError as error:
            assert "logs itself" in str(error)
        else:
            assert result.metrics == {f"plugin.{name}": [(0, 7), (0, 8)]}
            assert [f"plugin.{name}" in warning for warning in result.case.warnings] == [True]
            kept.add(name)
    assert {"r_night", "cost"} <= kept and "r" in own - kept


def test_a_stored_run_that_logged_such_a_name_keeps_both_figures():
    stored = trauma_exp.solve(ONE_FLIGHT).to_dict()
    stored |= {"r_night": 0.5, "metrics": {"r_night": 7}, "metric_steps": {"r_night": [[0, 7]]}}
    figures = figures_of(migrated(stored))
    assert (figures["r_night"], figures["plugin.r_night"]) == (0.5, 7)


def test_a_plan_may_bring_an_objective_and_no_bound(capsys):
    from trauma_exp._cli.summary import TerminalProgress

    def solver(toolkit):
        toolkit.record(Plan([]), bound=200.0)
        return toolkit.record(Plan(["A"]), objective=100.0).plan

    result = trauma_exp.solve(ONE_FLIGHT, solver=solver)
    TerminalProgress(print).iteration(1, result.iterations[1])
    shown = capsys.readouterr().out
    assert "objective 100.0" in shown and "bound" not in shown

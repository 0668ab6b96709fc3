"""`trauma_exp.compare`, as a user calls it."""

import json
import re

import pandas as pd
import pytest

import trauma_exp
from tests.builders import ROOT, case_of, instance_of
from trauma_exp import BusyFractions, InputError, compare


@pytest.fixture(scope="module")
def case():
    return case_of(instance_of([(0, 45, 0), (1, 0, 0), (2, 500, 0)], {"A": (0, 0)}, {"H": (0, 0)}))


@pytest.fixture(scope="module")
def results(case):
    return [trauma_exp.solve(case, "two_step", seed=seed) for seed in range(3)]


def test_results_folders_and_results_read_back_pool(results, tmp_path):
    for name, result in zip(("sweep/0", "alone"), results, strict=False):
        trauma_exp.save(result, tmp_path / name, draw=False)
    runs = [
        tmp_path / "sweep",
        str(tmp_path / "sweep/0"),
        trauma_exp.read_result(tmp_path / "alone"),
    ]
    comparison = compare(iter([*runs, results[2]]))
    assert comparison.warnings == ()
    assert comparison.table()[["seeds", "r_mean"]].values.tolist() == [[3, pytest.approx(2 / 3)]]
    assert compare(tmp_path).table().seeds.tolist() == [2]


def test_a_notebook_shows_a_released_run_with_its_figures():
    page = compare(ROOT / "tests/compatibility/format_1/run")._repr_html_()
    assert "<html" not in page
    assert "data:image/svg+xml" in page


def test_save_writes_the_table_and_replaces_nothing_unasked(results, tmp_path):
    comparison = compare(results)
    comparison.save(tmp_path, draw=False)
    assert list(pd.read_csv(tmp_path / "comparison.csv")) == list(comparison.table())
    with pytest.raises(InputError, match="overwrite=True"):
        compare(results[:1]).save(tmp_path, draw=False)
    compare(results[:1]).save(tmp_path, draw=False, overwrite=True)
    assert pd.read_csv(tmp_path / "comparison.csv").seeds.tolist() == [1]


def rule_at(rho):
    def rule(instance):
        return BusyFractions.constant(instance, rho)

    return rule


def test_two_different_functions_are_two_methods_whatever_their_names(case):
    rules = [rule_at(0.1), rule_at(0.1), rule_at(0.5)]
    rules += [lambda instance: rule_at(0.7)(instance), lambda instance: rule_at(0.9)(instance)]
    runs = [trauma_exp.solve(case, update_rule=rule, seed=n) for n, rule in enumerate(rules)]
    with pytest.warns(UserWarning, match="different code in update_rule/rule,"):
        assert compare(runs).table().seeds.tolist() == [2, 1, 1, 1]


@pytest.mark.parametrize(
    "runs", [None, 3, [], [None], {"a": 1}, [[]], b"runs", "", "no such folder", pd.DataFrame()]
)
def test_anything_else_is_refused(runs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        compare(runs)


def test_a_folder_to_save_in_must_be_one(results, tmp_path):
    (tmp_path / "file").write_text("mine")
    for folder in None, tmp_path / "file":
        with pytest.raises(InputError):
            compare(results).save(folder)


def test_copies_that_called_the_same_plugins_are_one_method(case):
    runs = [
        trauma_exp.solve(case, method, update_rule=rule, estimator=estimator)
        for method in ("ground_first", "iterative")
        for rule, estimator in (("average", "reverse_counting"), ("paper", "simulation"))
    ]
    runs.append(trauma_exp.solve(case, "reverse_counting", update_rule="average", seed=1))
    with pytest.warns(UserWarning, match="called the same plugins"):
        comparison = compare(runs)
    assert comparison.table()[["method", "seeds"]].values.tolist() == [
        ["iterative", 1],
        ["ground_first", 1],
        ["reverse_counting update_rule=average", 2],
    ]
    assert len(comparison.warnings) == 2


def test_rows_have_their_label_plan_file_and_dispatch_rule_and_link_to_reports(case, tmp_path):
    case = case.with_problem(centers=1, helicopters=1, ground_speed_kmh=60)
    for name, fleet in ("a b", 0), ("c", 1):
        (plan := tmp_path / f"{name}.json").write_text(
            json.dumps({"centers": ["A"], "helicopters": {"H": fleet}})
        )
        trauma_exp.save(trauma_exp.evaluate(case, plan), tmp_path / "runs" / name, draw=False)
    (tmp_path / "runs/a b/report.html").write_text("")
    others = [trauma_exp.evaluate(case, plan, dispatch="fastest")]
    others.append(trauma_exp.solve(case, "two_step", label="By hand"))
    comparison = compare([tmp_path / "runs", *others], baseline="By hand")
    assert set(comparison.table().method) == {
        *("evaluate (plan=a b.json)", "evaluate (plan=c.json)"),
        *("evaluate dispatch=fastest", "By hand"),
    }
    comparison.save(tmp_path / "out")
    page = (tmp_path / "out/comparison.html").read_text("utf-8")
    assert set(re.findall('<a href="([^"]*)"', page)) == {"../runs/a%20b/report.html"}

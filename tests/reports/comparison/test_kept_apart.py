"""Runs that differ in data, problem, code or plan are never silently compared."""

import pytest

from tests.reports.comparison.results import page, result, score, table
from trauma_exp._reports.comparison.pooled import pool
from trauma_exp._support.errors import InputError


def code(**hashes):
    return {f"{role}/mine": {"code_hash": digest} for role, digest in hashes.items()}


@pytest.mark.parametrize(
    ("change", "labels"),
    [
        ({"fingerprint": "other"}, ["jan1 (data jan1)", "jan1 (data other)"]),
        ({"holdout": score(0.5, "other")}, ["jan1 (held-out later)", "jan1 (held-out other)"]),
        ({"holdout": None}, ["jan1 (held-out later)", "jan1 (nothing held out)"]),
    ],
)
def test_different_data_under_one_name_is_shown_apart_and_warned_of(change, labels):
    runs = [result(), result("search", **change)]
    assert table(runs).instance.tolist() == labels
    assert table(runs).difference.isna().all()
    (warning,) = pool(runs).warnings
    assert "different data" in warning
    assert "different data" in page(runs)


def test_the_same_data_under_two_names_is_one_case():
    runs = [result(), result("search", instance="copy", fingerprint="jan1")]
    assert table(runs).paired_seeds.tolist() == [0, 1]
    assert "same data" in pool(runs).warnings[0]


def test_problem_settings_are_labeled_by_what_differs_and_never_paired():
    runs = [result("search", problem={"capacity": c}) for c in ("unlimited", 75)] + [result()]
    rows = table(runs)
    assert rows.setting.tolist() == ["capacity=50", "capacity=75", "capacity=unlimited"]
    assert rows.difference.isna().all()


def test_each_setting_has_its_own_mean_over_instances():
    runs = [
        result(r=capacity / 100, instance=name, problem={"capacity": capacity})
        for capacity in (50, 75)
        for name in ("jan1", "jul8")
    ]
    assert table(runs).query("instances > 1").r_mean.tolist() == [0.5, 0.75]


def test_changed_plugin_code_makes_another_method():
    runs = [result(plugins=code(solver="s", update_rule=digest)) for digest in ("old", "new")]
    assert table(runs).method.tolist() == ["iterative (code old)", "iterative (code new)"]
    (warning,) = pool(runs).warnings
    assert "different code in update_rule/mine" in warning


def test_a_plugin_that_one_run_never_called_is_no_change():
    runs = [
        result(plugins=code(solver="s", update_rule="u")),
        result(seed=1, plugins=code(solver="s")),
    ]
    assert table(runs).seeds.tolist() == [2]


def test_evaluations_of_different_plans_are_different_methods():
    plans = [{"centers": list(centers), "helicopters": {}} for centers in ("ab", "ba", "ac")]
    runs = [result("evaluate", seed=seed, plan=plan) for seed, plan in enumerate(plans)]
    assert table(runs).seeds.tolist() == [2, 1]
    assert "different plans" in pool(runs).warnings[0]


def test_the_last_of_a_repeated_run_counts():
    runs = [result(r=0.5), result(r=0.6)]
    assert table(runs)[["seeds", "r_mean"]].values.tolist() == [[1, 0.6]]
    assert "the last counts: iterative on jan1 with seed 0" in pool(runs).warnings[0]


def test_departures_that_all_share_are_said_once():
    shared = "solver.steps=[1, 2] mip.gap=1"
    runs = [result(f"search {shared}"), result(f"iterative {shared}"), result("evaluate")]
    assert table(runs).method.tolist() == ["iterative", "search", "evaluate"]
    assert set(table(runs).shared_departures) == {shared}
    assert page(runs).count("mip.gap=1") == 1


def test_without_plain_iterative_the_first_method_is_the_baseline():
    runs = [result("search"), result("iterative update_rule=average")]
    assert set(table(runs).baseline) == {"search"}
    assert "The baseline is <b>search</b>" in page(runs)


def test_a_fingerprint_that_a_setting_explains_is_no_other_data():
    runs = [result(), result(problem={"flying_hours": "daylight"}, fingerprint="with the zone")]
    assert table(runs).instance.tolist() == ["jan1", "jan1"]
    assert pool(runs).warnings == []


def test_plans_are_named_by_as_much_of_their_files_as_tells_them_apart():
    runs = [
        result(
            "evaluate", plan={"centers": [name], "helicopters": {}}, plan_file=f"/x/{name}/p.json"
        )
        for name in "ab"
    ]
    assert table(runs).method.tolist() == ["evaluate (plan=a/p.json)", "evaluate (plan=b/p.json)"]
    assert pool(runs).warnings == []


def test_each_instance_may_have_a_plan_of_its_own():
    runs = [result("evaluate", instance=n, plan={"centers": [n], "helicopters": {}}) for n in "ab"]
    assert table(runs).method.tolist() == ["evaluate"] * 3


def test_a_label_names_a_method_and_neither_pools_nor_parts_runs():
    runs = [result(label="Old"), result(seed=1, label="Ours"), result("search", label="Ours")]
    assert table(runs).method.tolist() == ["Ours (iterative)", "Ours (search)"]
    assert table(runs).seeds.tolist() == [2, 1]
    assert "are one method" in pool(runs).warnings[0]


def test_the_baseline_is_chosen_by_label_or_by_name():
    runs = [result(), result("search solver.steps=5", label="Ours")]
    for name in "Ours", "search", "search solver.steps=5":
        assert pool(runs, name).baseline.label == "Ours"
    with pytest.raises(InputError, match="Ours"):
        pool(runs, "Our")

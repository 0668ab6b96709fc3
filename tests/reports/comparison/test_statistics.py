import pytest
from scipy.stats import ttest_rel

from tests.reports.comparison.results import result, seeds, table


def test_the_spread_over_seeds_matches_a_worked_example():
    row = table(seeds("iterative", [0.6, 0.7, 0.8])).iloc[0]
    assert list(row[["r_mean", "r_sd", "r_min", "r_max"]]) == pytest.approx([0.7, 0.1, 0.6, 0.8])
    assert list(row[["holdout_r_mean", "holdout_r_sd"]]) == pytest.approx([0.35, 0.05])
    assert list(row[["seeds", "ceiling", "holdout_ceiling"]]) == [3, 0.95, 0.9]
    assert list(row[["iterations_mean", "seconds_mean"]]) == [3, 2]


def test_a_difference_is_paired_by_seed_whatever_the_order():
    ours, theirs = [0.81, 0.74, 0.9, 0.77], [0.7, 0.72, 0.75, 0.69]
    row = table(seeds("search", [*ours, 0.1])[::-1] + seeds("iterative", theirs)).iloc[1]
    low, high = ttest_rel(ours, theirs).confidence_interval()
    assert (row.seeds, row.paired_seeds) == (5, 4)
    assert (row.difference, row.difference_low, row.difference_high) == pytest.approx(
        (0.09, low, high)
    )
    assert row.holdout_difference_low == pytest.approx(low / 2)


def test_one_seed_gives_a_difference_and_no_interval():
    row = table([result(), result("search", 0.8)]).iloc[1]
    assert row.difference == pytest.approx(0.1)
    assert row[["r_sd", "difference_low", "difference_high"]].isna().all()


def test_no_seed_in_common_gives_no_difference():
    row = table([result(), result("search", seed=1)]).iloc[1]
    assert (row.paired_seeds, row.difference) == (0, None)


def test_the_interval_over_all_instances_is_over_their_mean_differences():
    runs = seeds("iterative", [0.5, 0.7]) + seeds("search", [0.8, 0.8])
    runs += seeds("iterative", [0.7, 0.9], "jul8") + seeds("search", [0.8, 0.7], "jul8")
    runs += seeds("iterative", [0.6, 0.6], "jan9") + seeds("search", [0.5, 0.7], "jan9")
    row = table(runs).iloc[-1]
    interval = ttest_rel([0.8, 0.75, 0.6], [0.6, 0.8, 0.6]).confidence_interval()
    assert (row.instance, row.instances, row.seeds, row.paired_seeds) == ("all instances", 3, 2, 2)
    assert (row.difference_low, row.difference_high) == pytest.approx(interval)
    assert (row.wins, row.ties, row.losses, row.interval_over) == (1, 1, 1, "instances")


def test_instances_with_their_own_budgets_and_seeds_are_summed_up_together():
    runs = [
        result(method, r + n / 10, seed=n, instance=f"region{n}", problem={"centers": 4 + n})
        for method, r in (("iterative", 0.5), ("search", 0.6))
        for n in range(3)
    ]
    rows = table(runs)
    assert rows.setting[:6:2].tolist() == ["centers=4", "centers=5", "centers=6"]
    assert list(rows.iloc[-1][["instances", "wins", "r_mean"]]) == pytest.approx([3, 3, 0.7])


def test_all_instances_leaves_out_methods_and_seeds_that_missed_one():
    runs = [*seeds("iterative", [0.5, 0.1]), result(r=0.7, instance="jul8"), result("search")]
    overall = table(runs).query("instances > 1")
    assert overall[["method", "seeds", "r_mean"]].values.tolist() == [["iterative", 1, 0.6]]


def test_all_instances_has_no_held_out_r_unless_each_has_one():
    rows = table([result(), result(instance="jul8", holdout=None)])
    assert rows.holdout_r_mean.isna().tolist() == [False, True, True]

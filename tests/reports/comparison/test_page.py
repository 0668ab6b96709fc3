import re

import pytest

from tests.reports.comparison.results import iterations, page, result, seeds, table
from trauma_exp._reports.comparison.convergence import iterative_methods
from trauma_exp._reports.comparison.grid import grids
from trauma_exp._reports.comparison.pooled import pool
from trauma_exp._reports.comparison.runs import Sample


def headline(runs):
    return re.search("<h1>(.*)</h1>", page(runs))[1]


def on_instances(method, rs, **others):
    return [result(method, r, instance=f"region{n}", **others) for n, r in enumerate(rs)]


def test_a_lead_that_holds_over_seeds_and_not_over_instances_names_no_winner():
    runs = seeds("iterative", [0.6, 0.61]) + seeds("search", [0.9, 0.9])
    runs += seeds("iterative", [0.8, 0.79], "jul8") + seeds("search", [0.7, 0.7], "jul8")
    runs += seeds("iterative", [0.7, 0.7], "jan9") + seeds("search", [0.8, 0.8], "jan9")
    text = page(runs)
    assert re.fullmatch(r"No clear winner: about \d+ instances would tell", headline(runs))
    assert "No method is clearly ahead over 3 instances." in text
    assert re.search("“search” could bring 80.0 of every 100 [^:]*: [+]10.0 points", text)
    assert "ahead on 2 and behind on 1 of 3 instances" in text
    assert 'class="best"' not in text


def test_one_seed_on_each_of_several_instances_can_name_a_winner():
    runs = on_instances("iterative", [0.6, 0.7, 0.8]) + on_instances("search", [0.7, 0.81, 0.89])
    assert headline(runs) == "“search” has the highest mean held-out r over 3 instances"
    assert page(runs).count('class="best"') == 2  # in-sample and held out, over all instances only


def test_it_says_when_many_methods_are_compared():
    runs = [result(method) for method in ("iterative", "search", "one", "two")]
    assert re.search("4 methods are compared at once.* up to 15%", page(runs))
    assert "at once" not in page(runs[:2])


def by_minutes(method, minutes, r):
    figures = [{"value": -each, "mean_minutes": each, "holdout": None} for each in minutes]
    goal = {"goal": "minutes"}
    return [result(method, r, n, problem=goal, **each) for n, each in enumerate(figures)]


def test_the_goal_decides_who_wins_and_the_difference_stays_one_of_r():
    runs = by_minutes("iterative", [50, 50], r=0.8) + by_minutes("search", [45, 45.1], r=0.7)
    assert headline(runs) == "“search” has the lowest mean in-sample time to care on jan1"
    assert "+5.0 minutes saved against “iterative”" in page(runs)
    row = table(runs).iloc[1]
    assert [row.gain, row.difference, row.mean_minutes_mean] == pytest.approx([4.95, -0.1, 45.05])


def test_with_a_spread_it_goes_by_expected_r():
    about = {"problem": {"trip_spread": 0.4}, "holdout": None}
    runs = seeds("iterative", [0.9, 0.9], expected_r=0.6, **about)
    runs += seeds("search", [0.8, 0.8], expected_r=0.7, **about)
    assert headline(runs) == "“search” has the highest mean in-sample expected r on jan1"


def test_no_winner_is_named_or_shaded_while_the_interval_holds_zero():
    # Differences of 0, 0.1 and 0.2 are an effect of one sd: the tables ask for ten pairs.
    runs = seeds("iterative", [0.6, 0.6, 0.6]) + seeds("search", [0.6, 0.7, 0.8])
    assert headline(runs) == "No clear winner: about 10 seeds would tell"
    assert 'class="best"' not in page(runs)


def test_a_winner_must_be_clear_of_every_rival():
    runs = seeds("iterative", [0.5, 0.5, 0.5]) + seeds("search", [0.8, 0.81, 0.8])
    assert headline(runs) == "“search” has the highest mean held-out r on jan1"
    assert 'class="best"' in page(runs)
    assert "No clear winner" in headline(runs + seeds("erratic", [0.9, 0.2, 0.3]))


def test_the_lead_is_given_over_the_strongest_baseline_too():
    means = {"iterative": 0.6, "search": 0.8, "endogenous": 0.78, "ground_first": 0.75}
    text = page([result(method, r) for method, r in (means | {"cmclp_mclp": 0.5}).items()])
    assert "+2.0 points against “endogenous”, the runner-up" in text
    assert "+5.0 points against “ground_first”, the strongest" in text
    assert "+20.0 points against “iterative”" in text


def test_a_plugins_own_metrics_are_compared():
    runs = [result(), *(result("mine", seed=n, metrics={"<b>": 1.5 + n}) for n in range(2))]
    assert table(runs)["metric_<b>"].fillna(-1).tolist() == [-1, 2]
    assert re.search(r"&lt;b&gt;</th>.*not logged.*> 2 <small>sd 0.71", page(runs))


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([result()], "Mean r is 70.0%"),
        (seeds("iterative", [0.6, 0.7]) + seeds("search", [0.6, 0.7]), "they tie on every seed"),
        ([result(), result("search", 0.8)], "No clear winner: one seed cannot tell"),
        ([result(), result("search", 0.8)], "one seed, so no interval"),
        ([result(), result("search", 0.8, seed=1)], "no seed in common"),
        ([result(), result("search", instance="jul8")], "No two methods ran on the same case"),
        (seeds("iterative", [0.6, 0.8]) + seeds("search", [0.8, 0.7]), "it may be chance"),
        (
            [result(), result("search"), result(instance="jul8")],
            "no two methods both ran on every instance",
        ),
        ([result(), result(instance="jul8")], "Mean r ranges from"),
        ([result(holdout=None)], "No calls were held out, so the figures are in-sample"),
        ([result(synthetic="Drawn."), result(instance="real")], "The calls of jan1 are synthetic"),
    ],
)
def test_the_page_says_what_the_runs_cannot_show(runs, words):
    assert words in page(runs)


def test_users_text_stays_text():
    name = "<u>서울</u> & Co"
    runs = [result(instance=name, synthetic=name), result("search solver.x=<u>", instance=name)]
    text = page(runs, failures=[(name, name)], command=name)
    assert "<u>" not in text
    assert "<h3>&lt;u&gt;서울&lt;/u&gt; &amp; Co</h3>" in text


def test_claims_count_stops_and_monotone_runs():
    runs = [
        result(seed=0, iterations=iterations([0.5, 0.6, 0.6])),
        result(seed=1, iterations=iterations([0.5, 0.7, 0.6, 0.7]), stop_reason="cycle"),
        result(seed=2, iterations=iterations([0.5] * 20), stop_reason="max_iterations"),
        result("iterative update_rule=average"),
    ]
    iterative, variant = iterative_methods(pool(runs))
    assert (variant.method.title, variant.counts(variant.cases)["Runs"]) == (runs[-1]["method"], 1)
    assert list(iterative.counts(iterative.cases).values()) == [3, 1, 1, 1, 0, 4, 2]


@pytest.mark.parametrize(("objectives", "monotone"), [([99, 80, 85], 1), ([99, 85, 80], 0)])
def test_reverse_counting_is_judged_by_its_objective_after_the_first(objectives, monotone):
    run = result("reverse_counting", iterations=iterations([0.7, 0.6, 0.5], objectives))
    (iterative,) = iterative_methods(pool([run]))
    assert iterative.counts(iterative.cases)["Monotone"] == monotone


def test_the_grid_takes_differences_from_the_papers_cell():
    runs = [
        result("iterative initial_rho=uniform update_rule=average", 0.8),
        result("iterative update_rule=average update_rule.weight=0.3"),
        result("iterative", 0.6),
        result("search initial_rho=random"),
    ]
    (grid,) = grids(pool(runs))
    assert grid.update_rules == ["paper", "average", "average weight=0.3"]
    assert grid.initial_rhos == ["zero", "uniform"]
    difference = grid.cells["average", "uniform"].gain(grid.reference, Sample.IN_SAMPLE)
    assert difference.mean == pytest.approx(0.2)
    assert 'id="grid"' in page(runs)


def test_one_varied_role_makes_no_grid():
    assert 'id="grid"' not in page([result(), result("iterative update_rule=average")])

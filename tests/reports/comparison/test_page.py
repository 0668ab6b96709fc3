import pytest

from tests.reports.comparison.results import iterations, page, result, seeds
from trauma_exp._reports.comparison.comparison import compare
from trauma_exp._reports.comparison.convergence import courses
from trauma_exp._reports.comparison.grid import grids
from trauma_exp._reports.comparison.runs import Sample


def test_the_answer_says_who_wins_where_and_by_how_much():
    runs = seeds("iterative", [0.6, 0.7]) + seeds("search", [0.9, 0.9])
    runs += seeds("iterative", [0.8, 0.7], "jul8") + seeds("search", [0.7, 0.7], "jul8")
    text = page(runs)
    assert "“search” has the highest mean r on jan1." in text
    assert "“iterative” has the highest mean r on jul8." in text
    assert "“search” brings 80.0% of patients to a center in time: +10.0 points" in text


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([result()], "Mean r is 70.0%"),
        ([result(), result("search")], "“iterative” and “search” tie for"),
        ([result(), result("search", 0.8)], "one seed, so no interval"),
        ([result(), result("search", 0.8, seed=1)], "no seed in common"),
        ([result(), result("search", instance="jul8")], "No two methods ran on the same case"),
        (seeds("iterative", [0.6, 0.8]) + seeds("search", [0.8, 0.7]), "it may be chance"),
        ([result(), result("search"), result(instance="jul8")], "Mean r ranges from"),
        ([result(holdout=None)], "No calls were held out, so r is in-sample"),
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
    (course,) = courses(compare(runs))
    (tally,) = course.tallies()
    assert tally.stops == {"converged": 1, "cycle": 1, "max_iterations": 1}
    assert (tally.median_iterations, tally.monotone) == (4, 2)


@pytest.mark.parametrize(("objectives", "monotone"), [([99, 80, 85], 1), ([99, 85, 80], 0)])
def test_reverse_counting_is_judged_by_its_objective_after_the_first(objectives, monotone):
    run = result("reverse_counting", iterations=iterations([0.7, 0.6, 0.5], objectives))
    assert courses(compare([run]))[0].tallies()[0].monotone == monotone


def test_the_grid_takes_differences_from_the_papers_cell():
    runs = [
        result("iterative initial_rho=uniform update_rule=average", 0.8),
        result("iterative update_rule=average update_rule.weight=0.3"),
        result("iterative", 0.6),
        result("search initial_rho=random"),
    ]
    (grid,) = grids(compare(runs))
    assert grid.update_rules == ["paper", "average", "average weight=0.3"]
    assert grid.initial_rhos == ["zero", "uniform"]
    difference = grid.cells["average", "uniform"].difference(grid.reference, Sample.IN_SAMPLE)
    assert difference.mean == pytest.approx(0.2)
    assert 'id="grid"' in page(runs)


def test_one_varied_role_makes_no_grid():
    assert 'id="grid"' not in page([result(), result("iterative update_rule=average")])

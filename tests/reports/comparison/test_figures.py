import pytest

from tests.reports.comparison.results import iterations, result, seeds
from trauma_exp._reports.comparison.figures.by_budget import by_budget
from trauma_exp._reports.comparison.figures.by_iteration import by_iteration
from trauma_exp._reports.comparison.figures.by_method import by_method
from trauma_exp._reports.comparison.figures.profile import profile
from trauma_exp._reports.comparison.pooled import pool


def course_chart(runs, follows="r"):
    return by_iteration(pool(runs), follows)


def titles(chart):
    return [axes.get_title(loc="left") for axes in chart.axes]


def marks(axes):
    return {line.get_marker(): line.get_xydata().tolist() for line in axes.lines}


def test_figure2_has_a_line_for_each_seed_and_marks_how_it_stopped():
    reasons = "converged", "cycle", "max_iterations"
    runs = [result(r=0.75, seed=seed, stop_reason=reason) for seed, reason in enumerate(reasons)]
    chart = course_chart(runs)
    assert chart.name == "figure2"
    assert len(chart.axes[0].collections[0].get_segments()) == 3
    assert marks(chart.axes[0]) == {marker: [[2, 75]] for marker in "oxs"}


def test_figure2_shows_the_papers_setting_among_several():
    chart = course_chart([result(problem={"capacity": capacity}) for capacity in (25, 50, 75)])
    assert titles(chart) == ["jan1"]
    assert "capacity=50" in chart.figure.texts[-1].get_text()


@pytest.mark.parametrize(("rules", "panels"), [(2, 2), (4, 2), (20, 21)])
def test_figure2_draws_every_variant(rules, panels):
    methods = ["iterative", *(f"iterative update_rule=rule{n}" for n in range(rules))]
    runs = [
        result(method, (n + 1) / 64, instance=instance)
        for n, method in enumerate(methods)
        for instance in ("jan1", "jul8")
    ]
    chart = course_chart(runs)
    bundles = [bundle for axes in chart.axes for bundle in axes.collections]
    lines = [line for bundle in bundles for line in bundle.get_segments()]
    assert sorted(line[-1, 1] for line in lines) == sorted(100 * run["r"] for run in runs)
    names = [*titles(chart), *(text.get_text() for text in chart.figure.legends[0].get_texts())]
    assert {run["method"] for run in runs[2:]} <= set(names)
    assert len(chart.axes) == panels


def test_figure3_follows_the_objective():
    run = result("reverse_counting", iterations=iterations([0.1, 0.1], [99, 75]))
    chart = course_chart([run], "objective")
    assert (chart.name, marks(chart.axes[0])) == ("figure3", {"o": [[1, 75]]})


def test_figure4_shows_the_mean_the_spread_and_the_ceiling():
    (axes,) = by_method(pool(seeds("search", [0.5, 1], holdout=None))).axes
    assert marks(axes) == {"None": [[-0.4, 95], [0.4, 95]], "o": [[0, 75]]}
    assert axes.collections[0].get_segments()[0].tolist() == [[0, 50], [0, 100]]


def test_figure4_has_a_row_for_each_capacity():
    pooled = pool([result(problem={"capacity": c}) for c in ("unlimited", 50)])
    assert titles(by_method(pooled)) == [
        f"{sample}, capacity={capacity}"
        for capacity in (50, "unlimited")
        for sample in ("In-sample", "Held-out")
    ]
    assert by_budget(pooled) is None


def test_figure4_is_left_out_when_the_methods_outnumber_the_colors():
    assert by_method(pool([result(f"method{number}") for number in range(9)])) is None


def test_budgets_has_a_line_for_each_number_of_centers():
    runs = [
        result(r=(centers + fleet) / 32, problem={"centers": centers, "helicopters": fleet})
        for centers in (12, 8)
        for fleet in (16, 4)
    ]
    assert marks(by_budget(pool(runs)).axes[0]) == {
        "o": [[4, 37.5], [16, 75]],
        "s": [[4, 50], [16, 87.5]],
    }


@pytest.mark.parametrize(
    "draw", [course_chart, lambda r: by_method(pool(r)), lambda r: by_budget(pool(r))]
)
def test_each_figure_has_its_denominator_and_says_that_calls_are_synthetic(draw):
    chart = draw([result(synthetic="Drawn.", problem={"centers": number}) for number in (5, 10)])
    note = " ".join(chart.figure.texts[-1].get_text().split())
    assert "100 calls on 1 day" in note
    assert "The calls are synthetic." in note
    assert "% of calls" in chart.axes[0].get_ylabel()


@pytest.mark.parametrize("copies", [1, 20])
def test_the_profile_counts_the_instances_within_each_gap_of_the_best(copies):
    rs = {"iterative": [0.5, 0.75, 0.5, 1], "search": [0.75, 0.75, 1, 0.875]}
    runs = [
        result(method, r, instance=f"region{n}", holdout=None)
        for method in rs
        for n, r in enumerate(rs[method] * copies)
    ]
    iterative, search = (dict(line.get_xydata()) for line in profile(pool(runs)).axes[0].lines)
    assert iterative == {0: 50, 25: 75, 50: 100, 52.5: 100}
    assert search == {0: 75, 12.5: 100, 52.5: 100}

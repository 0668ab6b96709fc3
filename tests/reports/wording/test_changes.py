"""Changes between plans, in words."""

from dataclasses import replace

import numpy as np
import pytest

from tests.reports.drawing.cases import calls_at, instance_of
from trauma_exp import Plan
from trauma_exp._methods.results.evaluation import simulate
from trauma_exp._reports.wording.changes import changes_in_words

ON_A_LINE = [[0, 0], [10, 0], [500, 0], [510, 0]]


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (Plan(["c0"], {"h0": 1}), Plan(["c0"], {"h0": 1}), []),
        (Plan(["c0", "c3"]), Plan(["c2"]), ["open C in place of D", "close A"]),
        (Plan([]), Plan(["c1"], {"h1": 1}), ['open "17"', "add a helicopter at h1"]),
        (
            Plan([], {"h0": 2, "h2": 2}),
            Plan([], {"h1": 2, "h3": 1}),
            [
                "move 2 helicopters from h0 to h1",
                "move a helicopter from h2 to h3",
                "take a helicopter away from h2",
            ],
        ),
    ],
)
def test_a_loss_is_paired_with_the_gain_nearest_to_it(before, after, said):
    names = ["A", "17", "C", "D"]
    instance = instance_of(calls_at([[0, 0]]), ON_A_LINE, ON_A_LINE, names=names, planar=True)
    assert changes_in_words(instance, before, after) == said


def test_an_upgrade_names_its_levels_and_its_patients_a_year():
    instance = instance_of(
        calls_at([[10, 0]] * 6 + [[560, 0]] * 3), ON_A_LINE, ON_A_LINE, planar=True
    )
    instance = replace(instance, centers=replace(instance.centers, level=np.array([1, 4, 0, 2])))
    before, after = Plan(["c0", "c3"]), Plan(["c1", "c2", "c3"], {"h3": 1})
    assert changes_in_words(instance, before, after, simulate(instance, after)) == [
        "upgrade c1 from level 4 to 2 in place of c0 (it would get about 730 patients a year)",
        "upgrade c2 to level 2 (it would get under 1 patient a year)",
        "add a helicopter at h3 (that base would fly about 365 patients a year)",
    ]
    assert changes_in_words(instance, before, Plan(["c3"])) == ["close the trauma center at c0"]
    assert changes_in_words(instance, Plan(["c3"]), before) == ["open c0"]

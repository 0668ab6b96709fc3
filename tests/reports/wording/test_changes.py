"""Changes between plans, in words."""

import pytest

from tests.reports.drawing.cases import calls_at, instance_of
from trauma_exp import Plan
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

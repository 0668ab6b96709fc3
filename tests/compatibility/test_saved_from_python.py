"""A folder that `save` wrote with format 3, of synthetic calls. The fixture is never edited."""

from pathlib import Path

import pytest

import trauma_exp
from trauma_exp._cli.commands.explore import explorer_of

FOLDER = Path(__file__).with_name("format_3") / "from_python"


def test_explore_opens_its_case_and_gets_its_figures():
    saved, explorer = trauma_exp.read_result(FOLDER), explorer_of(FOLDER)
    assert explorer.warnings == []
    for days in "in_sample", "holdout":
        now = getattr(explorer.of_run, days).evaluation
        assert now.expected_r == pytest.approx(getattr(saved, days).expected_r)
        assert now.counts == getattr(saved, days).evaluation.counts

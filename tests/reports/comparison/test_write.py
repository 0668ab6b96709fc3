import re

import pandas as pd
import pytest

import trauma_exp
from tests.reports.comparison.results import result, write
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._reports.comparison.figures import save
from trauma_exp._support.errors import InputError

SCORES = "r_mean r_sd r_min r_max ceiling difference difference_low difference_high"
COLUMNS = f"""instance setting method synthetic instances seeds baseline paired_seeds
{SCORES} {" ".join(f"holdout_{name}" for name in SCORES.split())} iterations_mean seconds_mean
{" ".join(ROLES)} shared_departures
problem_centers problem_helicopters problem_capacity fingerprint holdout_fingerprint"""


def files(folder):
    return sorted(file.name for file in folder.rglob("*.*"))


def test_it_writes_one_offline_page_and_each_figure_in_three_formats(tmp_path, caplog):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "figure3.png").write_text("of an earlier comparison")
    assert write([result(instance="서울 $\\frac$ <b>")], tmp_path) == []
    figures = [f"figure{n}.{ending}" for n in (2, 4) for ending in ("pdf", "png", "svg")]
    assert files(tmp_path) == ["comparison.csv", "comparison.html", *figures]
    page = (tmp_path / "comparison.html").read_text("utf-8")
    assert re.findall(r'src="([^;"]*)', page) == ["data:image/svg+xml"] * 2
    assert not caplog.records


def test_the_csv_keeps_its_columns_and_runs_no_formula(tmp_path):
    write([result(instance="=1+1", synthetic="Drawn.")], tmp_path, draw=False)
    assert files(tmp_path) == ["comparison.csv"]
    table = pd.read_csv(tmp_path / "comparison.csv")
    assert list(table) == COLUMNS.split()
    assert table[["instance", "synthetic"]].values.tolist() == [["'=1+1", True]]


def test_a_failure_in_drawing_loses_neither_the_csv_nor_the_warnings(tmp_path, monkeypatch):
    monkeypatch.setattr(save, "figure_style", lambda texts: 1 / 0)
    repeated, failed = write([result(), result()], tmp_path)
    assert "the last counts" in repeated
    assert "ZeroDivisionError" in failed
    assert files(tmp_path) == ["comparison.csv"]


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "result.json").write_text('{"format": 99}')
    with pytest.raises(InputError, match="upgrade trauma-exp"):
        trauma_exp.compare(tmp_path)

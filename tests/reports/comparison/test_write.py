import re

import pandas as pd
import pytest

import trauma_exp
from tests.reports.comparison.results import result, write
from trauma_exp._methods.plugins.plugin import ROLES
from trauma_exp._reports.comparison.figures import save
from trauma_exp._support.errors import InputError

SCORES = "r_mean r_sd r_min r_max ceiling difference difference_low difference_high"
BY_GOAL = "expected_r_mean mean_minutes_mean value_mean gain gain_low gain_high wins ties losses"
COLUMNS = f"""instance setting method synthetic instances seeds baseline paired_seeds
{SCORES} {" ".join(f"holdout_{name}" for name in SCORES.split())} iterations_mean seconds_mean
{" ".join(ROLES)} shared_departures
fingerprint holdout_fingerprint variant plan_file interval_over measure
{BY_GOAL} {" ".join(f"holdout_{name}" for name in BY_GOAL.split())}"""


def files(folder):
    return sorted(file.name for file in folder.rglob("*.*"))


def test_it_writes_one_offline_page_and_each_figure_in_three_formats(tmp_path, caplog):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "figure3.png").write_text("of an earlier comparison")
    assert write([result(instance="서울 $\\frac$ <b>")], tmp_path) == []
    figures = [f"figure{n}.{ending}" for n in (2, 4) for ending in ("pdf", "png", "svg")]
    assert files(tmp_path) == ["comparison.csv", "comparison.html", "comparison.tex", *figures]
    page = (tmp_path / "comparison.html").read_text("utf-8")
    assert re.findall(r'src="([^;"]*)', page) == ["data:image/svg+xml"] * 2
    assert not caplog.records


def test_the_csv_keeps_its_columns_and_runs_no_formula(tmp_path):
    write([result(instance="=1+1", synthetic="Drawn.")], tmp_path, draw=False)
    assert files(tmp_path) == ["comparison.csv", "comparison.tex"]
    table = pd.read_csv(tmp_path / "comparison.csv")
    assert "problem_capacity" in table
    assert [name for name in table if not name.startswith("problem_")] == COLUMNS.split()
    assert table[["instance", "synthetic"]].values.tolist() == [["'=1+1", True]]


def test_a_failure_in_drawing_loses_neither_the_csv_nor_the_warnings(tmp_path, monkeypatch):
    monkeypatch.setattr(save, "figure_style", lambda texts: 1 / 0)
    repeated, failed = write([result(), result()], tmp_path)
    assert "the last counts" in repeated
    assert "ZeroDivisionError" in failed
    assert files(tmp_path) == ["comparison.csv", "comparison.tex"]


def test_a_newer_format_is_refused(tmp_path):
    (tmp_path / "result.json").write_text('{"format": 99}')
    with pytest.raises(InputError, match="upgrade trauma-exp"):
        trauma_exp.compare(tmp_path)


def test_the_latex_has_the_figures_and_takes_no_text_for_a_command(tmp_path):
    runs = [
        result(method, r + n / 50, instance=f"[r_{n}]", label=label)
        for method, r, label in (("iterative", 0.6, None), ("search", 0.8, "50% \\input{x} & co"))
        for n in range(2)
    ]
    write(runs, tmp_path, draw=False)
    tex = (tmp_path / "comparison.tex").read_text("utf-8")
    row = (
        r"50\% \textbackslash{}input\{x\} \& co & 81.0 & 40.5 & +10.0 & +10.0 to +10.0 & 2--0--0 \\"
    )
    assert row in tex
    assert r"{[}r\_1{]} & 31.0 & 41.0 \\" in tex
    assert tex.count(r"\toprule") == tex.count(r"\bottomrule") == 2

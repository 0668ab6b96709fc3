"""The notebook of the docs, run cell by cell as a kernel would."""

import ast
import json

import pandas as pd
import pytest

from tests.builders import ROOT

pytestmark = pytest.mark.slow


def outputs_of(notebook):
    """Run the code cells in one namespace, and yield the value of each last line that has one."""
    names = {"__name__": "__main__"}
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            code = ast.parse("".join(cell["source"]))
            last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, cell["id"], "exec"), names)
            if last:
                yield eval(compile(ast.Expression(last.value), cell["id"], "eval"), names)


def test_it_goes_from_dataframes_and_a_rule_in_a_cell_to_a_comparison(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result, comparison, table = outputs_of(ROOT / "docs/notebook.ipynb")
    assert result.choices["update_rule"] == "cautious"
    assert "synthetic_towns" in result._repr_html_()
    assert "update_rule=cautious" in comparison._repr_html_()
    assert table.seeds.tolist() == [3, 3, 3]
    saved = pd.read_csv("my_comparison/comparison.csv")
    assert saved.holdout_r_mean.tolist() == pytest.approx(table.holdout_r_mean.tolist())

"""result.xlsx, read back by another library than the one that wrote it."""

import math

import openpyxl
import pandas as pd

import trauma_exp as te
from tests.reports.drawing import cases
from trauma_exp._reports.workbook import write_workbook


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    texts = ["007", "=1+1", "{=A1}", "1e3", "서울", "https://a.example", "<r>a</r>", " 3/4", "TRUE"]
    table = pd.DataFrame({"text": texts, "figure": [0.5, math.inf, math.nan] * 3, "open": True})
    write_workbook(tmp_path / "t.xlsx", {"t": table})
    _, *rows = openpyxl.load_workbook(tmp_path / "t.xlsx")["t"].rows
    assert [(row[0].value, row[0].data_type) for row in rows] == [(text, "s") for text in texts]
    assert [row[1].value for row in rows[:3]] == [0.5, "unlimited", None]
    assert rows[0][2].value is True


def test_it_holds_the_plan_the_tables_of_the_csv_files_and_what_they_are(tmp_path):
    te.save(cases.full_result(), tmp_path, draw=False)
    book = pd.read_excel(tmp_path / "result.xlsx", sheet_name=None, engine="openpyxl")
    assert list(book) == ["plan", "by_region", "by_center", "by_heliport", "about"]
    assert book["plan"]["name"].tolist() == [*cases.NAMES, "h0", "h1"]
    assert book["plan"]["helicopters"].tolist()[3:] == [2, 1]
    for name in "by_region", "by_center", "by_heliport":
        as_csv = pd.read_csv(tmp_path / f"{name}.csv")
        pd.testing.assert_frame_equal(book[name], as_csv, check_dtype=False)
    assert "The calls are made up." in book["about"]["about"].tolist()

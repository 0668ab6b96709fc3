"""Headers, footers, quotes and error cells: no row is lost or misread without a word."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

from tests.inputs.reading.region import CLEAN
from tests.inputs.reading.saving import workbook, zipped

SITES = [["id", "lat", "lon", "capacity"], ["a", 37.5, 127, 5], ["b", 36.5, 127, None]]


@pytest.mark.parametrize("delimiter", [",", ";", "~", " "])
def test_file_with_no_header_loses_no_row(region, delimiter):
    centers = "a,37.5,127.0\nb,36.5,127.5\n".replace(",", delimiter)
    assert "header_row=none" in region.refusal(centers=centers)
    columns = {"id": 1, "lat": 2, "lon": 3}
    inputs = region.read(
        centers=centers, centers_format={"header_row": "none"}, centers_columns=columns
    )
    assert inputs.centers.position.tolist() == [[37.5, 127], [36.5, 127.5]]


def test_a_row_is_never_taken_for_the_numbers_of_the_columns(region):
    settings = {"centers_columns": {"id": 1, "x_km": 2, "y_km": 3}, "heliports": None}
    calls = "time,x_km,y_km\n2020-01-13 08:15,2,3\n"
    inputs = region.read(
        calls=calls, centers="1,2,3\n3,2,1\n", centers_format={"header_row": 0}, **settings
    )
    assert inputs.centers.ids == ("1", "3")


def test_values_cannot_be_named_as_headers(region):
    columns = {"id": "a", "lat": "37.5", "lon": "127"}
    refusal = region.refusal(centers="a,37.5,127\nb,36.5,127\n", centers_columns=columns)
    assert "seems to have no header" in refusal


def test_columns_aligned_with_spaces(region):
    centers = 'id        lat   lon\n"Old Mercy" 37.5  127\nb         36.25 127\n'
    assert region.read(centers=centers).centers.ids == ("Old Mercy", "b")


@pytest.mark.parametrize("skip", [False, True])
def test_pasted_header_in_another_order_is_followed(region, skip):
    calls = "time,lat,lon\n2020-01-13 08:00,36,127\ntime,lon,lat\n2020-01-14 08:00,128,37\n"
    inputs = region.read(
        calls=calls + "time,lat,lon\n2020-01-15 08:00,35,129\n", skip_bad_rows=skip
    )
    assert inputs.calls.position.tolist() == [[36, 127], [37, 128], [35, 129]]
    assert inputs.calls.source_row.tolist() == [2, 4, 6]


def test_pasted_header_in_unknown_words_stops_even_a_run_that_skips(region):
    calls = "time,lat,lon\n2020-01-13 08:00,46,7\nmikor,keleti,északi\n2020-01-14 08:00,8,47\n"
    assert "calls.csv (from row 3) has no" in region.refusal(calls=calls, skip_bad_rows=True)


def test_a_unit_under_the_header_is_heeded(region):
    calls = "time,lat,lon,place\n2020-01-13 08:15,37.567,127.01,p\n"
    roads = region.read(calls=calls, roads="place,center,distance\n,,(m)\np,007,2500\n").roads
    assert (roads.length.min(), roads.unit) == (2.5, "km")


def test_second_header_in_an_unknown_language_is_left_out_aloud(region):
    inputs = region.read(centers="id,lat,lon\nazonosító,északi,keleti\na,37.5,127\n")
    assert inputs.centers.ids == ("a",)
    assert "row 2 left out as part of the header" in inputs.warnings[0]


@pytest.mark.parametrize("row", ["Mercy,,", "Mercy,unknown,unknown", "Mercy,#N/A,#N/A", "M,,"])
def test_first_row_without_numbers_stays_a_bad_row(region, row):
    assert "row 2 has" in region.refusal(centers=f"id,lat,lon\n{row}\na,37.5,127\n")


@pytest.mark.parametrize("table", ["calls", "centers"])
@pytest.mark.parametrize(
    "footer",
    [
        "Quelle: Rettungsdienst,,,,",
        "Source : SAMU,,,,",
        "数据来源：急救中心,,,,",
        "出典東京消防庁",
        "ที่มา: กรมการแพทย์,,,,",
        "Erstellt am 01.02.2024,,,,",
        "Los datos son provisionales y pueden cambiar.,,,,",
        "(3 Zeilen),,,,",
        "Итого,,,4,",
        "合计,,,4,",
        "Gesamt,,,4,\nStand 2024",
    ],
)
def test_footer_in_any_language(region, table, footer):
    inputs = region.read(**{table: f"{CLEAN[table]}{footer}\n"})
    assert (len(inputs.calls), len(inputs.centers)) == (4, 3)
    assert "footer left out" in " ".join(inputs.notes)


def test_an_unknown_word_among_times_is_a_footer_only_without_a_position(region):
    assert len(region.read(calls=CLEAN["calls"] + "Jumla,,,4,\n").calls) == 4
    assert "row 5 has" in region.refusal(calls=CLEAN["calls"] + "Jumla,36,127,4,\n")


@pytest.mark.parametrize(
    "rows",
    [
        'a,"Mercy,37.5,127\nb,Old",36.5,127\n',
        'a,",37.5,127\nb,x,37,127\nc,",36.5,127\n',
        '"a,Mercy,37.5,127\nb,Old",36.5,127\n',
    ],
)
def test_stray_quotes_do_not_merge_rows(region, rows):
    centers = f"id,name,lat,lon\n{rows}d,Last,35,129\n"
    refusal = region.refusal(centers=centers, skip_bad_rows=True)
    assert "quote in row 2 that is not closed until row" in refusal
    inputs = region.read(centers=centers, centers_format={"quote": "none"})
    assert len(inputs.centers) == rows.count("\n") + 1


def test_prose_of_several_lines_with_commas_is_one_cell(region):
    centers = 'id,note,lat,lon\na,"big, old, red, 2 floors\nnew, small, blue",37.5,127\n'
    assert region.read(centers=centers).centers.ids == ("a",)


def test_skipping_never_drops_most_of_a_table(region):
    centers = "id,lat,lon\na,37.5,127\nb,,127\nc,,127\n"
    refusal = region.refusal(centers=centers, skip_bad_rows=True)
    assert "2 bad rows of 3" in refusal
    assert "may be the wrong column (choose with instance.centers_columns.lat=" in refusal
    assert "'instance.centers_filter.lat=!'" in refusal
    assert region.read(centers=centers, centers_filter={"lat": "!"}).centers.ids == ("a",)


def xlsx_with(value):
    return workbook(Sheet=[[], *([None, *row] for row in SITES[:2]), [None, *SITES[2][:3], value]])


def xls_with_error():
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for row, cells in enumerate(SITES, start=1):
        for column, cell in enumerate(filter(None, cells), start=1):
            sheet.write(row, column, cell)
    sheet.row(3).set_cell_error(4, "#N/A!")
    book.save(saved)
    return saved.getvalue()


def ods_with_error():
    def cell(text):
        kind = 'office:value-type="string"'
        if text is None:
            kind, text = f'{kind} office:string-value="" calcext:value-type="error"', "#N/A"
        return f"<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>"

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in [["x"], *SITES]
    )
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="Sheet">{rows}</table:table>',
    }
    return zipped(**members)


@pytest.mark.parametrize(
    ("save", "shown"),
    [
        (lambda: xlsx_with("#N/A"), "#N/A"),
        (lambda: xlsx_with("#DIV/0!"), "#DIV/0!"),
        (lambda: xlsx_with("=1+1"), "#NOT_CALCULATED!"),
        (xls_with_error, "#N/A"),
        (ods_with_error, "#N/A"),
    ],
)
def test_error_cell_is_a_bad_row(region, save, shown):
    assert f"row 4 has an error value (capacity is '{shown}')" in region.refusal(centers=save())
    assert region.read(centers=save(), skip_bad_rows=True).centers.ids == ("a",)


def test_error_cell_matters_only_in_a_column_that_is_read(region):
    inputs = region.read(centers=xlsx_with("#N/A"), centers_columns={"capacity": "none"})
    assert inputs.centers.ids == ("a", "b")
    assert "an error value" in region.refusal(calls=CLEAN["calls"].replace("Busan", "#BEZUG!"))


def test_a_far_cell_counts_only_if_it_has_a_value(region):
    def saved(value):
        book, file = openpyxl.load_workbook(io.BytesIO(workbook(Sheet=SITES))), io.BytesIO()
        book.active["XFD1048576"].font = openpyxl.styles.Font(bold=True)
        book.active["XFD1048576"] = value
        book.save(file)
        assert b"A1:XFD1048576" in zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")
        return file.getvalue()

    assert region.read(centers=saved(None)).centers.ids == ("a", "b")
    assert "as far as column XFD and row 1,048,576" in region.refusal(centers=saved("x"))


@pytest.mark.parametrize(
    "second", ["#date+occurred,#geo+lat,#geo+lon", "datetime64,float64,float", "-,deg,-"]
)
def test_tags_or_types_under_a_plain_header_are_left_out(region, second):
    calls = region.read(calls=f"time,lat,lon\n{second}\n2020-01-13 08:15,37.5,127\n").calls
    assert calls.position.tolist() == [[37.5, 127]]

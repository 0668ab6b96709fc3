"""A table's text, saved in other formats."""

import io
import json
import zipfile

import openpyxl
import pandas as pd


def frame(text):
    table = pd.read_csv(io.StringIO(text), dtype={"id": str}, keep_default_na=False)
    return table.assign(time=pd.to_datetime(table.time)) if "time" in table else table


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def rows_of(text):
    table = frame(text)
    return [list(table), *map(list, table.itertuples(index=False))]


def zipped(**members):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return saved.getvalue()


def geojson(text, **members):
    features = [
        {
            "geometry": {"type": "Point", "coordinates": [row.pop("lon"), row.pop("lat")]},
            "properties": row,
        }
        for row in frame(text).to_dict("records")
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}, default=str)

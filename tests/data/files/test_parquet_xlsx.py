import io
import sys
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("ids", [[7, 3], ["007", "NA"], pd.Categorical([7, 3])])
def test_parquet_ids_keep_their_type(rows, ids):
    frame = pd.DataFrame({"unique_id": ids, "ds": datetime(2020, 1, 1).date(), "y": pd.array([1, None])})
    assert rows(frame.to_parquet(), "a.parquet") == [(ids[0], "2020-01-01", 1), (ids[1], "2020-01-01", None)]


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020-03-01", periods=2, freq="MS", tz="Europe/Berlin"),
        pd.period_range("2020-03", periods=2, freq="M", name="month"),
        pd.Index(["Mar 2020", "Apr 2020"]),
    ],
)
def test_parquet_time_index(rows, index):
    data = pd.DataFrame({"a": [1.234, 2]}, index=index).to_parquet()
    assert rows(data, "no_suffix") == [("a", "2020-03-01", 1.234), ("a", "2020-04-01", 2)]


def test_xlsx_cells(rows):
    cells = [["Sales"], [], [None, "date", 7, "b"], [None, datetime(2020, 1, 2), 1.234, "#N/A"]]
    cells.append([None, datetime(2020, 1, 3), 5, None])
    with pytest.warns(UserWarning, match="row 1"):
        found = rows(workbook(data=cells), "a.xlsx")
    assert found[:2] == [("7", "2020-01-02", 1.234), ("7", "2020-01-03", 5)]
    assert found[2:] == [("b", "2020-01-02", None), ("b", "2020-01-03", None)]


def test_decimal_flag_leaves_real_numbers_alone(read):
    data = workbook(data=[["x"], [1.234], ["2,5"]])
    assert read(data, "a.xlsx", decimal=",")["y"].tolist() == [1.234, 2.5]


def test_sheets(rows):
    data = workbook(First=[["a"], [1]], Second=[["b"], [2]])
    with pytest.warns(UserWarning, match="sheet for 'Second'"):
        assert rows(data, "a.xlsx") == [("a", 0, 1)]
    assert rows(data, "a.xlsx", sheet="second") == [("b", 0, 2)]
    with pytest.raises(ValueError, match=r"sheet='Third'.*'First', 'Second'"):
        rows(data, "a.xlsx", sheet="Third")


@pytest.mark.parametrize(("cell", "message"), [("=A2+1", "A3.*formula"), ("=", "row 3.*not a number")])
def test_broken_formula_is_not_missing(read, cell, message):
    with pytest.raises(ValueError, match=message):
        read(workbook(data=[["x"], [1], [cell], [3]]), "a.xlsx")


@pytest.mark.parametrize(("name", "module"), [("a.xlsx", "python_calamine"), ("a.parquet", "pyarrow")])
def test_corrupt_file_and_missing_extra(read, monkeypatch, name, module):
    with pytest.raises(ValueError, match="not a readable"):
        read(b"junk", name)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r"'files' extra: pip install (pyarrow|python-calamine)"):
        read(b"junk", name)


def test_a_cover_sheet_is_passed_over(rows):
    cover = [["Retail trade"], ["Released", datetime(2020, 5, 1)], ["Table", 1, "Turnover by month"]]
    with pytest.warns(UserWarning, match="Read the sheet 'Table 1'. Pass sheet for 'Front'"):
        assert rows(workbook(Front=cover, **{"Table 1": [["x"], [1], [2]]}), "a.xlsx") == [("x", 0, 1), ("x", 1, 2)]


def test_skipped_rows_and_errors_in_a_sheet(rows):
    data = workbook(data=[["x"], [9], ["y"], [1], ["#DIV/0!"]])
    with pytest.warns(UserWarning, match="row 5.*#DIV/0!"):
        assert rows(data, "a.xlsx", skip_rows=2) == [("y", 0, 1), ("y", 1, None)]


def test_a_stray_cell_far_away_is_refused(read):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(buffer := io.BytesIO())
    with pytest.raises(ValueError, match="spans 1,000,000 rows and 16,384 columns"):
        read(buffer.getvalue(), "a.xlsx")


def test_ods(rows):
    cells = [
        ['value-type="string" office:string-value="date"', 'value-type="string" office:string-value="x"'],
        ['value-type="date" office:date-value="2020-01-31"', 'value-type="float" office:value="1.5"'],
    ]
    table = "".join(
        "<table:table-row>" + "".join(f"<table:table-cell office:{cell}/>" for cell in row) + "</table:table-row>"
        for row in cells
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<document><table:table table:name="A">{table}</table:table></document>')
    assert rows(buffer.getvalue(), "a.ods") == [("x", "2020-01-31", 1.5)]

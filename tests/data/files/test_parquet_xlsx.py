import io
import sys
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
    with pytest.warns(UserWarning, match="--sheet for 'Second'"):
        assert rows(data, "a.xlsx") == [("a", 0, 1)]
    assert rows(data, "a.xlsx", sheet="second") == [("b", 0, 2)]
    with pytest.raises(ValueError, match=r"--sheet 'Third'.*'First', 'Second'"):
        rows(data, "a.xlsx", sheet="Third")


@pytest.mark.parametrize(("cell", "message"), [("=A2+1", "A3.*formula"), ("=", "row 3.*not a number")])
def test_broken_formula_is_not_missing(read, cell, message):
    with pytest.raises(ValueError, match=message):
        read(workbook(data=[["x"], [1], [cell], [3]]), "a.xlsx")


@pytest.mark.parametrize(("name", "module"), [("a.xlsx", "openpyxl"), ("a.parquet", "pyarrow")])
def test_corrupt_file_and_missing_extra(read, monkeypatch, name, module):
    with pytest.raises(ValueError, match="not a readable"):
        read(b"junk", name)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=r"skgacf\[files\]"):
        read(b"junk", name)

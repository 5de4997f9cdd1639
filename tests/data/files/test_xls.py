"""Workbooks in the binary format of Excel 97 to 2003."""

import datetime
import io

import pytest

xlwt = pytest.importorskip("xlwt")
pytest.importorskip("python_calamine")


def test_xls_cells(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sales")
    as_date = xlwt.easyxf(num_format_str="YYYY-MM-DD")
    sheet.write(0, 0, "date")
    sheet.write(0, 1, "sales")
    for month, value in enumerate([1.5, 2, -3], start=1):
        sheet.write(month, 0, datetime.date(2020, month, 1), as_date)
        sheet.write(month, 1, value)
    content = io.BytesIO()
    book.save(content)
    expected = [("sales", "2020-01-01", 1.5), ("sales", "2020-02-01", 2.0), ("sales", "2020-03-01", -3.0)]
    assert rows(content.getvalue(), "data.xls") == expected

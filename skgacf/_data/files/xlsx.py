"""What python-calamine does not tell of an xlsx sheet: its errors, its formulas without a result, and its size."""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from skgacf._data.files.limits import MAX_CELLS, most_cells

_CELL = rb'<(?:\w+:)?c (?=[^>]*\br="([A-Z]{1,3})(\d{1,7})")'
_FORMULA = rb"<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*"
_FILLED = re.compile(_CELL + rb"[^>]*[^/]>\s*<(?!/)")
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*>\s*(?:' + _FORMULA + rb")?<(?:\w+:)?v>([^<]*)")
# A formula that gave empty text has the type "str".
_UNCOMPUTED = re.compile(_CELL + rb'(?![^>]*\bt="str")[^>]*>\s*' + _FORMULA + rb"(?:<(?:\w+:)?v\s*(?:/>|></)|</)")


def sheet_xml(data: bytes, title: str) -> bytes | None:
    """None if the workbook has another format."""
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "xl/workbook.xml" not in archive.namelist():
        return None
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(sheet for sheet in sheets if sheet.get("name") == title)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _column_number(letters: bytes) -> int:
    """1 for A, 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def check_sheet(xml: bytes) -> None:
    """Raise if a stray cell makes the sheet too large, or if a formula would pass for a missing value."""
    letters, n_rows, n_filled = set(), 0, 0
    for match in _FILLED.finditer(xml):
        letters.add(match[1])
        n_rows = max(n_rows, int(match[2]))
        n_filled += 1
    n_columns, limit = max(map(_column_number, letters), default=0), min(most_cells(n_filled), MAX_CELLS)
    if n_rows * n_columns > limit:
        raise ValueError(
            f"the sheet spans {n_rows:,} rows and {n_columns:,} columns, more than the limit of {limit:,} cells. "
            "Delete any stray cell far from the table, or save the table as CSV."
        )
    if formula := _UNCOMPUTED.search(xml):
        raise ValueError(
            f"cell {(formula[1] + formula[2]).decode()} holds a formula without a result. "
            "Open the workbook in a spreadsheet and save it again."
        )


def error_cells(xml: bytes) -> Iterator[tuple[int, int, str]]:
    """The row and the column, from 0, and the text of each cell such as #DIV/0!."""
    if b't="e"' in xml:
        for letters, row, error in _ERROR.findall(xml):
            yield int(row) - 1, _column_number(letters) - 1, error.decode()

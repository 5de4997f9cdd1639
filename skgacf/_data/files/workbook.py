"""xlsx files."""

import datetime
import io
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from skgacf._data.files.grid import Grid, find_table
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Table, listing
from skgacf._data.table.voice import note
from skgacf._extras import import_extra


def read_workbook(data: bytes, options: ReadOptions) -> Table:
    with _open(data, formulas=False) as book:
        titles = [sheet.title for sheet in book.worksheets]
        in_use = [sheet.title for sheet in book.worksheets if _is_in_use(sheet)]
    title = _choose_sheet(titles, in_use, options.sheet)
    rows = _read_rows(data, title, formulas=False)
    if any(None in row for row in rows):
        _refuse_uncomputed(data, title)
    cells = np.full((len(rows), max(map(len, rows), default=0)), "", dtype=object)
    for cells_of_row, row in zip(cells, rows, strict=True):
        cells_of_row[: len(row)] = [_to_text(value, options.decimal or ".") for value in row]
    grid = Grid(cells, np.full(len(rows), cells.shape[1]), np.arange(1, len(rows) + 1), line_word="row")
    # As in a comma-separated file, 1.234 has a decimal point unless the user says otherwise.
    return replace(find_table(grid), sep=",")


@contextmanager
def _open(data: bytes, formulas: bool) -> Iterator[Any]:
    openpyxl = import_extra("openpyxl", "files")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
            with closing(book):
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # Some writers understate them, which would cut rows off.
                yield book
    except Exception as error:  # Damage surfaces as many types, from zipfile, zlib, XML and openpyxl.
        raise ValueError(f"this is not a readable xlsx workbook ({' '.join(str(error).split())}).") from error


def _is_in_use(sheet: Any) -> bool:
    return sheet.sheet_state == "visible" and any(value is not None for row in sheet.values for value in row)


def _choose_sheet(titles: list[str], in_use: list[str], wanted: str | None) -> str:
    if wanted is None:
        if not in_use:
            raise ValueError("the workbook is empty.")
        if len(in_use) > 1:
            note(f"Read the sheet {in_use[0]!r}. Pass --sheet for {listing(in_use[1:])}.")
        return in_use[0]
    by_number = {str(number): title for number, title in enumerate(titles, start=1)}
    choices = by_number | {title.casefold(): title for title in titles}
    if wanted.casefold() not in choices:
        raise ValueError(f"--sheet {wanted!r} is not among the sheets: {listing(titles)}.")
    return choices[wanted.casefold()]


def _read_rows(data: bytes, title: str, formulas: bool) -> list[tuple[Any, ...]]:
    with _open(data, formulas) as book:
        return list(book[title].values)


def _refuse_uncomputed(data: bytes, title: str) -> None:
    """A formula that no spreadsheet has computed yet would pass for a missing value."""
    with _open(data, formulas=True) as book:
        formulas = {cell.coordinate for row in book[title].rows for cell in row if cell.data_type == "f"}
    if not formulas:
        return
    with _open(data, formulas=False) as book:
        # A formula that gave empty text has the type "str".
        empty = [c for row in book[title].rows for c in row if c.value is None and c.data_type == "n"]
    for cell in empty:
        if getattr(cell, "coordinate", None) in formulas:
            raise ValueError(
                f"cell {cell.coordinate} holds a formula without a result. "
                "Open the workbook in a spreadsheet and save it again."
            )


def _to_text(value: object, decimal: str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", decimal)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()

"""Spreadsheets: xlsx, xlsb, xls and ods, read by python-calamine."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np

from skgacf._data.files.find import find_table
from skgacf._data.files.grid import DATE, NUMBER, WORD, Grid
from skgacf._data.files.xlsx import check_sheet, error_cells, sheet_xml
from skgacf._data.messages import advise, refusal, reporting_damage
from skgacf._data.table.cells import cell_text
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Table, listing
from skgacf._extras import import_extra

_COVER = re.compile(r"content|index|cover|note|about|read ?me|info|meta|summary|structure|inhalt|titel", re.I)
_DAMAGED = "this is not a readable workbook ({}). If a spreadsheet opens it, save it again without a password."
_FEWEST_DATA = 20  # numbers and dates, on a sheet that is mostly words


def read_workbook(data: bytes, options: ReadOptions) -> Table:
    calamine = import_extra("python_calamine", "files")
    with reporting_damage(_DAMAGED):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
    if options.sheet is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == calamine.SheetVisibleEnum.Visible]
        grid = _first_with_data(book, data, visible, options)
    else:
        grid = _grid(book, data, _named([sheet.name for sheet in sheets], options.sheet), options)
    # As in a comma-separated file, 1.234 has a decimal point unless the user says otherwise.
    return replace(find_table(grid, options), sep=",")


def _named(titles: list[str], wanted: str) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, start=1)}
    choices = by_number | {title.casefold(): title for title in titles}
    if wanted.casefold() not in choices:
        raise refusal("{sheet:{}} is not among the sheets: {}.", wanted, listing(titles))
    return choices[wanted.casefold()]


def _is_cover(title: str, grid: Grid) -> bool:
    n_data = np.isin(grid.kinds, (NUMBER, DATE)).sum()
    return bool((grid.kinds == WORD).sum() > n_data and (n_data < _FEWEST_DATA or _COVER.search(title)))


def _first_with_data(book: Any, data: bytes, titles: list[str], options: ReadOptions) -> Grid:
    """The first sheet that is no cover or list of contents, or else the first with any content."""
    grids: dict[str, Grid] = {}
    for title in titles:
        grid = grids[title] = _grid(book, data, title, options)
        if grid.kinds.any() and not _is_cover(title, grid):
            break
    filled = [title for title, grid in grids.items() if grid.kinds.any()]
    if not filled:
        raise ValueError("the workbook is empty.")
    chosen = next((title for title in filled if not _is_cover(title, grids[title])), filled[0])
    others = [title for title in filled if title != chosen]
    others += [title for title in titles if title not in grids and _may_have_content(data, title)]
    if others:
        advise("Read the sheet {!r}. Pass {sheet} for {}.", chosen, listing(others))
    return grids[chosen]


def _may_have_content(data: bytes, title: str) -> bool:
    with reporting_damage(_DAMAGED):
        xml = sheet_xml(data, title)
    return xml is None or bool(re.search(rb"<(?:\w+:)?(?:v|is)>", xml))


def _grid(book: Any, data: bytes, title: str, options: ReadOptions) -> Grid:
    with reporting_damage(_DAMAGED):
        xml = sheet_xml(data, title) or b""
    check_sheet(xml)
    with reporting_damage(_DAMAGED):
        rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    cells = np.full((len(rows), max(map(len, rows), default=0)), "", dtype=object)
    for cells_of_row, row in zip(cells, rows, strict=True):
        cells_of_row[: len(row)] = [cell_text(value, options.decimal or ".") for value in row]
    for row, column, error in error_cells(xml):
        if row < cells.shape[0] and column < cells.shape[1]:
            cells[row, column] = error
    lines = np.arange(1, len(cells) + 1)[options.skip_rows :]
    return Grid(cells[options.skip_rows :], np.full(len(lines), cells.shape[1]), lines, line_word="row")

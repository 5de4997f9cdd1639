"""Tables made for print give each year once: beside its first month or quarter, before it, or on a row above it."""

import re

import numpy as np

from skgacf._data.files.grid import Grid
from skgacf._data.time.looks import is_part_of_a_year
from skgacf._data.time.years import is_year

_SAMPLE = 200  # rows
_COLUMNS = 3  # the first, among which the months are sought
_FEWEST_PARTS = 4
_YEAR_AND_PART = re.compile(r"(\d{4}):?\s*(.*)")


def with_years_repeated(grid: Grid) -> Grid:
    """The grid itself if it is not of that kind."""
    for column in range(min(_COLUMNS, grid.cells.shape[1] - 1)):
        sample = grid.cells[:_SAMPLE, column]
        is_part = np.array([is_part_of_a_year(cell) or _is_month_number(cell) for cell in sample])
        if is_part.sum() < _FEWEST_PARTS:
            continue
        left = grid.cells[:_SAMPLE, column - 1][is_part] if column else np.array([])
        if len(left) and is_year(left[0]) and not all(left) and all(map(is_year, filter(None, left))):
            return _filled_down(grid, column)
        first = next((row for row, cell in enumerate(sample) if is_part_of_a_year(cell)), 0)
        if first and _year_in(sample[first - 1]):
            return _prefixed(grid, column)
    return grid


def _is_month_number(cell: str) -> bool:
    return len(cell) <= 2 and cell.isdecimal() and 1 <= int(cell) <= 12


def _year_in(cell: str) -> str | None:
    """The year of "2020" or of "2020 January"."""
    match = _YEAR_AND_PART.fullmatch(cell.strip())
    if match and is_year(match[1]) and (not match[2] or is_part_of_a_year(match[2])):
        return match[1]
    return None


def _filled_down(grid: Grid, column: int) -> Grid:
    """The years have the column left of ``column`` to themselves."""
    cells, year = grid.cells.copy(), ""
    for row, (given, part) in enumerate(grid.cells[:, column - 1 : column + 1]):
        if given:
            year = given if is_year(given) else ""
        elif is_part_of_a_year(part) or _is_month_number(part):
            cells[row, column - 1] = year
    return Grid(cells, grid.widths, grid.lines, grid.line_word, grid.is_spaced)


def _prefixed(grid: Grid, column: int) -> Grid:
    """The years stand among the months or quarters of ``column``."""
    cells, year = grid.cells.copy(), None
    for row, cell in enumerate(grid.cells[:, column]):
        year = _year_in(cell) or year
        if year and is_part_of_a_year(cell):
            cells[row, column] = f"{year} {cell.strip()}"
        elif is_year(cell) and len(grid.filled(row)) == 1:
            cells[row, column] = ""
    return Grid(cells, grid.widths, grid.lines, grid.line_word, grid.is_spaced)

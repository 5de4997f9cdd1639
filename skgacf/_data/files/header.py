"""Tell the header from the titles above it, and from the rows of units below it."""

import re
from dataclasses import dataclass
from statistics import median_high

import numpy as np

from skgacf._data.table.cells import cell_kind, column_kind
from skgacf._data.table.headings import are_years, find_headings
from skgacf._data.table.names import DATE, YEAR, is_known_name, normal_name
from skgacf._data.table.table import listing
from skgacf._data.table.voice import note

SEARCH_ROWS = 100
SEARCH_COLUMNS = 50
_MAX_HEADER_ROWS = 15
_UNIT = re.compile(r"\(.*\)|\[.*\]")


@dataclass(frozen=True)
class _Shape:
    """What a row looks like. Its extent runs to the last filled cell."""

    extent: int
    n_names: int
    has_data: bool
    starts_with_data: bool
    has_known_name: bool
    has_time_name: bool
    follows_blank: bool
    text: str


def _names_times(row: np.ndarray) -> bool:
    """Whether the row is a header of dates, years or step numbers, which would otherwise pass for data."""
    cells = [cell for cell in row[: 4 * SEARCH_COLUMNS] if cell]
    headings = find_headings(cells)
    if headings is None:
        return False
    others = set(map(cell_kind, np.delete(np.array(cells, dtype=object), headings.positions)))
    if headings.kind == "dates":
        return others <= {"word"}
    is_even = len(headings.times) > 3 and len(set(np.diff(headings.times))) == 1
    if headings.kind == "years":
        return others <= {"word"} and is_even and abs(headings.times[1] - headings.times[0]) in (1, 2, 5, 10)
    return others == {"word"} and is_even and headings.times[0] in (0, 1)


def _shape(row: np.ndarray, follows_blank: bool) -> _Shape:
    positions = np.flatnonzero(row != "")
    cells = row[positions[:SEARCH_COLUMNS]]
    kinds = [cell_kind(cell) for cell in cells]
    if ("number" in kinds or "date" in kinds) and _names_times(row):
        kinds = ["word"]
    return _Shape(
        extent=int(positions.max(initial=-1)) + 1,
        # A header may leave the name of the index empty.
        n_names=len(positions) + (row[0] == "") if "word" in kinds else 0,
        has_data="number" in kinds or "date" in kinds,
        starts_with_data=kinds[:1] in (["number"], ["date"]),
        has_known_name=any(map(is_known_name, cells)),
        has_time_name=any(map(_is_time_name, cells)),
        follows_blank=follows_blank,
        text=" ".join(cells).strip(),
    )


def first_table_row(cells: np.ndarray, rows: np.ndarray) -> int:
    """Return the position among ``rows`` of the header or, if there is none, of the first data row."""
    shapes = [_shape(cells[row], row - 1 not in rows) for row in rows]
    extents = [shape.extent for shape in shapes if shape.has_data]
    if not extents:
        return 0
    extent = median_high(extents)
    header = None
    for i, shape in enumerate(shapes):
        if not shape.has_data:
            if _is_better_header(shape, None if header is None else shapes[header], extent):
                header = i
        elif shape.starts_with_data and (shape.extent > 1 or extent == 1):
            break
        elif shape.extent >= extent and (header is not None or all(s.has_data for s in shapes[i + 1 : i + 2])):
            break  # Unless words follow, which would make this a title with a number in it.
    is_weak = header is None or shapes[header].n_names < extent
    if is_weak and shape.has_known_name and not shape.starts_with_data:
        return i  # A header such as date,101,102.
    if header is not None:
        return header
    return next(i for i, shape in enumerate(shapes) if shape.has_data or not shape.n_names)


def _is_better_header(shape: _Shape, best: _Shape | None, extent: int) -> bool:
    if best is None:
        return shape.n_names >= min(extent, 2)
    new, old = ((min(s.n_names, extent), s.has_known_name, s.has_time_name) for s in (shape, best))
    # Words right below a header may be a row of units or of bad data, which must not replace it.
    is_under_title = extent == 1 and " " in best.text and not re.search(r"[\d#]", shape.text)
    return new > old or (new == old and (shape.follows_blank or is_under_title))


def is_header(row: np.ndarray, below: np.ndarray) -> bool:
    """A header has a word, or an empty corner, above numbers or dates."""
    kinds = [cell_kind(cell) for cell in row]
    if "word" in kinds and "number" not in kinds and "date" not in kinds:
        return True
    if _names_times(row) and not any(map(_names_times, below[:2])):
        return True
    names = [cell for cell in row if cell]
    if names == [str(j) for j in range(len(names))] and len(names) > 1:
        note(f"The first row, {listing(names)}, was read as the column names.")
        return True
    if names == ["0"] == list(row) and all("." in cell for cell in below[:, 0] if cell):
        note("The 0 on the first line was read as a value. If it is a header, rename it.")
    if row[0] == "" and column_kind(below[:, 0]) in ("number", "date"):
        return all(row[1:]) and (names == ["0"] or column_kind(below[:, 0]) == "date" or below[0, 0] == "0")
    return any(
        kind == "word" and (is_known_name(row[j]) or column_kind(below[:, j]) in ("number", "date"))
        for j, kind in enumerate(kinds)
    )


def count_extra_headers(rows: np.ndarray) -> int:
    """Count the rows of units, codes or further names between the header, ``rows[0]``, and the data."""
    first = next((i for i in range(1, len(rows)) if "number" in map(cell_kind, rows[i])), 1)
    kinds = [column_kind(column) for column in rows[first:].T]
    times = [j for j, kind in enumerate(kinds) if kind == "date"]
    times = times or [j for j, kind in enumerate(kinds) if kind == "number" and _is_time_name(rows[0, j])]
    times = times or [0] * are_years(rows[first:, 0])
    for count, row in enumerate(rows[1 : _MAX_HEADER_ROWS + 1]):
        own = list(map(cell_kind, row))
        if times:
            is_extra = "number" not in own and own[times[0]] != "date"
        else:
            above_numbers = [cell for cell, kind in zip(row, kinds, strict=True) if kind == "number" and cell]
            are_units = len(above_numbers) > 1 or all(map(_UNIT.fullmatch, above_numbers))
            is_extra = are_units and set(map(cell_kind, above_numbers)) == {"word"} and "number" not in own
            is_extra |= len(row) > 2 and row[0] == "" and all(rows[first:, 0]) and "number" not in own
        if not is_extra:
            return count
    return 0


def _is_time_name(name: str) -> bool:
    return normal_name(name) in (*DATE, *YEAR, "time", "t")

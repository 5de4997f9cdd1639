"""Find the table in a grid of text cells: below titles, above footers, with or without a header."""

import re
import warnings
from dataclasses import dataclass
from statistics import median_high

import numpy as np

from skgacf._files.cells import cell_kind, column_kind
from skgacf._files.table import UNNAMED, Table, listing, name_columns
from skgacf._input.names import is_known_name

_SEARCH_ROWS = 100
_SEARCH_COLUMNS = 50
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.I)
_NOTE = re.compile(r"^[#*(©]|:\s|:$")


@dataclass(frozen=True)
class Grid:
    """Text cells padded with "", and for each row the fields it really had and its line number."""

    cells: np.ndarray
    widths: np.ndarray
    lines: np.ndarray
    line_word: str = "line"

    def text(self, row: int) -> str:
        return " | ".join(filter(None, self.cells[row]))[:80]


@dataclass(frozen=True)
class _Shape:
    """What a row looks like. Its extent runs to the last filled cell."""

    extent: int
    n_names: int
    has_data: bool
    starts_with_data: bool
    has_known_name: bool
    follows_blank: bool
    text: str


def find_table(grid: Grid) -> Table:
    filled = grid.cells != ""
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise ValueError("the file is empty.")
    margin = _left_margin(filled[rows[:_SEARCH_ROWS]])
    cells = grid.cells[:, margin:]
    first = _first_table_row([_shape(cells[row], row - 1 not in rows[:_SEARCH_ROWS]) for row in rows[:_SEARCH_ROWS]])
    end = len(rows) - _count_footer_rows(cells, rows[first:])
    _warn_of_skipped(grid, rows[:first], "above")
    _warn_of_skipped(grid, rows[end:], "below")
    rows = rows[first:end]
    has_header = _is_header(cells[rows[0]], cells[rows[1:_SEARCH_ROWS]])
    start = rows[0] + has_header
    # Rows like "" or ,, are the data when nothing else is.
    stop = rows[-1] + 1 if rows[-1] >= start else len(cells)
    body = np.arange(start, stop)
    used = np.flatnonzero(filled[rows].any(axis=0))
    width = np.flatnonzero(filled[rows[0]])[-1] + 1 if has_header else grid.widths[rows[0]]
    _refuse_ragged(grid, filled, rows, min(width, used[-1] + 1))
    blank = ~filled[body].any(axis=1)
    body, blank = (array[_meaningful(grid.widths[body], blank, len(used))] for array in (body, blank))
    if not len(body):
        raise ValueError(f"there are no data rows below {grid.text(rows[0])!r}.")
    names = _header_names(grid, rows[0], used) if has_header else [str(j + 1) for j in used]
    columns = name_columns(names, (grid.cells[body, j] for j in used))
    return Table(columns, grid.lines[body], blank, grid.line_word, has_header)


def _left_margin(filled: np.ndarray) -> int:
    """Count the empty columns left of the table, which a title may stick out into."""
    tabular = filled[filled.sum(axis=1) > 1]
    return int((tabular if 2 * len(tabular) > len(filled) else filled).any(axis=0).argmax())


def _shape(row: np.ndarray, follows_blank: bool) -> _Shape:
    positions = np.flatnonzero(row != "")
    cells = row[positions[:_SEARCH_COLUMNS]]
    kinds = [cell_kind(cell) for cell in cells]
    return _Shape(
        extent=int(positions.max(initial=-1)) + 1,
        # A header may leave the name of the index empty.
        n_names=len(positions) + (row[0] == "") if "word" in kinds else 0,
        has_data="number" in kinds or "date" in kinds,
        starts_with_data=kinds[:1] in (["number"], ["date"]),
        has_known_name=any(map(is_known_name, cells)),
        follows_blank=follows_blank,
        text=" ".join(cells).strip(),
    )


def _first_table_row(shapes: list[_Shape]) -> int:
    """Return the position of the header or, if there is none, of the first data row."""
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
    new, old = ((min(s.n_names, extent), s.has_known_name) for s in (shape, best))
    # Words right below a header may be a row of units or of bad data, which must not replace it.
    is_under_title = extent == 1 and " " in best.text and not re.search(r"[\d#]", shape.text)
    return new > old or (new == old and (shape.follows_blank or is_under_title))


def _is_header(row: np.ndarray, below: np.ndarray) -> bool:
    """A header has a word, or an empty corner, above numbers or dates."""
    kinds = [cell_kind(cell) for cell in row]
    if "word" in kinds and "number" not in kinds and "date" not in kinds:
        return True
    names = [cell for cell in row if cell]
    if names == [str(j) for j in range(len(names))] and len(names) > 1:
        warnings.warn(f"The first row, {listing(names)}, was read as the column names.", stacklevel=2)
        return True
    if names == ["0"] == list(row) and all("." in cell for cell in below[:, 0] if cell):
        warnings.warn("The 0 on the first line was read as a value. If it is a header, rename it.", stacklevel=2)
    if row[0] == "" and column_kind(below[:, 0]) in ("number", "date"):
        return all(row[1:]) and (names == ["0"] or column_kind(below[:, 0]) == "date" or below[0, 0] == "0")
    return any(
        kind == "word" and (is_known_name(row[j]) or column_kind(below[:, j]) in ("number", "date"))
        for j, kind in enumerate(kinds)
    )


def _count_footer_rows(cells: np.ndarray, rows: np.ndarray) -> int:
    count = 0
    while count < min(len(rows) - 2, _SEARCH_ROWS) and _is_footer(cells, rows[: len(rows) - count]):
        count += 1
    return count


def _is_footer(cells: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the last of the rows is a note or a total."""
    label, *others = [cell for cell in cells[rows[-1]] if cell] or [""]
    if cell_kind(label) != "word" or label[0].isdigit():
        return False
    kinds = set(map(cell_kind, others))
    if _TOTAL.fullmatch(label.strip()):
        is_aside = "date" not in kinds
    else:
        # Under ids, plain words may be the id of a series without values.
        may_be_id = column_kind(cells[rows[1:-1][-15:], 0]) == "word" and rows[-1] == rows[-2] + 1
        is_aside = kinds <= {"word"} and bool(_NOTE.search(label) or (" " in label and not may_be_id))
    return is_aside and not (cells[rows[:-1], 0] == label).any()


def _warn_of_skipped(grid: Grid, rows: np.ndarray, where: str) -> None:
    if len(rows):
        skipped = "; ".join(f"{grid.line_word} {grid.lines[row]}, {grid.text(row)!r}" for row in rows[:3])
        more = f"; and {len(rows) - 3} more" if len(rows) > 3 else ""
        warnings.warn(f"Skipped text {where} the table: {skipped}{more}.", stacklevel=2)


def _refuse_ragged(grid: Grid, filled: np.ndarray, rows: np.ndarray, width: int) -> None:
    ragged = rows[(grid.widths[rows] < width) | filled[rows, width:].any(axis=1)]
    if len(ragged):
        row, word = ragged[0], grid.line_word
        hint = " Quote cells that hold the separator, or name it with --sep." if word == "line" else ""
        raise ValueError(
            f"{word} {grid.lines[row]}: {grid.text(row)!r} does not fit the {width} column(s) "
            f"of {word} {grid.lines[rows[0]]}, {grid.text(rows[0])!r}.{hint}"
        )


def _meaningful(widths: np.ndarray, blank: np.ndarray, n_columns: int) -> np.ndarray:
    """Mark the rows that may stand for a time step, as against mere spacing."""
    if n_columns > 1:
        return ~blank | (widths > 1)
    # In one column, an empty line between values is how a spreadsheet saves a missing value.
    started = np.logical_or.accumulate(widths > 0)
    inner = blank[started]
    if len(inner) > 4 and inner[1::2].all() and not inner[::2].any():
        warnings.warn("Every second line is blank. They were read as spacing, not as gaps.", stacklevel=2)
        return ~blank
    return started


def _header_names(grid: Grid, row: int, used: np.ndarray) -> list[str]:
    names = [cell.strip() for cell in grid.cells[row, used]]
    # numpy writes its header as a comment.
    names[0] = re.sub(r"^#\s+", "", names[0])
    if UNNAMED in names[1:]:
        position = used[names.index(UNNAMED, 1)] + 1
        raise ValueError(f"{grid.line_word} {grid.lines[row]}: column {position} has values but no name.")
    return names

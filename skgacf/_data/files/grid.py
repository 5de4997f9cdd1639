"""Find the table in a grid of text cells: below titles, above footers, with or without a header."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from skgacf._data.files.footer import count_footer_rows, count_rows_above_legend
from skgacf._data.files.header import SEARCH_COLUMNS, SEARCH_ROWS, count_extra_headers, first_table_row, is_header
from skgacf._data.table.cells import cell_kind
from skgacf._data.table.table import UNNAMED, Table, name_columns
from skgacf._data.table.voice import note


@dataclass(frozen=True)
class Grid:
    """Text cells padded with "", and for each row the fields it really had and its line number."""

    cells: np.ndarray
    widths: np.ndarray
    lines: np.ndarray
    line_word: str = "line"

    def text(self, row: int) -> str:
        return " | ".join(filter(None, self.cells[row]))[:80]


def find_table(grid: Grid) -> Table:
    grid = _without_comments(grid)
    filled = grid.cells != ""
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise ValueError("the file is empty.")
    margin = _left_margin(filled[rows[:SEARCH_ROWS]])
    cells = grid.cells[:, margin:]
    first = first_table_row(cells, rows[:SEARCH_ROWS])
    end = first + count_rows_above_legend(cells, rows[first:])
    end -= count_footer_rows(cells, rows[first:end])
    _warn_of_rows(grid, rows[:first], "above")
    _warn_of_rows(grid, rows[end:], "below")
    rows = rows[first:end]
    has_header = is_header(cells[rows[0]], cells[rows[1:SEARCH_ROWS]])
    extra = rows[1 : 1 + count_extra_headers(cells[rows[:SEARCH_ROWS], :SEARCH_COLUMNS])] if has_header else rows[:0]
    _warn_of_rows(grid, extra, "under the header of")
    start = rows[len(extra)] + has_header
    rows = np.delete(rows, slice(1, 1 + len(extra)))
    # Rows like "" or ,, are the data when nothing else is.
    stop = rows[-1] + 1 if rows[-1] >= start else len(cells)
    body = np.arange(start, stop)
    used = np.flatnonzero(filled[rows].any(axis=0))
    width = np.flatnonzero(filled[[rows[0], *extra]].any(axis=0))[-1] + 1 if has_header else grid.widths[rows].max()
    width = min(width, used[-1] + 1)
    if long_row := _ragged(grid, rows[filled[rows, width:].any(axis=1)], rows[0], width):
        raise ValueError(long_row)
    if not has_header:
        width = min(grid.widths[rows[0]], width)
    uneven = (grid.widths[rows] < width) | filled[rows, width:].any(axis=1)
    blank = ~filled[body].any(axis=1)
    body, blank = (array[_meaningful(grid.widths[body], blank, len(used))] for array in (body, blank))
    if not len(body):
        raise ValueError(f"there are no data rows below {grid.text(rows[0])!r}.")
    names = _header_names(grid, rows[0], extra, used) if has_header else [str(j + 1) for j in used]
    return Table(
        name_columns(names, grid.cells[np.ix_(body, used)].T),
        grid.lines[body],
        blank,
        grid.line_word,
        has_header,
        short_row=_ragged(grid, rows[uneven], rows[0], width),
        fields=(used.tolist(), int(grid.widths[body].max())),
    )


def _without_comments(grid: Grid) -> Grid:
    """Drop the lines among the data that begin with a hash and do not look like its rows."""
    firsts = grid.cells[:, 0] if grid.cells.size else ()
    start = next((row for row, cell in enumerate(firsts) if cell and cell[0] != "#"), len(firsts))
    comments = [
        row
        for row, cell in enumerate(firsts)
        if cell[:1] == "#" and row > start and _is_comment(grid.cells[row], grid.widths[row] == grid.widths[row - 1])
    ]
    if not comments:
        return grid
    _warn_of_rows(grid, np.array(comments), "within")
    kept = np.delete(np.arange(len(firsts)), comments)
    return replace(grid, cells=grid.cells[kept], widths=grid.widths[kept], lines=grid.lines[kept])


def _is_comment(row: np.ndarray, is_as_wide: bool) -> bool:
    if cell_kind(row[0]) == "missing" or row[0][1:2].isdigit() or (len(row) == 1 and row[0][1:2] != " "):
        return False
    others = set(map(cell_kind, row[1:SEARCH_COLUMNS]))
    return others <= {"missing"} or (row[0][1:2] == " " and not is_as_wide and "date" not in others)


def _left_margin(filled: np.ndarray) -> int:
    """Count the empty columns left of the table, which a title may stick out into."""
    tabular = filled[filled.sum(axis=1) > 1]
    return int((tabular if 2 * len(tabular) > len(filled) else filled).any(axis=0).argmax())


def warn_of_skipped(lines: list[tuple[str, str]], where: str) -> None:
    """Quote the first of some lines, each given by its place and its text."""
    if lines:
        more = f"; and {len(lines) - 3:,} more" if len(lines) > 3 else ""
        note(f"Skipped text {where} the table: {'; '.join(f'{place}, {text!r}' for place, text in lines[:3])}{more}.")


def _warn_of_rows(grid: Grid, rows: np.ndarray, where: str) -> None:
    warn_of_skipped([(f"{grid.line_word} {grid.lines[row]}", grid.text(row)) for row in rows], where)


def _ragged(grid: Grid, rows: np.ndarray, first: int, width: int) -> str | None:
    """The complaint about the first of some rows of the wrong length."""
    if not len(rows):
        return None
    word = grid.line_word
    hint = " Quote cells that hold the separator, or name it with --sep." if word == "line" else ""
    return (
        f"{word} {grid.lines[rows[0]]}: {grid.text(rows[0])!r} does not fit the {width} column(s) "
        f"of {word} {grid.lines[first]}, {grid.text(first)!r}.{hint}"
    )


def _meaningful(widths: np.ndarray, blank: np.ndarray, n_columns: int) -> np.ndarray:
    """Mark the rows that may stand for a time step, as against mere spacing."""
    if n_columns > 1:
        return ~blank | (widths > 1)
    # In one column, an empty line between values is how a spreadsheet saves a missing value.
    started = np.logical_or.accumulate(widths > 0)
    inner = blank[started]
    if len(inner) > 4 and inner[1::2].all() and not inner[::2].any():
        note("Every second line is blank. They were read as spacing, not as gaps.")
        return ~blank
    return started


def _header_names(grid: Grid, row: int, extra: np.ndarray, used: np.ndarray) -> list[str]:
    names = [cell.strip() for cell in grid.cells[row, used]]
    # numpy writes its header as a comment.
    names[0] = re.sub(r"^#\s+", "", names[0])
    for further in grid.cells[np.ix_(extra, used)]:
        if further[0] and not any(further[1:]):
            names[0] = further[0].strip()  # pandas writes the name of the index on a row of its own
        elif UNNAMED in names[1:] or len(set(names)) < len(names):
            # A merged cell stands over several columns, and the row below tells them apart.
            upper: list[str] = list(accumulate(names[1:], lambda last, name: name or last))
            names[1:] = ["/".join(filter(None, (a, b.strip()))) for a, b in zip(upper, further[1:], strict=True)]
    if UNNAMED in names[1:]:
        position = used[names.index(UNNAMED, 1)] + 1
        raise ValueError(f"{grid.line_word} {grid.lines[row]}: column {position} has values but no name.")
    return names

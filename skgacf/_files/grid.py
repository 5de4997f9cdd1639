"""Find the table in a grid of text cells: below titles, above footers, with or without a header."""

import re
from dataclasses import dataclass, replace
from itertools import accumulate
from statistics import median_high

import numpy as np

from skgacf._input.table.cells import cell_kind, column_kind
from skgacf._input.table.headings import are_years, find_headings
from skgacf._input.table.names import DATE, YEAR, is_known_name, normal_name
from skgacf._input.table.table import UNNAMED, Table, listing, name_columns
from skgacf._input.table.voice import note

_SEARCH_ROWS = 100
_SEARCH_COLUMNS = 50
_MAX_HEADER_ROWS = 15
_UNIT = re.compile(r"\(.*\)|\[.*\]")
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
    grid = _without_comments(grid)
    filled = grid.cells != ""
    rows = np.flatnonzero(filled.any(axis=1))
    if not len(rows):
        raise ValueError("the file is empty.")
    margin = _left_margin(filled[rows[:_SEARCH_ROWS]])
    cells = grid.cells[:, margin:]
    first = _first_table_row([_shape(cells[row], row - 1 not in rows[:_SEARCH_ROWS]) for row in rows[:_SEARCH_ROWS]])
    end = first + _count_rows_above_legend(cells, rows[first:])
    end -= _count_footer_rows(cells, rows[first:end])
    _warn_of_rows(grid, rows[:first], "above")
    _warn_of_rows(grid, rows[end:], "below")
    rows = rows[first:end]
    has_header = _is_header(cells[rows[0]], cells[rows[1:_SEARCH_ROWS]])
    extra = rows[1 : 1 + _count_extra_headers(cells[rows[:_SEARCH_ROWS], :_SEARCH_COLUMNS])] if has_header else rows[:0]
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
    others = set(map(cell_kind, row[1:_SEARCH_COLUMNS]))
    return others <= {"missing"} or (row[0][1:2] == " " and not is_as_wide and "date" not in others)


def _names_times(row: np.ndarray) -> bool:
    """Whether the row is a header of dates, years or step numbers, which would otherwise pass for data."""
    cells = [cell for cell in row[: 4 * _SEARCH_COLUMNS] if cell]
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


def _left_margin(filled: np.ndarray) -> int:
    """Count the empty columns left of the table, which a title may stick out into."""
    tabular = filled[filled.sum(axis=1) > 1]
    return int((tabular if 2 * len(tabular) > len(filled) else filled).any(axis=0).argmax())


def _shape(row: np.ndarray, follows_blank: bool) -> _Shape:
    positions = np.flatnonzero(row != "")
    cells = row[positions[:_SEARCH_COLUMNS]]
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


def _count_extra_headers(rows: np.ndarray) -> int:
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
        if not is_extra:
            return count
    return 0


def _is_time_name(name: str) -> bool:
    return normal_name(name) in (*DATE, *YEAR, "time", "t")


def _count_rows_above_legend(cells: np.ndarray, rows: np.ndarray) -> int:
    """A legend stands apart, below a blank row, and none of its rows has a number or a date where the table does."""
    breaks = np.flatnonzero(np.diff(rows[-_SEARCH_ROWS:]) > 1) + 1 + max(len(rows) - _SEARCH_ROWS, 0)
    for end in breaks[breaks > 1].tolist() if cells.shape[1] > 1 else ():
        kinds = [column_kind(column) for column in cells[rows[max(end - 15, 1) : end], :_SEARCH_COLUMNS].T]
        below = [list(map(cell_kind, row)) for row in cells[rows[end:], :_SEARCH_COLUMNS]]
        fits = any(
            own == kind and kind in ("number", "date") for row in below for own, kind in zip(row, kinds, strict=True)
        )
        if not fits and {"number", "date"} & set(kinds) and any("word" in row for row in below):
            return end
    return len(rows)


def _count_footer_rows(cells: np.ndarray, rows: np.ndarray) -> int:
    count = 0
    while count < min(len(rows) - 2, _SEARCH_ROWS) and _is_footer(cells, rows[: len(rows) - count]):
        count += 1
    return count


def _is_footer(cells: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the last of the rows is a note or a total."""
    label, *others = [cell for cell in cells[rows[-1]] if cell] or [""]
    if cell_kind(label) == "missing" and others and set(map(cell_kind, others)) == {"word"}:
        return True  # a legend's entry, such as ": not available"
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

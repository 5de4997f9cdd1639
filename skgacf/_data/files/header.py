"""Take the columns' names from the rows above the body of a table."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from skgacf._data.files.body import BLANK, COMMENT, RECORD, TEXT, VOID, Rows, Run, names_times
from skgacf._data.files.grid import DATE, EMPTY, MISSING, NUMBER, WORD
from skgacf._data.messages import note, refusal, say
from skgacf._data.table.names import is_known_name, is_time_name
from skgacf._data.table.table import UNNAMED, listing, unused_name
from skgacf._data.time.looks import is_part_of_a_year
from skgacf._data.time.years import is_year

_SEARCH_ROWS = 100
_UNIT = re.compile(r"\(.*\)|\[.*\]")


class Header(NamedTuple):
    row: int | None
    body_start: int  # units and further names lie between the two


class _Rank(NamedTuple):
    """What speaks for a row as the header, the weightiest first."""

    names_times: bool
    n_names: int
    fits: bool
    has_time_name: bool
    n_known_names: int
    has_no_data: bool
    is_no_note: bool


def _rank(rows: Rows, row: int, columns: np.ndarray, width: int) -> _Rank:
    grid = rows.grid
    names, kinds = grid.filled(row)[:_SEARCH_ROWS], grid.kinds[row]
    return _Rank(
        names_times=rows.shape.time is None and rows.is_headed_by_times(row),
        n_names=int(np.count_nonzero(kinds[columns])),
        fits=grid.extent(row) <= width,
        has_time_name=any(map(is_time_name, names)),
        n_known_names=len(list(filter(is_known_name, names))),
        has_no_data=NUMBER not in kinds and DATE not in kinds,
        is_no_note=not re.search(r":\s|:$|^`", names[0]),
    )


def _columns_to_name(rows: Rows, run: Run) -> np.ndarray:
    """Those of values and labels. The column of times or row labels often has no name."""
    kinds = rows.grid.kinds[run.start : min(run.stop, run.start + _SEARCH_ROWS)]
    filled = kinds != EMPTY
    holds_values = rows.shape.numeric | (kinds <= MISSING).all(axis=0)
    columns = np.flatnonzero(filled.any(axis=0) & (holds_values | (filled.mean(axis=0) > 0.5)))
    return columns[1:] if len(columns) > 1 else columns


def _may_be_header(rows: Rows, rank: _Rank, n_columns: int) -> bool:
    """As against a title over a table without a header."""
    if rows.grid.is_spaced:
        return rank.fits and rank.n_names == n_columns
    return rank.n_names > 0 and (rows.shape.time is None or rank.has_time_name or 4 * rank.n_names > n_columns)


def _best_row_above(rows: Rows, run: Run) -> tuple[int | None, bool]:
    """The likeliest header, and whether it names every column."""
    grid = rows.grid
    top = np.flatnonzero(rows.classes[: run.start] == RECORD).max(initial=-1) + 1
    candidates = top + np.flatnonzero(rows.classes[top : run.start] != BLANK)[-_SEARCH_ROWS:]
    columns, width = _columns_to_name(rows, run), grid.widths[run.start : run.stop].max()
    is_one_column = len(columns) == 1 and columns[0] == rows.shape.first
    best, best_rank = None, None
    for row in candidates.tolist():
        rank = _rank(rows, row, columns, width)
        if rows.classes[row] == VOID or not _may_be_header(rows, rank, len(columns)):
            continue
        # Words right below a header may be units or bad data, which must not replace it.
        follows_blank = rows.classes[row - 1] <= COMMENT
        follows_title = is_one_column and best is not None and " " in rows.label(best)
        is_name = not re.search(r"[\d#]", rows.label(row))
        wins_ties = follows_blank or (follows_title and is_name)
        if best_rank is None or rank > best_rank or (rank == best_rank and wins_ties):
            best, best_rank = row, rank
    return best, best_rank is not None and best_rank.n_names == len(columns)


def _heads_repeated_ids(rows: Rows, run: Run) -> bool:
    """Whether the first row is like ``who,101``: whole numbers after the only label that does not recur."""
    grid, first = rows.grid, rows.shape.first
    label, *numbers = grid.filled(run.start)
    if rows.shape.time is not None or grid.kinds[run.start, first] != WORD:
        return False
    if not numbers or not all(number.strip().isdecimal() for number in numbers):
        return False
    records = run.start + 1 + np.flatnonzero(rows.classes[run.start + 1 : run.stop] >= TEXT)
    counts = Counter(grid.cells[records, first])
    return label not in counts and min(counts.values(), default=0) > 1


def doubt_whole_first_row(rows: Rows, run: Run) -> None:
    """Whole numbers over rows of fractions may be the columns' names, as sensors have."""
    grid = rows.grid
    names = grid.filled(run.start)
    if len(names) < 2 or not all(name.strip().isdecimal() for name in names):
        return
    below = slice(run.start + 1, min(run.stop, run.start + _SEARCH_ROWS))
    numbers = grid.cells[below][grid.kinds[below] == NUMBER]
    if len(numbers) > len(names) and all(re.search(r"[.,]", number) for number in numbers):
        advice = say("If it is a header, pass over it with {skip_rows:{}}.", int(grid.lines[run.start]))
        note(f"The first row, {listing(names)}, was read as values. " + advice)


def _is_header_of_numbers(rows: Rows, run: Run) -> bool:
    """Whether the first row of a run is a header such as ``t,101,102`` or ``,0``."""
    grid, row = rows.grid, run.start
    cells, kinds, names = grid.cells[row, rows.shape.first :], grid.kinds[row, rows.shape.first :], grid.filled(row)
    below = slice(row + 1, min(run.stop, row + _SEARCH_ROWS))
    first_below = grid.cells[below, rows.shape.first]
    is_numeric = np.isin(grid.kinds[below, rows.shape.first :], (NUMBER, DATE))
    is_numeric = 2 * is_numeric.sum(axis=0) > len(is_numeric)
    if names_times(grid, row) and not any(names_times(grid, k) for k in range(row + 1, min(row + 3, run.stop))):
        return True
    are_positions = len(names) > 1 and names == [str(j) for j in range(len(names))]
    if are_positions or _heads_repeated_ids(rows, run):
        note(f"The first row, {listing(names)}, was read as the column names.")
        return True
    if names == ["0"] == list(cells) and all("." in cell for cell in first_below if cell):
        note("The 0 on the first line was read as a value. If it is a header, rename it.")
    if kinds[0] == EMPTY and is_numeric[0]:
        has_index = names == ["0"] or first_below[0] == "0" or rows.shape.time == rows.shape.first
        return has_index and len(names) == grid.extent(row) - rows.shape.first - 1
    words = [j for j in np.flatnonzero(kinds == WORD) if cells[j] not in grid.cells[below, rows.shape.first + j]]
    return any(is_numeric[j] or is_known_name(cells[j]) for j in words)


def _holds_units(rows: Rows, row: int) -> bool:
    """Whether a row under the header of a table without times is no data, however faulty."""
    grid, shape = rows.grid, rows.shape
    if NUMBER in grid.kinds[row]:
        return False
    is_unlabelled = grid.kinds[row, shape.first] == EMPTY
    if is_unlabelled and (grid.extent(row) > shape.first + 2 or not shape.numeric[shape.first]):
        return True
    is_filled = shape.numeric & (grid.kinds[row] != EMPTY)
    units = grid.cells[row, is_filled]
    if not len(units) or (grid.kinds[row, is_filled] != WORD).any():
        return False
    return len(units) > 1 or bool(_UNIT.fullmatch(units[0])) or bool(is_unlabelled)


def find_header(rows: Rows, run: Run) -> Header:
    row, is_complete = _best_row_above(rows, run)
    if not is_complete and _is_header_of_numbers(rows, run):
        return Header(run.start, run.start + 1)
    if rows.shape.time is not None:
        return Header(row, run.start)
    if row is None:
        start = np.flatnonzero(rows.classes[: run.start] >= TEXT).max(initial=-1) + 1
        return Header(None, int(start + np.argmax(rows.classes[start:] > COMMENT)))
    units = [k for k in range(row + 1, run.start) if rows.classes[k] > COMMENT and _holds_units(rows, k)]
    return Header(row, max(units, default=row) + 1)


def lower_names(rows: Rows, row: int, run: Run) -> None:
    """A cell that is merged over two rows of a header has its text in the upper one. Copy it to the lower."""
    grid = rows.grid
    numbers = grid.cells[row - 1, grid.kinds[row - 1] == NUMBER]
    if row == 0 or len(grid.filled(row - 1)) < 2 or not all(map(is_year, numbers)):
        return
    columns = _columns_to_name(rows, run)
    columns = columns[(grid.kinds[row, columns] == EMPTY) & (grid.kinds[row - 1, columns] == WORD)]
    grid.cells[row, columns] = grid.cells[row - 1, columns]
    grid.kinds[row, columns] = WORD


def _spread(cells: list[str]) -> list[str]:
    """A merged cell stands over the empty ones to its right."""
    spread: list[str] = []
    for cell in cells:
        spread.append(cell if cell or not spread else spread[-1])
    return spread


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    return ["/".join(filter(None, dict.fromkeys(pair))) for pair in zip(_spread(upper), lower, strict=True)]


def _are_distinct(names: list[str]) -> bool:
    return UNNAMED not in names and len(set(names)) == len(names)


def column_names(rows: Rows, header: Header, used: np.ndarray, holds_values: np.ndarray) -> list[str]:
    """The names of the ``used`` columns. Other rows of the header complete those of the values, if need be."""
    assert header.row is not None
    grid = rows.grid

    def cells(row: int, columns: np.ndarray) -> list[str]:
        return [grid.cells[row, j].strip() if grid.kinds[row, j] != EMPTY else UNNAMED for j in columns]

    names = np.array(cells(header.row, used), dtype=object)
    names[0] = re.sub(r"^#\s+", "", names[0])  # numpy writes its header as a comment
    columns, own = used[holds_values], names[holds_values].tolist()
    for row in range(header.row + 1, header.body_start):
        if len(used) > 1 and grid.extent(row) == used[0] + 1 and is_time_name(grid.cells[row, used[0]]):
            names[0] = grid.cells[row, used[0]].strip()  # pandas writes the name of the index on a row of its own
        elif not _are_distinct(own):
            own = _joined(own, cells(row, columns))
    above = cells(header.row - 1, columns) if header.row else []
    pairs = [(upper, lower) for upper, lower in zip(_spread(above), own, strict=False) if upper != lower]
    are_years = pairs and all(is_year(upper) and is_part_of_a_year(lower) for upper, lower in pairs)
    if are_years or (any(above) and not _are_distinct(own) and UNNAMED not in own):
        own = _joined(above, own)
    if UNNAMED in own:
        position = columns[own.index(UNNAMED)] + 1
        complaint = f"{grid.place(header.row)}: column {position} has values but no name"
        if rows.shape.time is None:
            skipped = int(grid.lines[header.body_start - 1])
            raise refusal("{}. Name it, or pass {skip_rows:{}} to read the table without a header.", complaint, skipped)
        note(f"In {complaint}, so it is called by its number.")
        given = set(names)
        own = [name or unused_name(str(j + 1), j, given) for name, j in zip(own, columns, strict=True)]
    names[holds_values] = own
    taken = set(own)
    for j in np.flatnonzero(~holds_values):
        if j and (names[j] == UNNAMED or (names[j] in taken and not is_known_name(names[j]))):
            names[j] = unused_name(f"{names[j]} {used[j] + 1}".strip(), used[j], taken)
        taken.add(names[j])
    return names.tolist()

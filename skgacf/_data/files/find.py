"""From a grid to its table: the body first, then the names above it. What is skipped is reported."""

from dataclasses import replace

import numpy as np
import pandas as pd

from skgacf._data.files.body import BLANK, Rows, Run
from skgacf._data.files.grid import DATE, EMPTY, NUMBER, WORD, Grid
from skgacf._data.files.header import Header, column_names, doubt_whole_first_row, find_header, lower_names
from skgacf._data.files.year_labels import with_years_repeated
from skgacf._data.messages import holding_notes, note, say
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.resampling import as_offset
from skgacf._data.table.table import Table, name_columns
from skgacf._data.time.looks import period_kind
from skgacf._data.time.years import is_year

_KIND_OF_FREQUENCY = {"Y": "yearly", "Q": "quarterly", "M": "monthly"}
_SAMPLE = 100  # rows at each end
_FEWEST_ROWS = 3  # for a further table to be worth a warning of its own


def find_table(grid: Grid, options: ReadOptions) -> Table:
    if not grid.kinds.any():
        raise ValueError("the file is empty.")
    original, grid = grid, with_years_repeated(grid)
    rows = Rows(grid)
    header, run = _choose_table(rows, options) or _table_without_numbers(rows)
    head = [] if header.row is None else list(range(header.row, header.body_start))
    asides = rows.asides(run, [grid.filled(row) for row in head if grid.extent(row) > 1])
    body = np.setdiff1d(np.arange(run.start, run.stop), asides, assume_unique=True)
    grid.report_skipped(np.arange(min([*head, run.start])), "above")
    grid.report_skipped(np.array(head[1:], int), "under the header of")
    grid.report_skipped(asides, "within")
    grid.report_skipped(np.arange(run.stop, len(grid.cells)), "below")
    table = _table(rows, header, _one_kind_of_period(rows, body, options))
    return table if grid is original else replace(table, fields=None)  # the lines no longer say it all


def _choose_table(rows: Rows, options: ReadOptions) -> tuple[Header, Run] | None:
    """The one with the most values, or the one that begins right after the skipped rows."""
    grid, tables = rows.grid, rows.tables()
    if not any(run.n_records for run in tables):
        return None

    def top(run: Run) -> int:
        with holding_notes():
            header = find_header(rows, run)
        return header.body_start if header.row is None else header.row

    sizeable = [run for run in tables if run.stop - run.start >= _FEWEST_ROWS]
    chosen = max(tables, key=lambda run: (run.n_records > 0, run.n_values, run.n_records))
    if options.skip_rows and sizeable and top(sizeable[0]) == np.argmax(rows.classes != BLANK):
        chosen = sizeable[0]
    for other in [run for run in sizeable if run is not chosen][:2]:
        skipped = int(grid.lines[top(other)]) - 1
        advice = say("Pass {skip_rows:{}} to read it.", skipped) if skipped else "Save it in its own file to read it."
        note(f"Another table of {other.stop - other.start:,} rows begins at {grid.place(top(other))}. " + advice)
    header = find_header(rows, chosen)
    if header.row is None and _opens_with_a_caption(rows, chosen):
        header = Header(None, chosen.start + 1)
    if header.row is None:
        doubt_whole_first_row(rows, chosen)
    else:
        lower_names(rows, header.row, chosen)
    return header, replace(rows.with_true_end(chosen), start=header.body_start)


def _opens_with_a_caption(rows: Rows, run: Run) -> bool:
    """A short line above a table without a header, such as its first and last year, is no record."""
    grid = rows.grid
    if rows.shape.time is None or run.stop - run.start < _FEWEST_ROWS:
        return False
    is_short = 2 * grid.extent(run.start) < min(grid.extent(run.start + 1), grid.extent(run.start + 2))
    return is_short and is_year(grid.filled(run.start)[-1])


def _table_without_numbers(rows: Rows) -> tuple[Header, Run]:
    """Rows like "" or ,, are the data when nothing else is."""
    filled = np.flatnonzero(rows.classes).tolist()
    has_header = bool((rows.grid.kinds[filled[0]] > NUMBER).any() or len(filled) == 1)
    header = Header(filled[0], filled[0] + 1) if has_header else Header(None, filled[0])
    stop = filled[-1] + 1 if len(filled) > 1 else len(rows.classes)
    return header, Run(header.body_start, stop, 0, 0)


def _one_kind_of_period(rows: Rows, body: np.ndarray, options: ReadOptions) -> np.ndarray:
    """Statistical offices list a series' years, quarters and months in one column."""
    time = rows.shape.time
    if time != rows.shape.first:
        return body
    sample = np.append(body[:_SAMPLE], body[-_SAMPLE:])
    if len({period_kind(cell.strip()) for cell in rows.grid.cells[sample, time]} - {None}) < 2:
        return body
    codes, cells = pd.factorize(rows.grid.cells[body, time])
    kinds = pd.Series(np.array([period_kind(cell.strip()) for cell in cells], object)[codes])
    counts = kinds.value_counts()
    if len(counts) < 2 or counts.min() < 2 or "daily" in counts or len(cells) < counts.sum():
        return body
    asked = options.freq and _KIND_OF_FREQUENCY.get(as_offset(options.freq).rule_code[0])
    kept = asked if asked in counts else counts.index[0]
    note(
        f"The times mix {', '.join(counts.index[:-1])} and {counts.index[-1]} periods, and the {kept} rows were read. "
        + say("For the others, pass {freq:YS}, {freq:QS} or {freq:MS}.")
    )
    return body[(kinds == kept) | kinds.isna()]


def _table(rows: Rows, header: Header, body: np.ndarray) -> Table:
    grid = rows.grid
    head = [] if header.row is None else list(range(header.row, header.body_start))
    is_used = np.asarray(grid.kinds[np.append(np.array(head[:1], int), body)].any(axis=0))
    blank = rows.classes[body] == BLANK
    is_step = _may_be_steps(grid.widths[body], blank, is_used.sum())
    body, blank = body[is_step], blank[is_step]
    if not len(body):
        raise ValueError(f"there are no data rows below {grid.text(header.row or 0)!r}.")
    used, short_row = _columns_in_use(rows, head, body[~blank], is_used)
    cells = grid.cells[np.ix_(body, used)]
    cells[grid.kinds[np.ix_(body, used)] == EMPTY] = ""
    names = column_names(rows, header, used, _holds_values(rows, body, used)) if head else [str(j + 1) for j in used]
    return Table(
        name_columns(names, cells.T),
        grid.lines[body],
        blank,
        grid.line_word,
        has_header=bool(head),
        short_row=short_row,
        fields=(used.tolist(), int(grid.widths[body].max())),
    )


def _columns_in_use(
    rows: Rows, head: list[int], records: np.ndarray, is_filled: np.ndarray
) -> tuple[np.ndarray, str | None]:
    """The table's columns, and the complaint about a row of another length, as only a series in a row may have."""
    grid, used = rows.grid, np.flatnonzero(is_filled)
    model = head[0] if head else records[0]
    width = min(max(map(grid.extent, head)) if head else grid.widths[model], used[-1] + 1)
    too_long = records[grid.kinds[records, width:].any(axis=1)]
    if len(too_long) and rows.shape.numeric[width - 1] and (grid.kinds[too_long, width] == WORD).all():
        row = too_long[0]
        note(f"Skipped the text that follows the last column, first at {grid.place(row)}: {grid.cells[row, width]!r}.")
        used = used[used < width]
        too_long = too_long[:0]
    if len(too_long) and head:
        raise ValueError(_misfit(grid, too_long[0], model, width))
    needed = width
    if head and rows.shape.time is not None and len(records):
        # Rows with times may leave out the remarks at their end.
        holds_data = np.isin(grid.kinds[records], (NUMBER, DATE)).any(axis=0)
        needed = min(width, np.flatnonzero(holds_data).max(initial=0) + 1)
        used = used[used < grid.widths[records].max()]
        used = used[[not _repeats_the_time(rows, head[0], records, column) for column in used]]
    uneven = np.union1d(too_long, records[grid.widths[records] < needed])
    return used, _misfit(grid, uneven[0], model, width) if len(uneven) else None


def _repeats_the_time(rows: Rows, header: int, records: np.ndarray, column: int) -> bool:
    """A wide table for print has its years at both ends."""
    cells, time = rows.grid.cells, rows.shape.time
    if column == time or cells[header, column] != cells[header, time]:
        return False
    return bool((cells[records, column] == cells[records, time]).all())


def _holds_values(rows: Rows, body: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Mark the columns that need a name: not those of words, nor those that lead a row, as its time does."""
    kinds = rows.grid.kinds[np.ix_(body, used)]
    holds = (kinds == NUMBER).any(axis=0) & rows.shape.numeric[used] | (kinds < NUMBER).all(axis=0)
    holds[0] = False
    time = rows.shape.time
    if time is not None and time in used:
        position = used.searchsorted(time)
        holds[position] = False
        is_year = DATE not in kinds[:, position]
        if is_year and position + 2 < len(used):
            following = pd.to_numeric(rows.grid.cells[body[:24], used[position + 1]], errors="coerce")
            holds[position + 1] &= not np.isin(following, range(1, 13)).all()
    return holds


def _misfit(grid: Grid, row: int, model: int, width: int) -> str:
    """The complaint about a row of the wrong length."""
    misfit = f"{grid.text(row)!r} does not fit the {width} column(s) of {grid.place(model)}, {grid.text(model)!r}"
    quoting = say("Quote cells that hold the separator, or name it with {sep}. ") if grid.line_word == "line" else ""
    advice = say("If the table begins further down, pass over the rest with {skip_rows}.")
    return f"{grid.place(row)}: {misfit}. " + quoting + advice


def _may_be_steps(widths: np.ndarray, blank: np.ndarray, n_columns: int) -> np.ndarray:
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

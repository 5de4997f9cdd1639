"""Find the body of a table: the largest run of rows that have the shape of the file's data."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from skgacf._data.files.grid import DATE, EMPTY, MISSING, NUMBER, WORD, Grid
from skgacf._data.table.names import is_known_name, is_time_name
from skgacf._data.time.headings import find_headings
from skgacf._data.time.looks import DIGIT_TIME

# What a row is, measured by the shape of the data.
BLANK = 0
COMMENT = 1
VOID = 2  # only marks for missing values, in a table without times
TEXT = 3  # no values
LABELLED = 4  # values after a word that stands where the time should: metadata, or a total
DAMAGED = 5  # values, but the time is missing or malformed
RECORD = 6

_SAMPLE = 2000  # rows that show whether numbers are years
_VOTES = 10  # of a number or a date, against the one of a numbered footnote
_HEADINGS = 200  # cells that show whether a row names times; also how many rows are asked
_FEWEST_TO_TOTAL = 8  # records above a last row that has neither a time nor a label
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.I)
_SUBTOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|summe|(?:ins)?gesamt|mean|average|annual)\b", re.I)
_NOTE = re.compile(r"^[#*(©`]|:\s|:$|^[\W_]{3,}$")


@dataclass(frozen=True)
class Shape:
    """What most of a file's data rows look like."""

    numeric: np.ndarray  # marks the columns of numbers or dates
    first: int  # the first column in use
    time: int | None  # the column of times, if they can be told by their looks


@dataclass(frozen=True)
class Run:
    """The rows from ``start`` to before ``stop``, of which the first and the last hold data."""

    start: int
    stop: int
    n_records: int
    n_values: int


def names_times(grid: Grid, row: int) -> str | None:
    """The kind of times in a row of dates, years or step numbers, which would otherwise pass for data."""
    filled = np.flatnonzero(grid.kinds[row])[:_HEADINGS]
    headings = find_headings(grid.cells[row, filled].tolist())
    if headings is None:
        return None
    others = set(np.delete(grid.kinds[row, filled], headings.positions).tolist())
    if not others <= {WORD}:
        return None
    if headings.kind == "dates":
        return headings.kind
    steps = set(np.abs(np.diff(headings.times)).tolist())
    if headings.kind == "years":
        is_even = steps in ({1}, {2}, {5}, {10})
    else:
        is_even = bool(others) and headings.times[0] in (0, 1)
    return headings.kind if is_even and len(headings.times) > 3 else None


def _holds_years(cells: np.ndarray) -> bool:
    """Whether most cells are numbers like 2020 or 202001, in order."""
    cells = cells[:: len(cells) // _SAMPLE + 1]
    times = [int(cell) for cell in cells if DIGIT_TIME.fullmatch(cell.strip())]
    if len(times) < 3 or 2 * len(times) <= len(cells):
        return False
    steps = np.diff(times)
    return max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.8


def _is_comment(grid: Grid, row: int) -> bool:
    """A hash may also begin an id (#7) or a spreadsheet's error (#N/A)."""
    second = grid.cells[row, 0][1:2]
    if grid.kinds[row, 0] == MISSING or second.isdigit() or (grid.cells.shape[1] == 1 and second != " "):
        return False
    others = grid.kinds[row, 1:]
    has_other_width = grid.widths[row] != grid.widths[row - 1]
    return bool((others <= MISSING).all() or (second in ("", " ") and has_other_width and DATE not in others))


def _classes_without_times(grid: Grid, shape: Shape) -> np.ndarray:
    kinds = grid.kinds[:, shape.numeric]
    n_values = ((kinds == NUMBER) | (kinds == DATE)).sum(axis=1)
    is_record = (n_values > 0) & (n_values >= (kinds == WORD).sum(axis=1))
    if not shape.numeric[shape.first]:
        # An id of the table without a value is a record too.
        ids = grid.cells[:, shape.first]
        is_bare = (grid.kinds[:, shape.first] == WORD) & (kinds <= MISSING).all(axis=1)
        is_record[is_bare] = pd.Index(ids[is_bare]).isin(ids[is_record])
    return np.select([is_record, grid.kinds.max(axis=1) == MISSING], [RECORD, VOID], TEXT)


def _classes_by_time(grid: Grid, shape: Shape, time: int) -> np.ndarray:
    kinds, cells = grid.kinds[:, time], grid.cells[:, time]
    is_time = kinds == DATE
    numbered = np.flatnonzero(kinds == NUMBER)
    codes, numbers = pd.factorize(cells[numbered])
    digits = np.array([len(text.strip()) if DIGIT_TIME.fullmatch(text.strip()) else 0 for text in numbers], int)[codes]
    usual = np.bincount(digits, minlength=1).argmax()
    is_time[numbered] = (digits == usual) & (digits > 0)
    has_values = (np.delete(grid.kinds, time, axis=1) == NUMBER).any(axis=1)
    classes = np.select([is_time, has_values], [RECORD, DAMAGED], TEXT)
    if time == shape.first:
        worded = np.flatnonzero((classes == DAMAGED) & (kinds == WORD))
        classes[[row for row in worded if not cells[row][0].isdigit()]] = LABELLED
    return classes


def _has_known_names(grid: Grid, shape: Shape, row: int) -> bool:
    """Whether a word such as "date" stands where the other rows have numbers or dates."""
    words = grid.cells[row, shape.numeric & (grid.kinds[row] == WORD)][:_HEADINGS]
    return any(is_known_name(word) or is_time_name(word) for word in words)


def _closing_remarks(grid: Grid, shape: Shape) -> np.ndarray:
    """Rows such as "Updated, 2021-05-01", which a blank row parts from the last number."""
    numbered = np.flatnonzero((grid.kinds == NUMBER).any(axis=1))
    last = numbered[-1] if len(numbered) else len(grid.cells)
    is_apart = np.logical_or.accumulate(~grid.kinds[last:].any(axis=1))
    return last + np.flatnonzero(is_apart & (grid.kinds[last:, shape.first] == WORD))


@dataclass(frozen=True)
class Rows:
    """The rows of a grid, each measured by the shape of the data."""

    grid: Grid

    @cached_property
    def shape(self) -> Shape:
        """Rows vote with their numbers and dates, so that notes hardly count."""
        kinds = self.grid.kinds
        is_number, is_date, is_word = kinds == NUMBER, kinds == DATE, kinds == WORD
        n_numbers, n_dates = is_number.sum(axis=1), is_date.sum(axis=1)
        is_heading = (n_dates > 2) & (n_numbers == 0)
        is_footnote = is_number[:, 0] & (n_numbers + n_dates == 1) & is_word.any(axis=1)
        votes = np.select([is_heading, is_footnote], [0, 1], _VOTES * (n_numbers + n_dates))
        numbers, dates, words = (np.einsum("i,ij->j", votes, marks) for marks in (is_number, is_date, is_word))
        numeric = numbers + dates >= np.maximum(words, 1)
        first = int(np.argmax(20 * (numbers + dates + words) > votes.sum()))
        if numeric.sum() < 2:
            return Shape(numeric, first, None)
        dated = np.flatnonzero(2 * dates > votes.sum())[:1].tolist()
        for column in np.flatnonzero(numeric)[:3].tolist():
            if column in dated or _holds_years(self.grid.cells[is_number[:, column], column]):
                return Shape(numeric, first, column)
        return Shape(numeric, first, next(iter(dated), None))

    @cached_property
    def classes(self) -> np.ndarray:
        grid, shape = self.grid, self.shape
        if shape.time is None:
            classes = _classes_without_times(grid, shape)
        else:
            classes = _classes_by_time(grid, shape, shape.time)
        classes[~grid.kinds.any(axis=1)] = BLANK
        classes[_closing_remarks(grid, shape)] = TEXT
        has_words = (grid.kinds[:, shape.numeric] == WORD).any(axis=1)
        if shape.time is not None:  # a dated value is a record, even if its id is a word such as "y"
            has_words &= (grid.kinds[:, shape.time] != DATE) | (grid.kinds != NUMBER).all(axis=1)
        for row in np.flatnonzero((classes >= DAMAGED) & has_words)[:_HEADINGS].tolist():
            if _has_known_names(grid, shape, row):
                classes[row] = LABELLED
        hashed = np.array([cell[:1] == "#" for cell in grid.cells[:, 0]])
        hashed[: np.argmax(~hashed & (classes != BLANK))] = False  # at the top, it may be the header
        classes[[row for row in np.flatnonzero(hashed).tolist() if _is_comment(grid, row)]] = COMMENT
        is_data = classes >= DAMAGED
        for row in np.flatnonzero(is_data & ~np.append(False, is_data[:-1]))[:_HEADINGS]:
            if self.is_headed_by_times(row):
                classes[row] = TEXT
        return classes

    def is_headed_by_times(self, row: int) -> bool:
        """Whether the row names dates or years, and those below it do not."""
        below = range(row + 1, min(row + 3, len(self.grid.cells)))
        return names_times(self.grid, row) in ("dates", "years") and not any(names_times(self.grid, k) for k in below)

    def label(self, row: int) -> str:
        return self.grid.filled(row)[0].strip()

    def is_like_a_header(self, row: int) -> bool:
        names = self.grid.filled(row)
        kinds = self.grid.kinds[row, self.shape.numeric]
        if len(names) < 2 and not (self.grid.kinds[row, self.shape.first] == EMPTY and WORD in kinds):
            return False
        if NUMBER in kinds:
            return _has_known_names(self.grid, self.shape, row) or self.is_headed_by_times(row)
        return MISSING not in kinds and bool((kinds >= DATE).any())

    def header_above(self, run: Run) -> list[list[str]]:
        """The rows right above a run that could name its columns."""
        above = np.flatnonzero(self.classes[: run.start] >= TEXT)[-3:]
        return [self.grid.filled(row) for row in above if self.classes[row] < DAMAGED and self.is_like_a_header(row)]

    def _starts_again(self, above: Run, below: Run) -> bool:
        """Whether both runs begin with the same labels and time."""
        if self.shape.time is None:
            return False
        identifying = ~self.shape.numeric
        identifying[: self.shape.time + 1] = True
        return bool((self.grid.cells[above.start, identifying] == self.grid.cells[below.start, identifying]).all())

    def _are_one_table(self, above: Run, below: Run, header: list[list[str]]) -> bool:
        """Whether the text between two runs only interrupts a table. If it is bad data, the parsers will say so."""
        if not (above.n_records and below.n_records):
            return False
        gap = self.classes[above.stop : below.start]
        texts = (above.stop + np.flatnonzero(gap >= TEXT)).tolist()
        headers = [row for row in texts if self.is_like_a_header(row)]
        titles = [row for row in texts if row not in headers and self.classes[row] == TEXT]
        if titles and self._starts_again(above, below):
            return False
        new_headers = [row for row in headers if self.grid.filled(row) not in header]
        if new_headers:
            row = new_headers[0]
            names = self.grid.filled(row)
            is_set_off = len(gap) > 1 or len(set(names)) > 3 or _has_known_names(self.grid, self.shape, row)
            return bool(header) and not is_set_off and self.grid.extent(row) == self.grid.extent(above.stop - 1)
        if titles and self.shape.time is None and BLANK in gap:
            is_as_wide = 2 * below.n_values / below.n_records > above.n_values / above.n_records
            return is_as_wide and not any(_NOTE.search(self.label(row)) for row in titles)
        return True

    def tables(self) -> list[Run]:
        """The runs of data between rows of text, joined where they are parts of one table."""
        telling = np.flatnonzero(self.classes >= TEXT)
        edges = np.diff((self.classes[telling] >= DAMAGED).astype(int), prepend=0, append=0)
        records = np.append(0, np.cumsum(self.classes == RECORD))
        values = np.append(0, np.cumsum((self.grid.kinds == NUMBER).sum(axis=1)))
        tables: list[Run] = []
        header: list[list[str]] = []
        for start, stop in zip(telling[edges[:-1] > 0].tolist(), (telling[edges[1:] < 0] + 1).tolist(), strict=True):
            run = Run(start, stop, records[stop] - records[start], values[stop] - values[start])
            if tables and self._are_one_table(tables[-1], run, header):
                last = tables[-1]
                tables[-1] = Run(last.start, stop, last.n_records + run.n_records, last.n_values + run.n_values)
            else:
                tables.append(run)
                header = self.header_above(run)
        return tables

    def with_true_end(self, run: Run) -> Run:
        """Take in the last rows that lack values, and leave out totals."""
        stop = self._end_without_times(run) if self.shape.time is None else self._end_by_time(run)
        while stop - run.start > 1 and self._is_total(stop - 1, run):
            stop = np.flatnonzero(self.classes[: stop - 1])[-1] + 1
        return replace(run, stop=int(stop))

    def _is_total(self, row: int, run: Run) -> bool:
        if self.classes[row] == BLANK or not _TOTAL.fullmatch(self.label(row)) or DATE in self.grid.kinds[row]:
            return False
        return self.label(row) not in self.grid.cells[run.start : row, self.shape.first]

    def _end_by_time(self, run: Run) -> int:
        """Values that adjoin the last record stay if they may be a record with a faulty time."""
        stop = np.flatnonzero(self.classes[: run.stop] == RECORD)[-1] + 1
        while stop < len(self.classes) and self.classes[stop] in (DAMAGED, LABELLED):
            label = self.label(stop)
            is_summary = _SUBTOTAL.search(label) or _NOTE.search(label) or not re.search(r"\d", label)
            if self.classes[stop] == LABELLED and is_summary and run.n_records > 1:
                break
            is_bare_total = self.grid.kinds[stop].max() == NUMBER and self.grid.kinds[stop, self.shape.time] == EMPTY
            if is_bare_total and stop == run.stop - 1 and run.n_records >= _FEWEST_TO_TOTAL:
                break
            stop += 1
        return int(stop)

    def _end_without_times(self, run: Run) -> int:
        """Under ids, plain words may be the id of a series without values; under numbers, they are a mistake."""
        stop = run.stop
        has_ids = not self.shape.numeric[self.shape.first]
        is_one_column = not self.grid.kinds[run.start : run.stop, self.shape.first + 1 :].any()
        for row in (stop + np.flatnonzero(self.classes[stop:] >= VOID)).tolist():
            is_apart = row > stop
            if self.classes[row] >= TEXT:
                label = self.label(row)
                is_sentence = " " in label or (self.grid.is_spaced and self.grid.extent(row) > 1)
                is_legend = MISSING in self.grid.kinds[row, :1] or (is_apart and not is_one_column)
                if is_legend or _NOTE.search(label) or (is_sentence and not has_ids):
                    break
            stop = row + 1
        return stop

    def asides(self, run: Run, header: list[list[str]]) -> np.ndarray:
        """The rows within a table that are no part of it: comments, subtotals, and its header over again."""
        classes = self.classes[run.start : run.stop]
        rows = run.start + np.flatnonzero(np.isin(classes, (COMMENT, TEXT, LABELLED)))
        return np.array([row for row in rows.tolist() if self._is_aside(row, header)], int)

    def _is_aside(self, row: int, header: list[list[str]]) -> bool:
        if self.classes[row] == COMMENT or self.grid.filled(row) in header:
            return True
        if self.shape.time is None:
            return False  # position is time here, so no row may go
        if self.classes[row] == LABELLED:
            return bool(_SUBTOTAL.search(self.label(row)))
        return self.grid.is_spaced or not self.is_like_a_header(row)

"""A large, clean CSV: its first and last lines show the table, and pandas parses what lies between."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.files.find import find_table
from skgacf._data.files.grid import Grid
from skgacf._data.messages import holding_notes, note
from skgacf._data.ragged import slices_of
from skgacf._data.table.assign import assign_roles
from skgacf._data.table.numerals import COMMON_MISSING, points_may_group
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import Column, Table
from skgacf._data.time.dates import parse_iso_bytes

_FIRST_LINES, _LAST_LINES = 300, 120  # more than the search for titles and footers needs
_SAMPLE_CELLS = 200_000
_FEWEST_LINES = 2000
_BLOCK, _BLOCK_STAMPS = 2**18, 2**15  # bytes and rows that stay in the cache
_INTEGER = re.compile(r"0|-?[1-9]\d{0,17}")
_STAMP = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_PLAIN = {mark: re.compile(rf"[-+]?(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][-+]?\d+)?") for mark in ".,"}


class _Blocks(io.IOBase):
    """A file of one line and a part of the data. pandas reads it without the copies that a ``BytesIO`` takes."""

    def __init__(self, line: str, part: memoryview) -> None:
        self._blocks = chain([line.encode()], (bytes(part[block]) for block in slices_of(len(part), _BLOCK)))

    def read(self, size: int = -1) -> bytes:
        return next(self._blocks, b"")


def read_quickly(data: bytes, sep: str, split: Callable[[bytes], Grid], options: ReadOptions) -> Table | None:
    """None if the file is small, or holds anything that calls for a look at every cell."""
    if len(starts := _line_starts(data)) < _FEWEST_LINES + 2:
        return None
    tail = len(starts) - 2 - _LAST_LINES
    try:
        with holding_notes() as notes:
            grid = split(data[: starts[_FIRST_LINES]] + data[starts[tail] :])
            lines = np.where(grid.lines > _FIRST_LINES, grid.lines + tail - _FIRST_LINES, grid.lines)
            sample = replace(find_table(replace(grid, lines=lines), options), sep=sep)
        if sample.fields is None:
            return None
        first, last = sample.lines[[0, -1]]
        if first > _FIRST_LINES or last <= tail or len(sample.lines) != last - first + 1 - (tail - _FIRST_LINES):
            return None
        with holding_notes():
            body = slice(starts[first - 1], starts[last])
            table = _parse_body(data, body, sample, np.arange(first, last + 1), options)
    except ValueError:
        return None
    for message in notes if table else ():
        note(message)
    return table


def _line_starts(data: bytes) -> np.ndarray:
    """Where each line starts, and where the last one ends."""
    letters = np.frombuffer(data, np.uint8)
    starts = [np.flatnonzero(letters[block] == ord("\n")) + block.start + 1 for block in slices_of(len(data), _BLOCK)]
    return np.concatenate([[0], *starts, [len(data)]])


def _decimal_mark(columns: list[Column], sep: str, told: str | None) -> str:
    """The mark under which the sampled values are plain numbers."""
    step = max(len(columns) * len(columns[0].cells) // _SAMPLE_CELLS, 1)
    cells = list({cell for column in columns[::step] for cell in column.cells} - set(COMMON_MISSING))
    marks = [mark for mark in told or ".," if mark != sep and all(map(_PLAIN[mark].fullmatch, cells))]
    as_points = [cell.replace(",", ".") for cell in cells]
    if not marks or (not told and sep != "," and points_may_group(as_points, ";")):
        raise ValueError("The numbers need a closer look.")
    if not told and sep != "," and not any("." in cell for cell in as_points):
        return ""
    return marks[0]


def _dtype(column: Column, roles: Roles, mark: str) -> Any:
    """Text as categories, so that each distinct cell is made once."""
    if column in roles.ids or (column.is_group_named and not column.counts):
        return "category"
    if all(map(_INTEGER.fullmatch, column.cells)) and not column.repeats:
        return np.int64
    if column not in roles.time and column.kind == "number":
        cells = set(column.cells) - set(COMMON_MISSING)
        if mark and not column.is_whole and all(map(_PLAIN[mark].fullmatch, cells)):
            return np.float64
    return "category" if column.repeats else object


def _are_stamps(column: Column) -> bool:
    return not column.repeats and len(set(map(len, column.cells))) == 1 and all(map(_STAMP.fullmatch, column.cells))


def _parse_body(data: bytes, body: slice, sample: Table, lines: np.ndarray, options: ReadOptions) -> Table | None:
    assert sample.sep is not None
    assert sample.fields is not None
    roles, (fields, width), sep = assign_roles(sample, options), sample.fields, sample.sep
    numeric = dict.fromkeys([c for c in roles.values if not (c.is_group_named and c.is_whole)] + roles.regressors)
    mark = _decimal_mark(list(numeric), sep, options.decimal) if numeric else "."
    dtypes: dict[int, Any] = dict.fromkeys(range(width), object)
    dtypes |= {fields[c.position]: np.float64 if c in numeric else _dtype(c, roles, mark) for c in sample.columns}
    stamps = [c for c in roles.time if len(roles.time) == 1 and not options.date_format and _are_stamps(c)]
    dtypes |= {fields[c.position]: f"S{len(c.cells[0]) + 1}" for c in stamps}
    missing = [*COMMON_MISSING, *(options.na_values or ())]
    # Skipping spaces is slow. A rare one before a field does no harm, unless it separates or a quote follows.
    may_be_spaced = sep == " " or b'"' in data or any(f"{end} ".encode() in data[:_BLOCK] for end in (sep, "\n"))
    parse = partial(
        pd.read_csv,
        sep=sep,
        header=None,
        names=range(width),
        decimal=mark or ".",
        keep_default_na=False,
        na_values={field: missing for field, dtype in dtypes.items() if dtype is np.float64},
        skip_blank_lines=False,
        skipinitialspace=may_be_spaced,
    )
    # From version 3.1, pandas makes numbers of categories such as 007, unless a word is among them.
    padding = sep.join("x" if dtype == "category" else "0" for dtype in dtypes.values()) + "\n"
    frame = parse(_Blocks(padding, memoryview(data)[body]), dtype=dtypes)[1:].copy(deep=False)
    if tiny := _tiny_fields(frame, data, mark or "."):
        for field, texts in parse(io.BytesIO(data[body]), dtype=object, usecols=tiny).items():
            frame[field] = [float(str(cell).replace(mark or ".", ".")) for cell in texts]
    arrays = {field: frame[field].array if dtypes[field] == "category" else frame[field].to_numpy() for field in frame}
    for column in stamps:
        blocks = np.array_split(arrays[fields[column.position]], len(lines) // _BLOCK_STAMPS + 1)
        arrays[fields[column.position]] = np.concatenate([parse_iso_bytes(block, column.cells[0]) for block in blocks])
    if len(frame) != len(lines):
        return None
    if not mark and any((arrays[fields[column.position]] % 1 > 0).any() for column in numeric):
        return None
    if any(not _are_empty(arrays[field]).all() for field in set(arrays) - set(fields)):
        return None
    columns = [Column.of(column.name, arrays[fields[column.position]], column.position) for column in sample.columns]
    table = replace(sample, columns=columns, lines=lines, blank=None)
    whole = assign_roles(table, options)
    if any(column.is_typed_number for column in whole.ids) or any(column.dtype == np.float64 for column in whole.time):
        return None  # their text is needed
    return table if _rows_are_whole(data, body, table, whole, width) else None


def _tiny_fields(frame: pd.DataFrame, data: bytes, mark: str) -> list[int]:
    """Those in which pandas may have lost digits, as it counts leading zeros among its 17."""
    tiny = [field for field in frame.select_dtypes(np.float64) if (frame[field].abs() < 1e-6).any()]
    return tiny if tiny and f"0{mark}000000".encode() in data else []


def _are_empty(cells: Any) -> np.ndarray:
    return np.isnan(cells) if cells.dtype.kind in "ifM" else np.asarray((cells == "") | pd.isna(cells))


def _rows_are_whole(data: bytes, body: slice, table: Table, roles: Roles, width: int) -> bool:
    """pandas pads a short or blank row, and reads a comment as a row."""
    rows = np.flatnonzero(_are_empty(table.columns[-1].cells))
    if b"#" in data and b"\n#" in data[body]:
        return False
    if not len(rows):
        return True
    for column in table.columns[:-1]:
        rows = rows[_are_empty(column.cells[rows])]
    if len(rows):
        return False
    if roles.layout in ("rows", "grid"):
        return True
    assert table.sep is not None
    quoted = (column.factors for column in table.columns if b'"' in data and column.dtype.kind == "O")
    within = sum(np.array([text.count(table.sep) for text in texts])[codes].sum() for codes, texts in quoted)
    return data[body].count(table.sep.encode()) - within == (width - 1) * len(table.lines)

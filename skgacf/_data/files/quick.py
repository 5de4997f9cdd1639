"""A large, clean CSV: its first and last lines show the table, and pandas parses what lies between."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.files.find import find_table
from skgacf._data.files.grid import Grid
from skgacf._data.messages import holding_notes, note
from skgacf._data.table.assign import assign_roles
from skgacf._data.table.numerals import COMMON_MISSING, points_may_group
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import Column, Table
from skgacf._data.time.dates import parse_iso_bytes

_FIRST_LINES, _LAST_LINES = 300, 120  # more than the search for titles and footers needs
_SAMPLE_CELLS = 200_000
_FEWEST_LINES = 2000
_INTEGER = re.compile(r"0|-?[1-9]\d{0,17}")
_STAMP = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?")
_PLAIN = {mark: re.compile(rf"[-+]?(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:[eE][-+]?\d+)?") for mark in ".,"}


def read_quickly(data: bytes, sep: str, split: Callable[[bytes], Grid], options: ReadOptions) -> Table | None:
    """None if the file is small, or holds anything that calls for a look at every cell."""
    n_lines = data.count(b"\n")
    if n_lines < _FEWEST_LINES:
        return None
    tail, starts = n_lines - _LAST_LINES, {0: 0, n_lines: data.rfind(b"\n") + 1, n_lines + 1: len(data)}
    for k in range(_FIRST_LINES):  # where line k + 1 starts
        starts[k + 1] = data.index(b"\n", starts[k]) + 1
    for k in range(n_lines, tail, -1):
        starts[k - 1] = data.rindex(b"\n", 0, starts[k] - 1) + 1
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
            table = _parse_body(data[starts[first - 1] : starts[last]], sample, np.arange(first, last + 1), options)
    except ValueError:
        return None
    for message in notes if table else ():
        note(message)
    return table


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


def _parse_body(body: bytes, sample: Table, lines: np.ndarray, options: ReadOptions) -> Table | None:
    assert sample.sep is not None
    assert sample.fields is not None
    roles, (fields, width) = assign_roles(sample, options), sample.fields
    numeric = dict.fromkeys([c for c in roles.values if not (c.is_group_named and c.is_whole)] + roles.regressors)
    mark = _decimal_mark(list(numeric), sample.sep, options.decimal) if numeric else "."
    dtypes: dict[int, Any] = dict.fromkeys(range(width), object)
    dtypes |= {fields[c.position]: np.float64 if c in numeric else _dtype(c, roles, mark) for c in sample.columns}
    stamps = [c for c in roles.time if len(roles.time) == 1 and not options.date_format and _are_stamps(c)]
    dtypes |= {fields[c.position]: f"S{len(c.cells[0]) + 1}" for c in stamps}
    missing = [*COMMON_MISSING, *(options.na_values or ())]
    parse = partial(
        pd.read_csv,
        sep=sample.sep,
        header=None,
        names=range(width),
        decimal=mark or ".",
        keep_default_na=False,
        na_values={field: missing for field, dtype in dtypes.items() if dtype is np.float64},
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    frame = parse(io.BytesIO(body), dtype=dtypes)
    if altered := _altered_fields(frame, body, mark or "."):
        texts = parse(io.BytesIO(body), dtype=object, usecols=altered)
        for field in altered:
            frame[field] = _from_text(texts[field], dtypes[field], mark or ".")
    arrays = {field: frame[field].array if dtypes[field] == "category" else frame[field].to_numpy() for field in frame}
    arrays |= {fields[c.position]: parse_iso_bytes(arrays[fields[c.position]], c.cells[0]) for c in stamps}
    if len(frame) != len(lines) or not isinstance(frame.index, pd.RangeIndex):
        return None
    if not mark and any((arrays[fields[column.position]] % 1 > 0).any() for column in numeric):
        return None
    if any(not _are_empty(arrays[field]).all() for field in set(arrays) - set(fields)):
        return None
    columns = [Column.of(column.name, arrays[fields[column.position]], column.position) for column in sample.columns]
    table = replace(sample, columns=columns, lines=lines, blank=None)
    whole = assign_roles(table, options)
    if any(column.is_typed_number for column in whole.ids):
        return None
    if any(column.dtype == np.float64 for column in whole.time):
        return None
    return table if _rows_are_whole(body, table, whole, width) else None


def _altered_fields(frame: pd.DataFrame, body: bytes, mark: str) -> list[int]:
    """The fields in which pandas may have lost something of the text."""
    # From version 3.1, categories such as 007 become numbers.
    categorical = [field for field, dtype in frame.dtypes.items() if isinstance(dtype, pd.CategoricalDtype)]
    retyped = [field for field in categorical if frame[field].cat.categories.inferred_type != "string"]
    # The quick parser counts leading zeros among its 17 digits.
    floats = [field for field, dtype in frame.dtypes.items() if dtype == np.float64]
    tiny = [field for field in floats if (frame[field].abs() < 1e-6).any()]
    if tiny and f"0{mark}000000".encode() in body:
        return retyped + tiny
    return retyped


def _from_text(cells: pd.Series, dtype: Any, mark: str) -> Any:
    if dtype is np.float64:
        return np.array([float(str(cell).replace(mark, ".")) for cell in cells])
    return cells.astype(dtype)


def _are_empty(cells: Any) -> np.ndarray:
    return np.isnan(cells) if cells.dtype.kind in "ifM" else np.asarray((cells == "") | pd.isna(cells))


def _rows_are_whole(body: bytes, table: Table, roles: Roles, width: int) -> bool:
    """pandas pads a short or blank row, and reads a comment as a row."""
    rows = np.flatnonzero(_are_empty(table.columns[-1].cells))
    if b"#" in body and b"\n#" in body:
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
    quoted = (column.factors for column in table.columns if b'"' in body and column.dtype.kind == "O")
    within = sum(np.array([text.count(table.sep) for text in texts])[codes].sum() for codes, texts in quoted)
    return body.count(table.sep.encode()) - within == (width - 1) * len(table.lines)

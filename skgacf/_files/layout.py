"""From a long, wide or one-column table to the long frame."""

import warnings

import numpy as np
import pandas as pd

from skgacf._files.numbers import parse_numbers
from skgacf._files.options import ReadOptions
from skgacf._files.roles import assign_roles
from skgacf._files.table import Table
from skgacf._files.times import parse_times


def to_long_frame(table: Table, options: ReadOptions) -> pd.DataFrame:
    roles = assign_roles(table, options)
    if roles.time or roles.id is not None:
        table = table.without_blank_rows()
    elif table.blank.any():
        # Nothing else marks the time here, so dropping the row would make neighbours of distant values.
        warnings.warn(
            f"{table.blank.sum()} blank row(s), from {table.line_word} {table.lines[table.blank.argmax()]}, "
            "were read as missing values. Delete them if they are only spacing.",
            stacklevel=2,
        )
    n_rows = len(table.lines)
    if not n_rows:
        raise ValueError("there are no data rows.")
    times = parse_times(table, roles.time, options) if roles.time else None
    values = _parse_values(table, roles.values, options)
    if roles.id is None:
        labels = roles.values if table.has_header or len(table.columns) > 1 else ["y"]
        ids = np.repeat(np.array(labels, dtype=object), n_rows)
        times = np.tile(np.arange(n_rows) if times is None else times, len(labels))
    else:
        ids = _parse_ids(table, roles.id)
        if times is None:
            times = pd.Series(ids).groupby(ids, sort=False).cumcount().to_numpy()
    return pd.DataFrame({"unique_id": ids, "ds": times, "y": values})


def _parse_ids(table: Table, name: str) -> np.ndarray:
    ids = table.columns[name]
    if ids.dtype == object:
        codes, distinct = pd.factorize(ids)
        distinct = np.array([text.strip() for text in distinct], dtype=object)
        ids, missing = distinct[codes], (distinct == "")[codes]
    else:
        missing = pd.isna(ids)
    if missing.any():
        raise ValueError(
            f"{table.place(int(missing.argmax()), name)}: the id is missing. Fill it in, "
            "name another column with --id-col, or pass --layout wide and --value-col."
        )
    return ids


def _parse_values(table: Table, names: list[str], options: ReadOptions) -> np.ndarray:
    """Return the columns end to end. Text is parsed in one go: any cell may settle the decimal mark."""
    n_rows = len(table.lines)
    values = np.empty((len(names), n_rows))
    textual = []
    for position, name in enumerate(names):
        column = table.columns[name]
        if column.dtype.kind == "M":
            raise ValueError(f"the column {name!r} holds dates, not values. Pass --value-col.")
        if column.dtype == object:
            textual.append(position)
        else:
            values[position] = column
    if textual:
        values[textual] = parse_numbers(
            np.concatenate([table.columns[names[position]] for position in textual]),
            lambda cell: table.place(cell % n_rows, names[textual[cell // n_rows]]),
            options.decimal,
            table.sep,
        ).reshape(-1, n_rows)
    return values.ravel()

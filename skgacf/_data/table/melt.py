"""From a table in any layout to the long frame."""

import unicodedata
from dataclasses import replace

import numpy as np
import pandas as pd

from skgacf._data.messages import note, refusal, say
from skgacf._data.ragged import first_rows
from skgacf._data.table import names
from skgacf._data.table.events import merging_advice
from skgacf._data.table.missing_codes import blank_codes, blank_told
from skgacf._data.table.numerals import parse_numbers
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.resampling import merge_duplicates, on_frequency
from skgacf._data.table.roles import Roles
from skgacf._data.table.table import Column, Table, joint_codes, listing
from skgacf._data.time.parts import annual_rows
from skgacf._data.time.reading import times_of
from skgacf._data.time.years import are_years, is_year

STANDARD = ("unique_id", "ds", "y")
IN_YEARS = "times are years"  # a key of the frame's attrs, as the name ds does not say so

# Each cell's series as a position in the labels, the labels, and each cell's time. Cells run column by column.
Cells = tuple[np.ndarray, np.ndarray, pd.Index]


def to_long_frame(table: Table, roles: Roles, options: ReadOptions) -> pd.DataFrame:
    """``unique_id``, ``ds``, ``y`` and any regressors."""
    if table.short_row is not None and roles.layout in ("long", "wide"):
        raise ValueError(table.short_row)
    if roles.layout != "wide" or roles.time:
        table = table.without_blank_rows()
    else:
        roles = roles.on(table)
        if table.blank is not None and table.blank.any():
            # Nothing else marks the time here, so dropping the row would make neighbours of distant values.
            note(
                f"{table.blank.sum()} blank row(s), from {table.line_word} {table.lines[table.blank.argmax()]}, "
                "were read as missing values. Delete them if they are only spacing."
            )
    if roles.time and (annual := annual_rows(roles.time)) is not None:
        note(f"Skipped {annual.sum():,} row(s) of month 13, which are the figures of whole years.")
        table = replace(table, blank=annual).without_blank_rows()
        roles = roles.on(table)
    if not len(table.lines):
        raise ValueError("there are no data rows.")
    series, labels, times = _LAYOUTS[roles.layout](table, roles, options)
    numbers = _parse_values(table, roles, series, options)
    columns = {"y": numbers[: len(roles.values)].ravel()} if roles.values else {}
    for name, values in zip(options.regressors, numbers[len(roles.values) :], strict=True):
        if name in STANDARD:
            raise ValueError(f"a regressor cannot be called {name!r}, as the result's own column is. Rename it.")
        columns[name] = values
    if options.na_values is None:
        for values in columns.values():
            blank_codes(values, series, labels, are_amounts=options.duplicates == "sum")
    if roles.layout in ("rows", "grid"):
        kept = _without_ragged_ends(series, times if roles.layout == "grid" else None, columns["y"])
        series, times, columns["y"] = series[kept], times[kept], columns["y"][kept]
    frame = pd.DataFrame({"unique_id": pd.Series(labels).array.take(series), "ds": times, **columns}, copy=False)
    if options.freq is not None:
        return on_frequency(frame, options.freq, options.duplicates)
    if options.duplicates != "invalid":
        frame = merge_duplicates(frame, options.duplicates)
    if _is_in_years(roles):
        frame.attrs[IN_YEARS] = True
    return frame


def _is_in_years(roles: Roles) -> bool:
    if roles.layout == "rows":
        return roles.headings is not None and roles.headings.kind == "years"
    if len(roles.time) != 1 or roles.layout == "grid" or roles.time[0].normal == "ds":
        return False
    name, cells = roles.time[0].normal, roles.time[0].cells
    is_dated = name in names.DATE and is_year(cells[0]) and is_year(cells[-1])
    return name in names.YEAR or is_dated or (name not in names.STEP and are_years(cells))


def parse_times(table: Table, columns: list[Column], options: ReadOptions) -> pd.Index:
    """The time of each row."""
    return times_of(columns, lambda row: table.place(row, columns[0]), options, table.sep)


def _long(table: Table, roles: Roles, options: ReadOptions) -> Cells:
    series, labels = _parse_ids(table, roles.ids)
    if roles.time:
        return series, labels, parse_times(table, roles.time, options)
    return series, labels, pd.Index(pd.Series(series).groupby(series, sort=False).cumcount())


def _wide(table: Table, roles: Roles, options: ReadOptions) -> Cells:
    n_rows = len(table.lines)
    times = parse_times(table, roles.time, options) if roles.time else pd.Index(np.arange(n_rows, dtype=np.int64))
    if len(roles.values) > 1 and options.duplicates == "invalid" and 2 * times.nunique() <= len(times):
        refuse_as_wide(times, roles)
    is_named = roles.values and (table.has_header or len(table.columns) > 1)
    labels = np.fromiter((names.composed(column.name) for column in roles.values) if is_named else "y", object)
    return np.repeat(np.arange(len(labels)), n_rows), labels, times.append([times] * (len(labels) - 1))


def refuse_as_wide(times: pd.Index, roles: Roles) -> None:
    """Several columns of numbers under times that repeat are a long table whose ids were not found."""
    raise ValueError(
        f"There are duplicate timestamps, first at {times[times.duplicated()][0]}. If the table is long, "
        + say("set {id_col} to the one of {} that tells the series apart; ", listing(roles.values, 20))
        + say("if not, merge the rows with {duplicates:mean}. {}", merging_advice(roles.values))
    )


def heading_times(roles: Roles, options: ReadOptions) -> pd.Index:
    """The time of each column of values, where a series runs along a row."""
    if roles.headings is None:
        return pd.Index(np.arange(len(roles.values), dtype=np.int64))
    if roles.headings.kind != "dates":
        return pd.Index(roles.headings.times, dtype=np.int64, name="year" if roles.headings.kind == "years" else None)
    column = Column.of("", pd.Series(roles.headings.times).to_numpy())
    return times_of([column], lambda j: f"the name of column {roles.values[j].position + 1}", options)


def _rows(table: Table, roles: Roles, options: ReadOptions) -> Cells:
    n_rows, times = len(table.lines), heading_times(roles, options)
    if roles.ids:
        series, labels = _parse_ids(table, roles.ids)
    else:
        series = np.arange(n_rows)
        labels = np.asarray(table.lines.to_flat_index()) if table.is_frame else series.astype(str).astype(object)
    if roles.runs is None:
        return np.tile(series, len(times)), labels, times.repeat(n_rows)
    run, run_labels = pd.factorize(np.array(roles.runs, object))
    labels = np.array([f"{label}/{run_label}" for label in labels for run_label in run_labels], object)
    return (len(run_labels) * series + run[:, None]).ravel(), labels, times.repeat(n_rows)


def _grid(table: Table, roles: Roles, options: ReadOptions) -> Cells:
    assert roles.headings is not None
    n_rows, n_columns = len(table.lines), len(roles.values)
    series, labels = _parse_ids(table, roles.ids) if roles.ids else (np.zeros(n_rows, int), np.array(["y"], object))
    down = np.tile(np.asarray(roles.time[0].cells, dtype=object), n_columns)
    across = np.repeat(np.array(roles.headings.times, dtype=object), n_rows)
    years, parts = (across, down) if roles.headings.kind == "years" else (down, across)
    columns = [Column.of("year", years), Column.of("quarter" if str(parts[0]).strip()[0] in "qQ" else "month", parts)]
    times = times_of(columns, lambda cell: table.place(cell % n_rows, roles.values[cell // n_rows]), options)
    return np.tile(series, n_columns), labels, times


_LAYOUTS = {"long": _long, "wide": _wide, "rows": _rows, "grid": _grid}


def _without_ragged_ends(series: np.ndarray, times: pd.Index | None, values: np.ndarray) -> np.ndarray:
    """The cells by series, from each one's first value to its last; one cell of a series that has none."""
    order = np.argsort(series, kind="stable") if times is None else np.lexsort((times, series))
    starts, known = np.flatnonzero(np.diff(series[order], prepend=-1)), np.flatnonzero(~np.isnan(values[order]))
    first, stop = known.searchsorted(starts), known.searchsorted(np.append(starts[1:], len(order)))
    known, edges = np.append(known, 0), np.zeros(len(order) + 1, np.int8)
    edges[np.where(stop > first, known[first], starts)] += 1
    edges[np.where(stop > first, known[stop - 1], starts) + 1] -= 1
    return order[np.cumsum(edges[:-1], dtype=np.int8) > 0]


def _parse_ids(table: Table, columns: list[Column]) -> tuple[np.ndarray, np.ndarray]:
    """Each row's series, and the series' labels. Those of several columns are joined by a slash."""
    codes = joint_codes(columns)
    rows = first_rows(codes)
    parts = [np.asarray(column.factors[1])[column.factors[0][rows]] for column in columns]
    labels = parts[0]
    missing = np.all([pd.isna(part) for part in parts], axis=0)
    if len(parts) > 1:
        texts = [np.array(list(map(_as_part, c.factors[1])), object)[c.factors[0][rows]] for c in columns]
        joined = list(map("/".join, zip(*texts, strict=True)))
        trimmed = [label.strip("/") for label in joined]
        labels = np.array(trimmed if len(set(trimmed)) == len(trimmed) else joined, object)
    if labels.dtype == object:
        labels = np.fromiter((label.strip() if isinstance(label, str) else label for label in labels), object)
        missing |= labels == ""
    if missing.any():
        advice = say("Fill it in, name another column with {id_col}, or pass {layout:wide} and {value_col}.")
        raise ValueError(f"{table.place(int(rows[missing.argmax()]), columns[0])}: the id is missing. " + advice)
    merged, labels = pd.factorize(names.all_composed(labels))
    _doubt_near_twins(labels)
    return (codes if len(labels) == len(merged) else merged[codes]), labels


def _doubt_near_twins(labels: np.ndarray) -> None:
    seen: dict[str, str] = {}
    for label in labels if labels.dtype == object else ():
        if isinstance(label, str):
            twin = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
            if twin != label:
                note(f"The ids {twin!r} and {label!r} were read as two series. If they are one, spell them alike.")
                return


def _as_part(label: object) -> str:
    text = "" if pd.isna(label) else str(label).strip()
    return f'"{text}"' if "/" in text else text


def _parse_values(table: Table, roles: Roles, series: np.ndarray, options: ReadOptions) -> np.ndarray:
    """A row for each column of values or regressors. Text is parsed in one go: any cell may settle the decimal mark."""
    n_rows, columns = len(table.lines), roles.values + roles.regressors
    values, textual = np.empty((len(columns), n_rows)), []
    for position, column in enumerate(columns):
        if column.dtype.kind in "biuf":
            values[position] = column.numbers if column.dtype.kind != "b" else pd.Series(column.cells).astype(float)
        elif column.dtype.kind in "mMc" or column.kind == "other":
            raise refusal("the column {!r} holds {}, not values. Pass {value_col}.", column.name, column.dtype)
        else:
            textual.append(position)
    if textual:
        # Each regressor of each series has a unit of its own too.
        owners = np.concatenate([series, *(series + (k + 1) * len(series) for k in range(len(roles.regressors)))])
        values[textual] = parse_numbers(
            np.concatenate([_as_texts(columns[position], table) for position in textual]),
            lambda cell: table.place(cell % n_rows, columns[textual[cell // n_rows]]),
            options.decimal,
            table.sep,
            options.na_values or (),
            owners.reshape(-1, n_rows)[textual].ravel(),
        ).reshape(-1, n_rows)
    blank_told(values, options.na_values or ())
    return values


def _as_texts(column: Column, table: Table) -> np.ndarray:
    cells = np.asarray(column.cells, dtype=object)
    if table.sep is None and pd.api.types.infer_dtype(cells, skipna=False) != "string":
        return np.array(["" if pd.isna(cell) else str(cell) for cell in cells], dtype=object)
    return cells

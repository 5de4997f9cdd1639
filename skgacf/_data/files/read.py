"""From a path, standard input or a frame to a long frame."""

import os
import sys
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from skgacf._data.columns import check_regressors
from skgacf._data.containers import as_pandas
from skgacf._data.files.delimited import read_delimited
from skgacf._data.files.packed import is_workbook, unpack
from skgacf._data.files.parquet import read_parquet, read_parquet_folder
from skgacf._data.files.records import is_json, read_json
from skgacf._data.files.tsf import is_tsf, read_tsf
from skgacf._data.files.workbook import read_workbook
from skgacf._data.forms import as_frame
from skgacf._data.frames import frame_table
from skgacf._data.messages import refusal, speaking
from skgacf._data.table.assign import assign_roles
from skgacf._data.table.melt import to_long_frame
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Table, name_columns


def is_path(data: object) -> bool:
    """Whether ``data`` names a file or a folder."""
    return isinstance(data, str | os.PathLike)


def read_series(
    path: Any,
    *,
    layout: str | None = None,
    id_col: Hashable | list[Hashable] = None,
    time_col: Hashable = None,
    value_col: Hashable = None,
    regressors: Hashable | list[Hashable] = None,
    na_values: Any = None,
    duplicates: str = "invalid",
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_format: str | None = None,
    sheet: str | int | None = None,
    freq: str | pd.DateOffset | None = None,
    skip_rows: int = 0,
) -> pd.DataFrame:
    """Read the series in a file, as the command line does. Whatever is None is detected.

    Parameters
    ----------
    path : str, path or frame
        CSV, TSV, JSON, xlsx, xls, ods, Parquet (a folder too) or .tsf, also in .gz, .bz2, .xz or .zip;
        "-" for standard input. A pandas, polars or Arrow table is read like the file that it came from.
    layout : {"long", "wide", "rows", "grid"}, optional
        A row an observation, a column a series, a row a series, or years by months.
    id_col : column name or list of names, optional
        The ids of several columns are joined by a slash.
    time_col, value_col : column name, optional
    regressors : column name or list of names, optional
        Columns to keep beside the values.
    na_values : number, text or list of them, optional
        The codes for a missing value, besides empty cells, NA and the like. By default a number such as -9999,
        or a negative one that recurs, is one if it lies far outside its series, with a warning; ``[]`` keeps every
        number.
    duplicates : {"invalid", "mean", "sum", "first", "last"}
        How to merge rows of one series and time. "invalid" keeps them, and the series cannot be identified.
    sep, decimal, encoding, date_format : str, optional
        The field separator, the decimal mark, the text encoding, and a ``strptime`` pattern.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1, the file in a zip archive, or the table in a JSON file.
    freq : str or DateOffset, optional
        A pandas frequency, such as "D" or "15min", on which to put transactions or irregular readings. The rows of a
        period are merged by ``duplicates``; a period without rows is 0 under "sum", and otherwise NaN. Only ``id_col``,
        or a column called ``unique_id`` or ``series_id``, then splits the rows into series.
    skip_rows : int
        Lines, or rows of a sheet, to pass over before the table is sought.

    Returns
    -------
    DataFrame
        ``unique_id``, ``ds``, ``y`` and any regressors, with the series in order of first appearance.

    Raises
    ------
    ValueError, OSError, ImportError
        If the content is malformed or ambiguous, the file cannot be opened, or an extra is missing.

    Examples
    --------
    >>> import pandas as pd
    >>> read_series(pd.DataFrame({"Year": [2023], "Q1": 4.0, "Q2": 5.0, "Q3": 7.0, "Q4": None}))
      unique_id         ds    y
    0         y 2023-01-01  4.0
    1         y 2023-04-01  5.0
    2         y 2023-07-01  7.0
    """
    if na_values is not None:
        is_one = isinstance(na_values, str) or not isinstance(na_values, Iterable)
        na_values = [str(code) for code in ([na_values] if is_one else na_values)]
    for name, text in {"sep": sep, "encoding": encoding, "date_format": date_format}.items():
        if not isinstance(text, str | None):
            raise ValueError(f"{name} must be text or None; got {text!r}.")
    options = ReadOptions(
        id_col=id_col,
        time_col=time_col,
        value_col=value_col,
        layout=layout,
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        date_format=date_format,
        sheet=None if sheet is None else str(sheet),
        na_values=na_values,
        duplicates=duplicates,
        regressors=check_regressors(regressors),
        freq=freq,
        skip_rows=skip_rows,
    )
    return read_file(path, options)


def read_file(source: Any, options: ReadOptions, wording: Callable[[str], str] | None = None) -> pd.DataFrame:
    """``read_series``, for options that are checked. ``wording`` may add to its messages."""
    source = os.fsdecode(source) if is_path(source) else as_pandas(source)
    with speaking(wording, "" if not is_path(source) else "Standard input" if source == "-" else source):
        table = _read_table(source, options) if is_path(source) else _table_of_frame(source, options)
        return to_long_frame(table, assign_roles(table, options), options)


def _refuse_skip_rows(options: ReadOptions) -> None:
    if options.skip_rows:
        raise refusal("{skip_rows} applies only to CSV, other text tables and workbooks.")


def _table_of_frame(frame: Any, options: ReadOptions) -> Table:
    if not isinstance(frame, pd.DataFrame | pd.Series):
        raise TypeError(f"path must be a file's path or a frame; got {type(frame).__name__}.")
    _refuse_skip_rows(options)
    if frame.empty:
        raise ValueError("there are no data rows.")
    frame = as_frame(frame) if isinstance(frame, pd.Series) else frame
    if frame.columns.has_duplicates:
        titles = [column.name for column in name_columns(list(frame.columns), frame.iloc[:0].to_numpy().T)]
        frame = frame.set_axis(titles, axis=1)
    return frame_table(frame)


def _read_table(source: str, options: ReadOptions) -> Table:
    path = Path(os.path.expanduser(source))
    if source != "-" and source and path.is_dir():
        _refuse_skip_rows(options)
        return read_parquet_folder(path)
    data, name, sheet = unpack(_read_bytes(source, path), path.name, options.sheet)
    suffix, options = Path(name).suffix.lower(), replace(options, sheet=sheet)
    if not data:
        raise ValueError("the file is empty.")
    if is_workbook(data) or suffix in (".xlsx", ".xlsm", ".xlsb", ".ods"):  # an .xls file is often text
        return read_workbook(data, options)
    if is_json(data, suffix):
        _refuse_skip_rows(options)
        return read_json(data, options)
    if options.sheet is not None:
        raise refusal("{sheet} applies only to workbooks, zip files and JSON.")
    is_parquet = data[:4] == data[-4:] == b"PAR1" or suffix in (".parquet", ".pq")
    if not (is_parquet or suffix == ".tsf" or is_tsf(data)):
        return read_delimited(data, options)
    _refuse_skip_rows(options)
    return read_parquet(data) if is_parquet else read_tsf(data, options)


def _read_bytes(source: str, path: Path) -> bytes:
    if source == "-" and sys.stdin is None:
        raise OSError("Cannot read standard input: it is closed.")
    try:
        return sys.stdin.buffer.read() if source == "-" else path.read_bytes()
    except OSError as error:
        raise type(error)(f"Cannot read {source}: {error.strerror or error}.") from error

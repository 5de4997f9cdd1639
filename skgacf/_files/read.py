"""From a path or standard input to a long frame."""

import sys
from pathlib import Path

import pandas as pd

from skgacf._files.delimited import read_delimited
from skgacf._files.layout import to_long_frame
from skgacf._files.options import ReadOptions
from skgacf._files.parquet import read_parquet
from skgacf._files.table import Table
from skgacf._files.workbook import read_workbook


def read_series(source: str, options: ReadOptions) -> pd.DataFrame:
    """Read the series in a CSV, TSV, Parquet or xlsx file.

    Parameters
    ----------
    source : str
        A path, or "-" for standard input.
    options : ReadOptions
        Whatever should not be left to detection.

    Returns
    -------
    DataFrame with the columns ``unique_id``, ``ds`` and ``y``
        Series in order of first appearance. Nothing is sorted or deduplicated.

    Raises
    ------
    ValueError, OSError, ImportError
        If the content is malformed or ambiguous, the file cannot be opened, or an extra is missing.
    """
    try:
        return to_long_frame(_read_table(source, options), options)
    except ValueError as error:
        raise ValueError(f"{'Standard input' if source == '-' else source}: {error}") from error


def _read_table(source: str, options: ReadOptions) -> Table:
    data = _read_bytes(source)
    suffix = Path(source).suffix.lower()
    if not data:
        raise ValueError("the file is empty.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a password-protected workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm"):
        return read_workbook(data, options)
    if options.sheet is not None:
        raise ValueError("--sheet applies only to xlsx files.")
    if data[:4] == data[-4:] == b"PAR1" or suffix in (".parquet", ".pq"):
        return read_parquet(data)
    return read_delimited(data, options)


def _read_bytes(source: str) -> bytes:
    if source == "-" and sys.stdin is None:
        raise OSError("Cannot read standard input: it is closed.")
    try:
        return sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    except OSError as error:
        raise type(error)(f"Cannot read {source}: {error.strerror or error}.") from error

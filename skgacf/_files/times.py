"""From the time column, or the columns that spell a time together, to dates or numbers."""

import re
import warnings

import numpy as np
import pandas as pd

from skgacf._files.cells import MISSING, column_kind
from skgacf._files.dates import parse_dates
from skgacf._files.numbers import parse_numbers
from skgacf._files.options import ReadOptions
from skgacf._files.table import Table
from skgacf._input import names

_YEAR, _MONTH, _DAY = r"(?:1[7-9]|2[01])\d\d", r"(?:0[1-9]|1[0-2])", r"[0-3]\d"
# 202001, 20200131 and 01.2020: as numbers they would jump at every new year.
_DATE_LIKE_NUMBER = re.compile(rf"{_YEAR}{_MONTH}(?:{_DAY})?|{_MONTH}\.{_YEAR}|{_YEAR}\.{_MONTH}")
# 1954 to 2064, counted in days as spreadsheets do.
_SERIAL_DAYS = range(20_000, 60_000)
_JOINTS = {"month": "-", "day": "-", "week": "-W", "time": " ", "hour": " "} | dict.fromkeys(names.QUARTER, "Q")


def parse_times(table: Table, columns: list[str], options: ReadOptions) -> np.ndarray:
    column = table.columns[columns[0]] if len(columns) == 1 else _join(table, columns)
    codes, distinct = pd.factorize(column, use_na_sentinel=False)

    def place(code: int) -> str:
        return table.place(int((codes == code).argmax()), columns[0])

    texts = [] if column.dtype.kind == "M" else _to_texts(distinct)
    missing = np.flatnonzero([text.lower() in MISSING for text in texts] or pd.isna(distinct))
    if len(missing):
        raise ValueError(
            f"{place(missing[0])}: the time is missing. Fill it in, or name another column with --time-col."
        )
    if column.dtype.kind == "M":
        return column
    is_numeric = column_kind(distinct) == "number" and not all(map(_DATE_LIKE_NUMBER.fullmatch, texts))
    if options.date_format is not None or not is_numeric:
        dates = parse_dates(texts, lambda code: f"{place(code)}: {texts[code][:80]!r}", options.date_format)
        return dates.to_numpy()[codes]
    if column.dtype != object:
        return column
    if all(re.fullmatch(r"-?\d{1,18}", text) for text in texts):
        return _dates_if_serial(distinct.astype(np.int64), columns[0])[codes]
    numbers = parse_numbers(distinct, place, options.decimal, table.sep)
    if not np.isfinite(numbers).all():
        code = int(np.isfinite(numbers).argmin())
        raise ValueError(f"{place(code)}: {texts[code]!r} is not a time. Correct it, or pass --time-col.")
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max() < 2**63
    return (numbers.astype(np.int64) if is_whole else numbers)[codes]


def _dates_if_serial(numbers: np.ndarray, name: str) -> np.ndarray:
    """Left as day counts, months would be unevenly spaced."""
    if names.normal_name(name) not in names.DATE or not all(int(n) in _SERIAL_DAYS for n in numbers):
        return numbers
    dates = pd.to_datetime(numbers, unit="D", origin="1899-12-30")
    warnings.warn(f"{numbers[0]} in {name!r} was read as a spreadsheet date, {dates[0]:%Y-%m-%d}.", stacklevel=2)
    return dates.to_numpy()


def _to_texts(values: np.ndarray) -> list[str]:
    if values.dtype == object:
        return [text.strip() for text in values]
    return [text.removesuffix(".0") for text in pd.Index(values).map(str)]


def _join(table: Table, columns: list[str]) -> np.ndarray:
    """Spell year and month, date and time of day and the like as one text."""
    joined = np.full(len(table.lines), "", dtype=object)
    for position, column in enumerate(columns):
        name = names.normal_name(column)
        codes, distinct = pd.factorize(table.columns[column], use_na_sentinel=False)
        texts = [text.removesuffix(" 00:00:00") for text in _to_texts(distinct)]
        if position:
            suffix = ":00" if name == "hour" else ""
            texts = [_JOINTS[name] + re.sub(r"^[QMW](?=\d)", "", t, flags=re.I) + suffix for t in texts]
        joined += np.array(texts, dtype=object)[codes]
    return joined

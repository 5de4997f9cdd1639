"""From a column of a file or a frame, or from a header, to dates, periods, durations or numbers.

All text goes through ``_parse_texts``, so it means the same wherever it stands. Only the type of the result differs.
``times_of`` gives dates wherever it can. ``as_times`` leaves a frame its periods, zones and numbers such as 202401.
"""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.messages import note, refusal
from skgacf._data.ragged import first_rows
from skgacf._data.table.cells import MISSING, column_kind
from skgacf._data.table.numerals import Place, parse_numbers
from skgacf._data.table.options import NO_OPTIONS, ReadOptions
from skgacf._data.table.table import Column, joint_codes
from skgacf._data.time.counts import SHEET_ORIGIN, are_day_counts
from skgacf._data.time.dates import parse_as_told, parse_dates, parse_durations, parse_iso
from skgacf._data.time.digit_codes import find_code
from skgacf._data.time.looks import DIGIT_DATE, plain_time, refuse_mixed_periods, undotted
from skgacf._data.time.parts import joined_parts, to_texts
from skgacf._data.time.stamps import is_parsed
from skgacf._data.time.zones import in_zone, without_zone

_KEEPS_ITS_ZONE = re.compile(r"\d{4}\D?\d\d\D?\d\d[T ](?!\d\d:\d\dZ)[\d:.]+ ?(?:Z|[-+][\d:]+)")  # in a frame


def times_of(
    columns: list[Column], place: Place, options: ReadOptions = NO_OPTIONS, sep: str | None = None
) -> pd.Index:
    """The time of each row, from one column or from several that spell it together."""
    column = columns[0]
    if not len(column.cells):
        return pd.DatetimeIndex([])
    if len(columns) == 1 and options.date_format is None and (dates := parse_iso(column.cells)) is not None:
        return dates
    if len(columns) == 1 and pd.api.types.is_datetime64_dtype(column.dtype) and not pd.isna(column.cells).any():
        return pd.DatetimeIndex(column.cells)
    codes = joint_codes(columns)
    rows = first_rows(codes)

    def where(code: int) -> str:
        return place(int(rows[code]))

    distinct = pd.Index(column.factors[1], tupleize_cols=False) if len(columns) == 1 else joined_parts(columns, rows)
    if distinct.hasnans:
        raise _missing(where(distinct.isna().argmax()))
    if isinstance(distinct, pd.PeriodIndex):
        times = distinct.to_timestamp()
    elif distinct.dtype.kind == "M":
        dates = pd.DatetimeIndex(distinct)
        times = dates if dates.tz is None else without_zone(dates.tz_localize(None), dates.tz_convert(None), dates)
    elif distinct.dtype.kind == "m":
        times = pd.TimedeltaIndex(distinct)
    elif distinct.dtype.kind == "O" or options.date_format is not None or _digit_dates(to_texts(distinct[:12])):
        times = _parse_texts(to_texts(distinct), column.name, where, options, sep)
    else:
        is_result = column.name == "ds" and sep is None  # whose numbers were judged under the name that they had
        times = _days_or_numbers(distinct.to_numpy(), None if is_result else column.name)
    return times.take(codes)


def as_times(column: pd.Series | pd.Index, place: str) -> pd.Index:
    """A frame's timestamps, under the column's name, with NaT or NaN where one is missing."""
    times = pd.Index(column, tupleize_cols=False)
    if is_parsed(times.dtype):
        return times
    if times.dtype.kind in "iuf":
        numbers = times.to_numpy(np.float64, na_value=np.nan) if times.hasnans else None
        return pd.Index(times.to_numpy(times.dtype.numpy_dtype) if numbers is None else numbers, name=times.name)
    codes, distinct = pd.factorize(times)
    if not len(distinct):
        return pd.DatetimeIndex([pd.NaT] * len(times), name=times.name)
    distinct = pd.Index(distinct.tolist())
    if not is_parsed(distinct.dtype):
        distinct = _parse_texts(to_texts(distinct), times.name, lambda code: place, NO_OPTIONS, ",", of_frame=True)
    distinct = distinct.rename(times.name)
    return pd.Index(pd.Series(distinct).reindex(codes)) if (codes < 0).any() else distinct.take(codes)


def _missing(place: str) -> ValueError:
    return refusal("{}: the time is missing. Fill it in, or name another column with {time_col}.", place)


def _digit_dates(texts: list[str]) -> bool:
    return all(map(DIGIT_DATE.fullmatch, undotted(texts)))


def _parse_texts(
    texts: list[str], name: Hashable, where: Place, options: ReadOptions, sep: str | None, of_frame: bool = False
) -> pd.Index:
    """Distinct, trimmed texts, in one spelling. Any that could mean two dates are refused."""

    def quote(code: int) -> str:
        return f"{where(code)}: {texts[code][:80]!r}"

    cells = np.array(texts, dtype=object)
    zoning: Any = in_zone if of_frame and _KEEPS_ITS_ZONE.fullmatch(texts[0]) else without_zone
    if options.date_format is None and (dates := parse_iso(cells, zoning)) is not None:
        return dates
    if missing := [code for code, text in enumerate(texts) if text.lower() in MISSING]:
        raise _missing(where(missing[0]))
    if options.date_format is not None:
        return parse_as_told(texts, quote, options.date_format)
    kind = column_kind(cells)
    if kind == "duration":
        return parse_durations(texts, quote)
    if kind != "number":
        return parse_dates(texts, quote, zoning)
    if _digit_dates(texts) and not (of_frame and texts[0].isdecimal()):
        return parse_dates(undotted(texts), quote, zoning)
    return _days_or_numbers(_parse_numbers(texts, where, options.decimal, sep), name)


def _parse_numbers(texts: list[str], where: Place, decimal: str | None, sep: str | None) -> np.ndarray:
    texts = list(map(plain_time, texts))
    if all(re.fullmatch(r"-?\d{1,19}", text) for text in texts):
        return pd.to_numeric(np.array(texts, dtype=object))
    refuse_mixed_periods(texts)
    numbers = parse_numbers(np.array(texts, dtype=object), where, decimal, sep)
    if not np.isfinite(numbers).all():
        code = int(np.isfinite(numbers).argmin())
        raise refusal("{}: {!r} is not a time. Correct it, or pass {time_col}.", where(code), texts[code])
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max() < 2**63
    return numbers.astype(np.int64) if is_whole else numbers


def _days_or_numbers(numbers: np.ndarray, name: Hashable) -> pd.Index:
    """Left as a spreadsheet's day counts, months would be unevenly spaced. Quarters such as 20244 look the same."""
    if not are_day_counts(numbers, name) or find_code(pd.Index(np.sort(numbers))):
        return pd.Index(numbers)
    dates = pd.to_datetime(numbers, unit="D", origin=pd.Timestamp(SHEET_ORIGIN)).round("s")
    note(f"{numbers[0]} in {name!r} was read as a spreadsheet date, {dates[0]:%Y-%m-%d}.")
    return dates

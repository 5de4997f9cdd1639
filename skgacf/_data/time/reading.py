"""From the time column, or the columns that spell a time together, to dates, durations or numbers."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from skgacf._data.messages import note, refusal
from skgacf._data.table import names
from skgacf._data.table.cells import MISSING, column_kind, plain_time
from skgacf._data.table.find_time import HOUR_SPAN, slots_a_day, time_parts
from skgacf._data.table.numerals import parse_numbers
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.table import Column, Table, first_rows, joint_codes
from skgacf._data.time.dates import parse_dates, parse_durations, parse_iso, refuse_mixed_periods, without_zone
from skgacf._data.time.stamps import is_parsed
from skgacf._data.time.zones import in_zone

Place = Callable[[int], str]

_YEAR, _MONTH, _DAY = r"(?:1[7-9]|2[01])\d\d", r"(?:0[1-9]|1[0-2])", r"[0-3]\d"
# 202001, 20200131 and 01.2020: as numbers they would jump at every new year.
_DATE_LIKE_NUMBER = re.compile(
    rf"{_YEAR}{_MONTH}(?:{_DAY})?|{_MONTH}\.{_YEAR}|{_YEAR}\.{_MONTH}|(?:19|20)\d\d{_MONTH}{_DAY}[0-2]\d(?:[0-5]\d){{0,2}}"
)
_OFFSET = r"(?<=\d\d)\s*(?:Z|[-+]\d\d(?::?\d\d)?)$"
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_SERIAL_DAYS = (20_000, 60_000)  # 1954 to 2064, counted in days as spreadsheets do
_SPELLINGS = {"month": "-{}", "day": "-{}", "day of year": "-d{}", "week": "-W{}", "quarter": "Q{}"}
_SPELLINGS |= {"hour": " {}:00", "minute": ":{:0>2}", "time": " {}", "period": " {}"}


def parse_times(table: Table, columns: list[Column], options: ReadOptions) -> pd.Index:
    """The time of each row of a table."""
    return times_of(columns, lambda row: table.place(row, columns[0]), options, table.sep)


def annual_rows(columns: list[Column]) -> np.ndarray | None:
    """Mark the rows of a thirteenth month, under which offices in the United States list a year's average."""
    column = columns[-1]
    if column.normal not in ("yyyymm", "period") or column.dtype.kind in "mM":
        return None
    pattern = r"\d{4}13" if column.normal == "yyyymm" else "M13"
    codes, distinct = column.factors
    is_annual = np.array([bool(re.fullmatch(pattern, str(cell).strip())) for cell in distinct])
    return is_annual[codes] if is_annual.any() and not is_annual.all() else None


def times_of(columns: list[Column], place: Place, options: ReadOptions, sep: str | None = None) -> pd.Index:
    """The same for any columns; ``place`` describes a row, for messages."""
    column = columns[0]
    if not len(column.cells):
        return pd.DatetimeIndex([])
    may_be_iso = len(columns) == 1 and options.date_format is None
    if may_be_iso and column.dtype == np.dtype(object) and (dates := parse_iso(column.cells)) is not None:
        return dates
    codes = joint_codes(columns)
    rows = first_rows(codes)

    def where(code: int) -> str:
        return place(int(rows[code]))

    distinct = pd.Index(column.factors[1], tupleize_cols=False) if len(columns) == 1 else _join(columns, rows)
    missing = distinct.isna()
    if distinct.dtype.kind == "O" and not isinstance(distinct, pd.PeriodIndex):
        distinct = pd.Index(_to_texts(distinct), dtype=object)
        missing |= [text.lower() in MISSING for text in distinct]
    if missing.any():
        raise refusal(
            "{}: the time is missing. Fill it in, or name another column with {time_col}.", where(missing.argmax())
        )
    if may_be_iso and distinct.dtype == np.dtype(object) and (dates := parse_iso(distinct.to_numpy())) is not None:
        return dates.take(codes)
    return _parse_distinct(distinct, column, where, options, sep).take(codes)


def _parse_distinct(
    distinct: pd.Index, column: Column, where: Place, options: ReadOptions, sep: str | None
) -> pd.Index:
    if isinstance(distinct, pd.PeriodIndex):
        return distinct.to_timestamp()
    if distinct.dtype.kind == "M":
        dates = pd.DatetimeIndex(distinct)
        return dates if dates.tz is None else without_zone(dates.tz_localize(None), dates.tz_convert(None), dates)
    if distinct.dtype.kind == "m":
        return pd.TimedeltaIndex(distinct)
    is_typed = distinct.dtype.kind != "O"
    is_plain = is_typed and options.date_format is None and not _DATE_LIKE_NUMBER.fullmatch(_to_texts(distinct[:1])[0])
    texts = [] if is_plain else _to_texts(distinct)

    if any(re.fullmatch(rf"{_YEAR}\.11", text) for text in texts):
        # As a number, 1990.10 for October loses its zero.
        months = [re.sub(rf"^({_YEAR}\.1)$", r"\g<1>0", text) for text in texts]
        texts = months if all(map(_DATE_LIKE_NUMBER.fullmatch, months)) else texts

    def quote(code: int) -> str:
        return f"{where(code)}: {texts[code][:80]!r}"

    kind = "number" if is_typed else column_kind(distinct.to_numpy())
    if kind == "duration" and options.date_format is None:
        return parse_durations(texts, quote)
    is_dated = kind != "number" or (not is_plain and all(map(_DATE_LIKE_NUMBER.fullmatch, texts)))
    if options.date_format is not None or is_dated:
        return parse_dates(texts, quote, options.date_format)
    numbers = distinct.to_numpy() if is_typed else _parse_numbers(texts, where, options, sep)
    may_be_serial = column.normal in names.DATE and (sep is not None or not is_typed)
    if may_be_serial and _SERIAL_DAYS[0] <= numbers.min() <= numbers.max() < _SERIAL_DAYS[1]:
        # Left as day counts, months would be unevenly spaced.
        dates = pd.to_datetime(numbers, unit="D", origin="1899-12-30").round("s")
        note(f"{numbers[0]} in {column.name!r} was read as a spreadsheet date, {dates[0]:%Y-%m-%d}.")
        return dates
    return pd.Index(numbers)


def _parse_numbers(texts: list[str], where: Place, options: ReadOptions, sep: str | None) -> np.ndarray:
    texts = list(map(plain_time, texts))
    if all(re.fullmatch(r"-?\d{1,18}", text) for text in texts):
        return np.array(texts, dtype=object).astype(np.int64)
    refuse_mixed_periods(texts)
    numbers = parse_numbers(np.array(texts, dtype=object), where, options.decimal, sep)
    if not np.isfinite(numbers).all():
        code = int(np.isfinite(numbers).argmin())
        raise refusal("{}: {!r} is not a time. Correct it, or pass {time_col}.", where(code), texts[code])
    is_whole = (numbers % 1 == 0).all() and np.abs(numbers).max() < 2**63
    return numbers.astype(np.int64) if is_whole else numbers


def _to_texts(values: pd.Index) -> list[str]:
    return [value.strip() if isinstance(value, str) else str(value).removesuffix(".0") for value in values]


def _join(columns: list[Column], rows: np.ndarray) -> pd.Index:
    """Spell year and month, date and time of day and the like as one text."""
    joined, missing = np.full(len(rows), "", dtype=object), np.zeros(len(rows), bool)
    parts = time_parts(columns)
    for position, (column, part) in enumerate(zip(columns, parts, strict=True)):
        codes, distinct = column.factors
        texts = [
            re.sub(r"^0 days |^(\d+)\.0+$", r"\1", plain_time(text))
            for text in _to_texts(pd.Index(distinct, tupleize_cols=False))
        ]
        missing |= np.array([text.lower() in MISSING for text in texts])[codes[rows]]
        if position == 0:
            texts = [re.sub(r"[ T]00:00:00.*", "", text) for text in texts]
        elif part == "slot":
            minutes = [(int(text) - 1) * 24 * 60 // (slots_a_day(column) or 24) for text in texts]
            texts = [f" {minute // 60}:{minute % 60:02}" for minute in minutes]
        elif part == "time":
            texts = [" " + re.sub(r"^(\d\d?)\.(\d\d)\.", r"\1:\2:", text) for text in texts]
        else:
            form = " {}" if part == "hour" and "minute" in parts else _SPELLINGS[part]
            if part == "quarter":
                texts = [_ROMAN.get(text, text) for text in texts]
            if part != "period":
                texts = [HOUR_SPAN.sub("", re.sub(r"^[QMW](?=\d)", "", text, flags=re.I)) for text in texts]
            texts = list(map(form.format, texts))
        joined += np.array(texts, dtype=object)[codes[rows]]
    return pd.Index(np.where(missing, "", joined), dtype=object)


def as_times(column: pd.Series | pd.Index, name: str) -> pd.Index:
    """The timestamps, under the column's name. Text that could mean two dates is refused."""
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
    if distinct.dtype.kind not in "iufmM" and not isinstance(distinct, pd.PeriodIndex):
        distinct = _parse(distinct, name)
    distinct = as_times(distinct, name).rename(times.name)
    if (codes < 0).any():
        return pd.Index(pd.Series(distinct).reindex(codes))
    return distinct.take(codes)


def _parse(texts: pd.Index, name: str) -> pd.Index:
    texts = texts.astype(str).str.strip()

    def quote(code: int) -> str:
        return f"{name}: {texts[code][:80]!r}"

    if texts[0][:5].endswith("-") and len(texts[0]) < 20 and (dates := parse_iso(texts.to_numpy(object))) is not None:
        return dates
    if texts.str.fullmatch(r"-?\d+(\.\d+)?").all():
        return pd.to_numeric(texts)
    if column_kind(texts.to_numpy(object)) == "duration":
        return parse_durations(texts.tolist(), quote)
    utc = pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True)
    if utc.hasnans or not texts.str.match(r"\d{4}[-/]?\d").all():
        return parse_dates(texts.tolist(), quote, None)
    local = texts.where(~texts.str.contains(r"\d[T ]\d"), texts.str.replace(_OFFSET, "", regex=True))
    if local.equals(texts):
        return utc.tz_localize(None)
    return in_zone(pd.to_datetime(local, format="ISO8601"), utc.tz_localize(None))

"""From text to dates, with one spelling for the whole column."""

import re
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.messages import advise, note, refusal, say
from skgacf._data.time.digit_codes import week_times
from skgacf._data.time.looks import MONTH, WEEKDAY, in_english, plain_time, refuse_mixed_periods
from skgacf._data.time.years import DATED, LAST_OF_TWO_DIGITS
from skgacf._data.time.zones import without_zone

Quote = Callable[[int], str]  # the place and the text of a cell, for messages
Zoning = Callable[[pd.DatetimeIndex, pd.DatetimeIndex], pd.DatetimeIndex]  # from local time and UTC

_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d(?::\d\d(?::\d\d(?:\.\d+)?)?)?)?")
_WEEK = re.compile(r"(\d{4})(?:\W*w| week )(\d\d?)", re.I)  # the second as a year and a week column are joined
_CLOCK = re.compile(
    r"""(?:[,\s]+|(?<=\d)t) (?P<hour>\d\d?) : (?P<minute>\d\d) (?: : (?P<second>\d\d(?:[.,]\d+)?) )?
    \s* (?P<half>[ap]\.?m\.?)? \s*
    (?P<zone> z | (?:utc|gmt)? [-+]\d\d(?::?\d\d)? | utc | gmt | [ecmp][sd]t | [ce]es?t | bst )? $""",
    re.X,
)
# Applied in turn, these leave numbers and three-letter months with a hyphen between them.
_RESPELLINGS = [
    (rf"^{WEEKDAY}\b|(?<=\d)(?:st|nd|rd|th)\b", ""),
    (MONTH, in_english),
    (r"[年月日]", "-"),
    (r"^q?([1-4])(?:(?<=q.)|q)\W*(\d{4})$", r"\2q\1"),
    (r"^(\d{4})\W*(?:q|k|kw)0?([1-4])$", lambda match: f"{match[1]}-{3 * int(match[2]) - 2}"),
    (r"^(\d{4})\W*[hs]([12])$", lambda match: f"{match[1]}-{6 * int(match[2]) - 5}"),
    (r"^(\d{4})jj00$", r"\1-01"),
    (r"^(\d{4})\W*mm?(\d\d?)(?:d(\d\d))?$", r"\1-\2-\3"),
    (r"^(\d{4})\W*w(?:eek )?(\d\d?)$", r"\1-w\2-1"),
    (r"^(\d{4})(\d\d)(\d\d)?$", r"\1-\2-\3"),
    (r"[-/.,:\s]+", "-"),
    (r"^-|-$", ""),
]
_FORMATS = (
    *("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%Y-%m", "%m-%Y", "%G-w%V-%u", "%Y-d%j"),
    *("%d-%b-%Y", "%b-%d-%Y", "%Y-%b-%d", "%b-%Y", "%Y-%b"),
    *("%d-%m-%y", "%m-%d-%y", "%y-%m-%d", "%d-%b-%y", "%b-%d-%y", "%b-%y"),
)
_DIGIT_CLOCK = re.compile(r"^(\d{8})[t: ]?(\d\d):?(\d\d)?(\d\d)?(?=z?$)")  # as in 202001312359
_ZONES = {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}  # hours from UTC
_ZONES |= {"bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_FIRST_DAYS = np.arange(f"{DATED.first}", f"{DATED.stop}", dtype="M8[M]").astype("M8[D]").view(np.int64)  # of months
_FORMAT_HINT = say("give its form with {date_format} (such as '%d/%m/%Y'), or name another column with {time_col}")


def parse_iso(texts: Any, zoning: Zoning = without_zone) -> pd.DatetimeIndex | None:
    """The quick way, for texts that are all spelled like 2020-12-31 23:59, with or without an offset."""
    first = texts[0]
    is_text = texts.dtype == np.dtype(object) and pd.api.types.infer_dtype(texts, skipna=False) == "string"
    match = _ISO.match(first) if is_text else None
    if match is None or set(map(len, texts)) != {len(first)}:
        return None
    end, offsets = match.end(), None
    if end < len(first):
        codes, zones = pd.factorize(np.array([text[end:] for text in texts], dtype=object))
        if end == len("2020-12-31") or not all(re.fullmatch(r"Z|[-+]\d\d(?::?\d\d)?", zone) for zone in zones):
            return None
        texts, offsets = np.array([text[:end] for text in texts], object), [_offset(zone) for zone in zones]
    clock = {10: "", 13: "%H", 16: "%H:%M", 19: "%H:%M:%S"}.get(end, "%H:%M:%S.%f")
    dates = pd.to_datetime(texts, format="%Y-%m-%d" + first[10:11] + clock, errors="coerce")
    if dates.hasnans:
        return None
    return dates if offsets is None else zoning(dates, dates - pd.to_timedelta(offsets, unit="m")[codes])


def parse_iso_bytes(cells: np.ndarray, example: str) -> np.ndarray:
    """Raises unless all are valid, and spelled like an example without a zone. NumPy's cast crashes on a bad date."""
    zeros = np.frombuffer(re.sub(r"\d", "0", example).encode() + b"\0", np.uint8)
    letters = cells.astype(f"S{len(zeros)}", copy=False).view(np.uint8).reshape(len(cells), -1)
    digits = np.ascontiguousarray(letters.T) - zeros[:, None]  # a row for each place; 0 for the right punctuation
    year, month, day, *clock = (
        reduce(lambda number, digit: 10 * number + digit, digits[field.start() : field.end()].astype(np.int32))
        for field in re.finditer(r"\d+", example)
    )
    hour, minute, second = [*clock, 0, 0, 0][:3]
    months = 12 * (year - DATED.first) + month - 1
    first, following = _FIRST_DAYS.take(months, mode="clip"), _FIRST_DAYS.take(months + 1, mode="clip")
    is_date = (months >= 0) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    is_time = (hour < 24) & (minute < 60) & (second < 60)
    if (digits.max(axis=1) > np.where(zeros == ord("0"), 9, 0)).any() or not np.all(is_date & is_time):
        raise ValueError("The dates need a closer look.")
    seconds = 86_400 * (first + day - 1) + (3600 * hour + 60 * minute + second)
    return seconds.view("M8[s]").astype(pd.to_datetime([example]).dtype)


def parse_durations(texts: list[str], quote: Quote) -> pd.TimedeltaIndex:
    """Parse texts like 01:30, 36:00:00, 2 days 01:00:00 and PT15M."""
    texts = list(map(plain_time, texts))
    clocks = [_CLOCK.fullmatch(f" {text.lower()}") for text in texts]
    spelled = [
        f"{_seconds(clock)}s" if clock and clock["half"] else text + ":00" * (text.count(":") == 1)
        for text, clock in zip(texts, clocks, strict=True)
    ]
    durations = pd.to_timedelta([text if re.search(r"[:a-zA-Z]", text) else "" for text in spelled], errors="coerce")
    if durations.hasnans:
        raise refusal("{} is not a duration. Correct it, or pass {time_col}.", quote(int(durations.isna().argmax())))
    return durations


def parse_dates(texts: list[str], quote: Quote, zoning: Zoning) -> pd.Index:
    """Parse distinct, trimmed texts."""
    texts = list(map(plain_time, texts))
    if all(map(_ISO.fullmatch, texts)):
        return _all_valid(pd.to_datetime(texts, format="ISO8601", errors="coerce"), quote)
    if all(map(_WEEK.fullmatch, texts)):
        weeks = np.array([100 * int(text[:4]) + int(_WEEK.sub(r"\2", text)) for text in texts])
        return _all_valid(week_times(weeks, is_iso="week" not in texts[0]), quote)
    spans = [re.fullmatch(r"(\d\d(\d\d))[-/\u2013](?:\d\d)?(\d\d)", text) for text in texts]
    if len(texts) > 1 and all(span and (int(span[2]) + 1) % 100 == int(span[3]) for span in spans):
        return _all_valid(pd.to_datetime([text[:4] for text in texts], format="%Y", errors="coerce"), quote)  # 2019/20
    refuse_mixed_periods(texts)
    texts = [_DIGIT_CLOCK.sub(_with_colons, text.lower()) for text in texts]
    clocks = [_CLOCK.search(text) for text in texts]
    days = [text[: clock.start()] if clock else text for text, clock in zip(texts, clocks, strict=True)]
    codes, distinct_days = pd.factorize(np.array(days, dtype=object))
    has_hours = len(texts) > 2 * len(distinct_days)
    dates = _parse_days(distinct_days, lambda code: quote(int((codes == code).argmax())), has_hours)[codes]
    if not any(clocks):
        return dates
    local = _all_valid(dates + pd.to_timedelta([_seconds(clock) for clock in clocks], unit="s"), quote)
    zones = [clock and clock["zone"] for clock in clocks]
    if not any(zones):
        return local
    if None in zones:
        raise ValueError(f"{quote(zones.index(None))} has no time zone, unlike other times. Give all or none.")
    return zoning(local, local - pd.to_timedelta([_offset(str(zone)) for zone in zones], unit="m"))


def _with_colons(match: re.Match[str]) -> str:
    day, hour, minute, second = match.groups("00")
    return f"{day} {hour}:{minute}:{second}"


def _all_valid(dates: pd.DatetimeIndex, quote: Quote, problem: str = "is not a valid date") -> pd.DatetimeIndex:
    if dates.hasnans:
        raise refusal("{} {}. Correct it, {}.", quote(int(dates.isna().argmax())), problem, _FORMAT_HINT)
    return dates


def parse_as_told(texts: list[str], quote: Quote, date_format: str) -> pd.DatetimeIndex:
    """Parse texts by a ``strptime`` pattern."""
    # pandas also takes words such as "mixed", under which it swaps day and month from row to row.
    if "%" not in date_format:
        raise refusal("{date_format:{}} is not a pattern such as '%d/%m/%Y'.", date_format)
    try:
        if pd.isna(pd.to_datetime(texts[0], format=date_format, errors="coerce", utc=True)):
            texts = list(map(plain_time, texts))
        dates = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True).tz_localize(None)
    except (ValueError, re.error) as error:
        raise refusal("{date_format:{}} is not a valid pattern ({}).", date_format, error) from None
    # pandas reads these two words as the present under any pattern.
    dates = _all_valid(dates.where(~np.isin(texts, ["now", "today"])), quote, f"does not match {date_format!r}")
    if date_format.endswith("%z"):
        local = pd.to_datetime(texts, format=date_format[:-2].rstrip(), exact=False)
        dates = without_zone(local, dates)
    if "%y" in date_format:
        dates = _in_one_run_of_years(dates)
        _report_century(dates, quote)
    return dates


def _seconds(clock: re.Match[str] | None) -> float:
    if clock is None:
        return 0
    hour, minute = int(clock["hour"]), int(clock["minute"])
    second = float((clock["second"] or "0").replace(",", "."))
    if hour > (12 if clock["half"] else 24) or minute > 59 or second >= 60:
        return np.nan
    if clock["half"]:
        hour = hour % 12 + 12 * clock["half"].startswith("p")
    return 3600 * hour + 60 * minute + second


def _offset(zone: str) -> int:
    """Minutes east of UTC."""
    if zone in _ZONES:
        return 60 * _ZONES[zone]
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (60 * int(digits[:2]) + int(digits[2:])) * (-1 if "-" in zone else 1)


def _parse_days(days: np.ndarray, quote: Quote, has_hours: bool) -> pd.DatetimeIndex:
    texts = list(days)
    for pattern, replacement in _RESPELLINGS:
        texts = [re.sub(pattern, replacement, text) for text in texts]  # type: ignore[call-overload]
    texts = [text if re.search(r"\d", text) else "" for text in texts]
    # Nobody writes a two-digit year first with points.
    formats = [form for form in _FORMATS if form != "%y-%m-%d" or "." not in days[0]]
    likely = [form for form in formats if not pd.to_datetime(texts[:1], format=form, errors="coerce").hasnans]
    readings = {form: pd.to_datetime(texts, format=form, errors="coerce") for form in likely or formats[:1]}
    complete = {
        form: _in_one_run_of_years(dates) if "%y" in form else dates
        for form, dates in readings.items()
        if not dates.hasnans
    }
    if not complete:
        best = min(readings.values(), key=lambda dates: dates.isna().sum())
        _all_valid(best, quote, "is not a date in the form of the others" if likely else "is not a known date")
    form = _choose_reading(complete, days[0], quote, has_hours)
    dates = complete[form]
    if form == "%b-%y" and len(dates) > 1 and np.median(np.abs(np.diff(dates.year))) >= 1:
        raise refusal("{} could end in a day or a year. If in a year, {}.", quote(0), _FORMAT_HINT)
    if "%y" in form:
        _report_century(dates, quote)
    return dates


def _choose_reading(readings: dict[str, pd.DatetimeIndex], example: str, quote: Quote, has_hours: bool) -> str:
    """Pick among the orders of day, month and year that fit every date."""
    (first, first_dates), *others = readings.items()
    differing = np.flatnonzero(np.any([dates != first_dates for _, dates in others], axis=0))
    if not len(differing):
        return first
    mark = re.sub(r"\d", "", example)[:1]
    patterns = {form: form.replace("-", mark) for form in readings}
    regular = [form for form, dates in readings.items() if _is_regular(dates, has_hours)]
    if len(regular) != 1:
        row = differing[0]
        meanings = [say("{:%d %B %Y} ({date_format:{}})", readings[form][row], patterns[form]) for form in readings]
        choice = reduce(partial(say, "{} or {}"), meanings)
        raise refusal("{} could be {}. Pass one, adding any time of day.", quote(row), choice)
    (form,) = regular
    advise("The dates were read as with {date_format:{}}, the only order that spaces them evenly.", patterns[form])
    return form


def _is_regular(dates: pd.DatetimeIndex, has_hours: bool) -> bool:
    """Whether the dates are evenly spaced in days or months, or daily but for long weekends."""
    dates = dates.unique().sort_values()
    days = (dates[1:] - dates[:-1]).days
    if has_hours:
        return bool((days <= 5).all())  # nobody takes hourly readings on one day a month
    months = np.diff(12 * dates.year + dates.month)
    return len(dates) < 3 or days.nunique() == 1 or days.max() <= 5 or months.min() == months.max() > 0


def _in_one_run_of_years(dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Give two-digit years their century. A fixed pivot would put 1968 a century after 1969."""
    years = np.unique(dates.year % 100)
    last = years[np.diff(years, append=years[0] + 100).argmax()]
    last = LAST_OF_TWO_DIGITS - (LAST_OF_TWO_DIGITS - last) % 100
    shifts = last - (last - dates.year) % 100 - dates.year
    for shift in set(shifts) - {0}:
        dates = dates.where(shifts != shift, dates + pd.DateOffset(years=int(shift)))
    return dates


def _report_century(dates: pd.DatetimeIndex, quote: Quote) -> None:
    if dates.year.nunique() == 100:
        raise ValueError(f"{quote(0)} could lie in two centuries. Write the years with four digits.")
    note(f"Two-digit years were read as {dates.year.min()} to {dates.year.max()}.")

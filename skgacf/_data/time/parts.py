"""Times that several columns spell together: a year and a month, a date and an hour, and so on."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from skgacf._data.table import names
from skgacf._data.table.cells import MISSING
from skgacf._data.table.table import Column
from skgacf._data.time.looks import plain_time

IN_TURN = ("year", "month", "day", "hour", "minute")
HOUR = re.compile(r"hh|he|hours|hour_?end(?:ing)?|stunde|uur|heure|hora|ora")
SLOT = re.compile(r"\w*(?:period|interval|half_?hour)")  # numbered from 1 within a day
HOUR_SPAN = re.compile(r"(?<=\d)\s*-\s*\d\d$")  # the end of 07 - 08
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_SPELLINGS = {"month": "-{}", "day": "-{}", "day of year": "-d{}", "week": " week {}", "quarter": "Q{}"}
_SPELLINGS |= {"hour": " {}:00", "minute": ":{:0>2}", "time": " {}", "period": " {}"}


def _time_parts(columns: list[Column]) -> list[str]:
    """What each of the columns that spell a time says: by its name, or else by its place after the year."""
    parts = ["start"]
    for position, column in enumerate(columns[1:], start=1):
        part = names.PART_OF.get(column.normal)
        if column.normal == "time" or column.kind == "duration":
            part = "time"
        elif HOUR.fullmatch(column.normal):
            part = "hour"
        elif SLOT.fullmatch(column.normal) and column.kind == "number" and columns[0].normal not in names.YEAR:
            part = "slot"
        elif part is None and column.kind == "word":
            part = "period"
        elif part is None:
            part = IN_TURN[position] if position > 1 else _part_after_year(column)
        is_day_of_year = part == "day" and position == 1
        parts.append("day of year" if is_day_of_year else part)
    return parts


def _part_after_year(column: Column) -> str:
    """By the number at which it starts anew."""
    highest = column.numbers.max()
    if highest == 4 and (np.diff(column.numbers) == -3).any():
        return "quarter"
    return "month" if highest <= 12 else "week" if highest <= 53 else "day"


def slots_a_day(column: Column) -> int | None:
    """The day on which clocks go back has an hour's worth more."""
    return next((count for count in (24, 48, 96, 288) if column.numbers.max() in (count, count * 25 // 24)), None)


def annual_rows(columns: list[Column]) -> np.ndarray | None:
    """Mark the rows of a thirteenth month, under which offices in the United States list a year's average."""
    column = columns[-1]
    if column.normal not in ("yyyymm", "period") or column.dtype.kind in "mM":
        return None
    pattern = r"\d{4}13" if column.normal == "yyyymm" else "M13"
    codes, distinct = column.factors
    is_annual = np.array([bool(re.fullmatch(pattern, str(cell).strip())) for cell in distinct])
    return is_annual[codes] if is_annual.any() and not is_annual.all() else None


def to_texts(values: Iterable) -> list[str]:
    return [value.strip() if isinstance(value, str) else str(value).removesuffix(".0") for value in values]


def joined_parts(columns: list[Column], rows: np.ndarray) -> pd.Index:
    """Spell year and month, date and time of day and the like as one text."""
    joined, missing = np.full(len(rows), "", dtype=object), np.zeros(len(rows), bool)
    parts = _time_parts(columns)
    for position, (column, part) in enumerate(zip(columns, parts, strict=True)):
        codes, distinct = column.factors
        texts = [re.sub(r"^0 days |^(\d+)\.0+$", r"\1", plain_time(text)) for text in to_texts(pd.Index(distinct))]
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

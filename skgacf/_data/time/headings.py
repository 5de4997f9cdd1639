"""Column names that are themselves times: dates, years, counters such as d_1, or the months of a year."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from skgacf._data.table.cells import cell_kind, plain_time, value_kind
from skgacf._data.time.months import MONTH, PLAIN_MONTH

_FEWEST = 3
_YEAR = r"(?:1[5-9]|2[0-2])\d\d"
_YEARLY = re.compile(rf"(?:[xyfa]|yr|fy|year)?[_ ]?({_YEAR})(?:\.0| \[.*\])?", re.I)
_DIGITS = re.compile(rf"x?({_YEAR}(?:0[1-9]|1[0-2])(?:[0-3]\d)?)", re.I)
_MONTH, _DAY, _CLOCK = r"(?:0[1-9]|1[0-2])", r"[0-3]\d", r"[0-2]\d(?:[0-5]\d){0,2}"
DIGIT_TIME = re.compile(rf"{_YEAR}(?:{_MONTH}(?:{_DAY}(?:{_CLOCK})?)?)?")  # from 2020 to 20200131235959
_COUNTER = re.compile(r"(\D*)(\d{1,9})")
_PART_OF_A_YEAR = re.compile(rf"{MONTH}\.?|q[1-4]|m(?:0[1-9]|1[0-2])", re.I)
_PLAIN_PART = re.compile(rf"{PLAIN_MONTH}\.?|[qm]\d+", re.I)


class Headings(NamedTuple):
    """Which of the names are times, and the time in each: a date, its text, or a number."""

    kind: Literal["dates", "years", "counters", "parts"]
    positions: list[int]
    times: list


def _date_in(name: Hashable) -> Hashable:
    if value_kind(name) in ("date", "duration"):
        return name
    text = str(name).strip()
    if digits := _DIGITS.fullmatch(text):
        return digits[1]
    return text[1:] if text[:1] == "X" and cell_kind(text[1:]) == "date" else None  # as R writes them


def _counters(texts: list[str]) -> Headings | None:
    matches = {j: match for j, text in enumerate(texts) if (match := _COUNTER.fullmatch(text))}
    if len(matches) < _FEWEST:
        return None
    prefix = Counter(match[1] for match in matches.values()).most_common(1)[0][0]
    numbers = {j: int(match[2]) for j, match in matches.items() if match[1] == prefix}
    if len(numbers) < _FEWEST or (np.diff(list(numbers.values())) != 1).any():
        return None
    return Headings("counters", list(numbers), list(numbers.values()))


def _after_one_prefix(texts: list[str]) -> dict[int, Hashable]:
    """The dates in names such as "Index 2020M01", "Index 2020M02"."""
    split = {j: text.rpartition(" ") for j, text in enumerate(texts) if " " in text and text[-1].isdigit()}
    split = {j: parts for j, parts in split.items() if cell_kind(parts[2]) == "date"}
    if len({parts[0] for parts in split.values()}) != 1:
        return {}
    return {j: parts[2] for j, parts in split.items()}


def find_headings(titles: Sequence[Hashable]) -> Headings | None:
    """The names that are times, if they are more than a few."""
    texts = [str(title).strip() for title in titles]
    years = {j: int(match[1]) for j, text in enumerate(texts) if (match := _YEARLY.fullmatch(plain_time(text)))}
    counters = _counters(texts)
    if counters and len(counters.positions) > len(years) and _date_in(texts[counters.positions[0]]) is None:
        return counters
    dates = {j: date for j, title in enumerate(titles) if (date := _date_in(title)) is not None}
    dates = dates or _after_one_prefix(texts)
    if len(dates) >= _FEWEST:
        dates = dict(sorted((dates | {j: str(year) for j, year in years.items()}).items()))  # a mixture is refused
        return Headings("dates", list(dates), list(dates.values()))
    if len(years) >= _FEWEST and abs(np.sign(np.diff(list(years.values()))).sum()) == len(years) - 1:
        return Headings("years", list(years), list(years.values()))
    return None


def find_parts(titles: Sequence[Hashable]) -> Headings | None:
    """The names that are months or quarters."""
    parts = {j: str(title).strip() for j, title in enumerate(titles) if _PART_OF_A_YEAR.fullmatch(str(title).strip())}
    initials = {text[0].lower() for text in parts.values() if text[-1].isdigit()}
    if len(parts) < 4 or (initials and len(parts) != {"q": 4, "m": 12}[min(initials)]):
        return None
    if len(parts) < 12 and not all(map(_PLAIN_PART.fullmatch, parts.values())):
        return None
    return Headings("parts", list(parts), list(parts.values()))


def are_years(cells: Any) -> bool:
    """Whether a column begins with years, one after the other."""
    years = [str(cell).strip() for cell in cells[: _FEWEST * 2]]
    if len(years) < _FEWEST or not all(re.fullmatch(_YEAR, year) for year in years):
        return False
    return set(np.diff(list(map(int, years)))) in ({1}, {-1})


def is_year(cell: object) -> bool:
    return bool(re.fullmatch(_YEAR, str(cell).strip()))


def are_digit_dates(cells: Any) -> bool:
    """Whether a column begins with numbers like 202401, 20240131 or 2024013123 that are in order."""
    texts = [str(cell).strip() for cell in cells[:24]]
    if len(texts) < 8 or not all(len(text) > 4 and DIGIT_TIME.fullmatch(text) for text in texts):
        return False
    return sorted(set(texts)) in (texts, texts[::-1])


def is_part_of_a_year(cell: object) -> bool:
    """Whether a cell names a month or a quarter."""
    return bool(_PART_OF_A_YEAR.fullmatch(plain_time(str(cell).strip())))

"""Column names that are themselves times: dates, years, counters such as d_1, or the months of a year."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from skgacf._data.table.cells import value_kind
from skgacf._data.time.looks import DIGIT_TIME, PLAIN_MONTH, are_digit_dates, is_part_of_a_year, plain_time
from skgacf._data.time.years import YEAR, is_year

_FEWEST = 3
_YEARLY = re.compile(rf"(?:[xyfa]|yr|fy|year)?[_ ]?({YEAR})(?:\.0| \[.*\])?", re.I)
_DOTTED = re.compile(rf"{YEAR}\.\d\d?|\d\d\.{YEAR}")
_COUNTER = re.compile(r"(\D*)(\d{1,9})")
_LABELLED = re.compile(r"(.*\D/(?=\d{4})|.+[ _]|\D+)([^ _]*\d)")  # gdp/2020, Index 2020M01, gdp2020
_PLAIN_PART = re.compile(rf"{PLAIN_MONTH}\.?|[qm]\d+", re.I)


class Headings(NamedTuple):
    """Which of the names are times, and the time in each: a date, its text, or a number."""

    kind: Literal["dates", "years", "counters", "parts"]
    positions: list[int]
    times: list
    runs: list[str] | None = None  # the label of each, if the times run once for each of several: gdp_2020, pop_2020

    @property
    def is_plainly_time(self) -> bool:
        """Counters and labelled years may also be the names of series."""
        return self.kind != "counters" and self.runs is None


def _dates(titles: Sequence[Hashable], texts: list[str]) -> dict[int, Any]:
    """By position. Digits count only where no dates are spelled out, as they may be values beside a date."""
    texts = [re.sub(r"^[Xx](?=\d)", "", text) for text in texts]  # as R writes them
    titles = [text if isinstance(title, str) else title for title, text in zip(titles, texts, strict=True)]
    spelled = {j: title for j, title in enumerate(titles) if value_kind(title) in ("date", "duration")}
    digits = {j: text for j, text in enumerate(texts) if DIGIT_TIME.fullmatch(text) and not is_year(text)}
    dotted = {j: text for j, text in enumerate(texts) if _DOTTED.fullmatch(text)}
    return max(spelled, digits, dotted if are_digit_dates(dotted.values()) else {}, key=len)


def _counters(texts: list[str]) -> Headings | None:
    matches = {j: match for j, text in enumerate(texts) if (match := _COUNTER.fullmatch(text))}
    if len(matches) < _FEWEST:
        return None
    prefix = Counter(match[1] for match in matches.values()).most_common(1)[0][0]
    numbers = {j: int(match[2]) for j, match in matches.items() if match[1] == prefix}
    if len(numbers) < _FEWEST or (np.diff(list(numbers.values())) != 1).any():
        return None
    return Headings("counters", list(numbers), list(numbers.values()))


def _unlabelled(titles: Sequence[Hashable], texts: list[str]) -> Headings | None:
    years = {j: int(match[1]) for j, text in enumerate(texts) if (match := _YEARLY.fullmatch(plain_time(text)))}
    dates = _dates(titles, texts)
    if len(dates) >= _FEWEST:
        dates = dict(sorted((dates | {j: str(year) for j, year in years.items()}).items()))  # a mixture is refused
        return Headings("dates", list(dates), list(dates.values()))
    if len(years) >= _FEWEST and abs(np.sign(np.diff(list(years.values()))).sum()) == len(years) - 1:
        return Headings("years", list(years), list(years.values()))
    return None


def _labelled(texts: list[str]) -> Headings | None:
    """Runs of dates or years, each after a label of its own. One run of years is left to pass for counters."""
    runs: dict[str, dict[int, str]] = {}
    for j, text in enumerate(texts):
        if match := _LABELLED.fullmatch(text):
            runs.setdefault(match[1].rstrip(" _/.-"), {})[j] = match[2]
    kinds, found = set(), []
    for label, run in runs.items():
        names = list(run.values())
        if len(run) >= _FEWEST and (headings := _unlabelled(names, names)) and len(headings.times) == len(run):
            kinds.add(headings.kind)
            found += [(j, time, label) for j, time in zip(run, headings.times, strict=True)]
    if len(kinds) != 1:
        return None
    positions, times, labels = map(list, zip(*sorted(found), strict=True))
    if len(set(labels)) > 1:
        return Headings(kinds.pop(), positions, times, labels)
    return Headings("dates", positions, times) if kinds == {"dates"} else None


def find_headings(titles: Sequence[Hashable]) -> Headings | None:
    """The names that are times, if they are more than a few. Of several ways to read them, that which takes most."""
    texts = [str(title).strip() for title in titles]
    counters = _counters(texts)
    if counters and len(counters.positions) == len(texts) and not DIGIT_TIME.search(texts[0]):
        return counters
    found = filter(None, (_unlabelled(titles, texts), _labelled(texts), counters))
    return max(found, key=lambda headings: len(headings.positions), default=None)


def find_parts(titles: Sequence[Hashable]) -> Headings | None:
    """The names that are months or quarters."""
    parts = {j: plain_time(str(title).strip()) for j, title in enumerate(titles) if is_part_of_a_year(title)}
    initials = {text[0].lower() for text in parts.values() if text[-1].isdigit()}
    if len(parts) < 4 or (initials and len(parts) != {"q": 4, "m": 12}[min(initials)]):
        return None
    if len(parts) < 12 and not all(map(_PLAIN_PART.fullmatch, parts.values())):
        return None
    return Headings("parts", list(parts), list(parts.values()))

"""What a time looks like, in a cell or a heading. These are quick guesses: the parsers have the last word."""

import re
from collections.abc import Iterable
from typing import Any

from skgacf._data.time.years import CODED, DATED, YEAR, is_year

# The months in English, then German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian, in full and short.
_NAMES = {
    "jan": "january januar jänner janvier janv enero ene gennaio gen janeiro januari",
    "feb": "february februar février fevrier févr fevr fév febrero febbraio fevereiro fev februari",
    "mar": "march märz maerz mär mrz mars marzo março maart mrt marts",
    "apr": "april avril avr abril abr aprile",
    "may": "mai mayo maggio mag maio mei maj",
    "jun": "june juni juin junio giugno giu junho",
    "jul": "july juli juillet juil julio luglio lug julho",
    "aug": "august août aout agosto ago augustus augusti",
    "sep": "september sept septembre septiembre settembre set setembro",
    "oct": "october oktober okt octobre octubre ottobre ott outubro out",
    "nov": "november novembre noviembre novembro",
    "dec": "december dezember dez décembre decembre déc diciembre dic dicembre dezembro",
}
_ENGLISH = {name: month for month, names in _NAMES.items() for name in (month, *names.split())}

_IN_ENGLISH = "january february march april june july august september sept october november december"
_ALSO_WORDS = {"set", "gen", "out", "mag", "ago", "mars", "dic"}


def _any_of(names: Iterable[str]) -> str:
    """The longest first, so that none is cut short."""
    return f"(?:{'|'.join(sorted(sorted(names), key=len, reverse=True))})"


MONTH = _any_of(_ENGLISH)
ENGLISH_MONTH = _any_of([*_NAMES, *_IN_ENGLISH.split()])
PLAIN_MONTH = _any_of(set(_ENGLISH) - _ALSO_WORDS)  # "set 12" is no date, but "12 set 2020" is
WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"

DATE = re.compile(
    rf"""(?:{WEEKDAY}[.,\s]+)?
    (?: \d{{1,4}} ([-/.]) \s? \d{{1,2}} \1 \s? \d{{1,4}} | \d{{8}}(?=[t\s:]) | \d{{8}}:\d{{4}}
      | \d{{4}} [-/] \d\d? | [12]\d{{3}} \s (?:0[1-9]|1[0-2]) | \d\d? [-/] \d{{4}}
      | \d{{4}} [-/\s]? (?:[qmw]|mm|kw) \d\d? | \d{{4}}k\d | \d{{4}}-?[hs]\d | \d{{4}}jj\d\d | \d{{4}}m\d\dd\d\d
      | (?:q\d|\dq) [-/\s]? \d{{4}} | \d{{4}}年\d\d?月(?:\d\d?日)?
      | (?:\d{{1,4}} (?:st|nd|rd|th)? [-/.\s]*)? {ENGLISH_MONTH} [-/.,\s]* \d{{1,4}} (?:st|nd|rd|th)?
        (?:[-/,\s]+ \d{{2,4}})?
      | (?:\d\d? [-/.\s]+)? {MONTH} [-/.\s]+ \d{{4}} | \d\d? [-/.\s]+ {MONTH} [-/.\s]+ \d\d
      | {PLAIN_MONTH} [-/.\s]+ \d\d | \d{{4}} [-/:\s]* {MONTH} \.?
    ) (?:[t,\s]+ \d\d? :? \d\d .*)?""",
    re.I | re.X,
)
_SPAN = re.compile(r"\s+(?:[-\u2013]|to|bis)\s+|(?<=\d\d:\d\d)[-\u2013](?=\d\d:\d\d$)|/(?=\d{4}-\d\d-)")
_REMARK = re.compile(r"(?<=[\w.])(?:\s*\*+|\s*\([a-z/ ]+\)|\s*\[\w{1,2}\]|(?<=\d) [epr])$", re.I)
DURATION = re.compile(
    r"(?:-?\d+ days?,? \+?)?\d{1,5}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]m)?|-?\d+ days?|p(?:\d+d)?t[\d.hms]+"
)
_PERIODS = {
    "yearly": re.compile(r"\d{4}(?:jj00)?", re.I),
    "quarterly": re.compile(r"\d{4}\W*(?:q|kw0)[1-4]|q[1-4]\W*\d{4}", re.I),
    "monthly": re.compile(rf"\d{{4}}(?:\W*mm?|[-/])\d\d?|\d{{4}}\W*{MONTH}|{MONTH}\W*\d{{4}}", re.I),
    "daily": re.compile(r"\d{4}-\d\d-\d\d"),
}
_PART_OF_A_YEAR = re.compile(rf"{MONTH}\.?|q[1-4]|m(?:0[1-9]|1[0-2])", re.I)

_MM, _DD, _CLOCK = r"(?:0[1-9]|1[0-2])", r"[0-3]\d", r"[0-2]\d(?:[0-5]\d){0,2}"
DIGIT_TIME = re.compile(rf"{YEAR}(?:{_MM}(?:{_DD}(?:{_CLOCK})?)?)?")  # from 2020 to 20200131235959
DIGIT_DATE = re.compile(rf"{DATED.pattern}{_MM}(?:{_DD})?|{CODED.pattern}{_MM}{_DD}{_CLOCK}")  # those that become dates
_DOTTED_MONTH = re.compile(rf"(?P<year>{YEAR})\.(?P<month>{_MM}|1)|(?P<month_first>{_MM})\.(?P<year_last>{YEAR})")


def in_english(match: re.Match[str]) -> str:
    """The three-letter English name of a month found by ``MONTH``, between hyphens."""
    return f"-{_ENGLISH[match[0].lower()]}-"


def plain_time(text: str) -> str:
    """The start of a span such as "2020-01-06 - 2020-01-12", without a remark such as "(p)" for provisional."""
    start, *end = _SPAN.split(text, maxsplit=1)
    # 10:00-05:00 after a date is an offset from UTC, and 2020 - 01 is a month.
    is_offset = end and text[len(start)] == "-" and len(start) > len("10:00")
    is_span = end and not is_offset and len(end[0]) > 2 and len(start) > 4
    return _REMARK.sub("", start if is_span else text)


def period_kind(text: str) -> str | None:
    """Whether a time is spelled as a year, a quarter, a month or a day."""
    return next((kind for kind, form in _PERIODS.items() if form.fullmatch(text)), None)


def refuse_mixed_periods(texts: list[str]) -> None:
    """Statistical offices list a series' years, quarters and months in one column."""
    examples = {kind: next(filter(form.fullmatch, texts), None) for kind, form in _PERIODS.items()}
    found = [f"{kind} ({example!r})" for kind, example in examples.items() if example is not None]
    if len(found) > 1 and (examples["daily"] is None or len(found) > 2 or examples["monthly"] is None):
        raise ValueError(
            f"the times mix {', '.join(found[:-1])} and {found[-1]} periods. Keep those of one kind, "
            "or put each kind in a file of its own."
        )


def is_part_of_a_year(cell: object) -> bool:
    """Whether a cell names a month or a quarter."""
    return bool(_PART_OF_A_YEAR.fullmatch(plain_time(str(cell).strip())))


def undotted(texts: list[str]) -> list[str]:
    """Spell 1990.10 and 10.1990 as 199010, and beside other months also 1990.1, which as a number has lost its zero."""
    matches = list(map(_DOTTED_MONTH.fullmatch, texts))
    if all(match is None or match["month"] == "1" for match in matches):
        return texts
    return [_month_digits(match) if match else text for text, match in zip(texts, matches, strict=True)]


def _month_digits(match: re.Match[str]) -> str:
    return (match["year"] or match["year_last"]) + (match["month"] or match["month_first"]).ljust(2, "0")


def are_digit_dates(cells: Any) -> bool:
    """Whether numbers such as 202401, 2024.01 or 2024013123 are in order."""
    texts = undotted([str(cell).strip() for cell in cells])
    is_in_order = sorted(set(texts)) in (texts, texts[::-1])
    return is_in_order and all(DIGIT_TIME.fullmatch(text) and not is_year(text) for text in texts)

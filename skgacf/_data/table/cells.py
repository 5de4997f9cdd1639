"""What a cell looks like, judged alone. These are quick guesses: the parsers have the last word."""

import datetime
import re
from collections import Counter
from decimal import Decimal
from itertools import islice
from numbers import Number
from typing import Any, Literal

import numpy as np
import pandas as pd

from skgacf._data.time.months import ENGLISH_MONTH, MONTH, PLAIN_MONTH

Kind = Literal["missing", "number", "date", "duration", "word", "other"]

MISSING = frozenset({"", "na", "n/a", "nan", "null", "none", "#n/a", "#na", "<na>", "nat", "\\n"})
# These usually mean "missing", but an accountant's dash is a zero, so reading them earns a warning.
PLACEHOLDERS = frozenset(
    {"-", "--", "---", "\u2013", "\u2014", ".", "..", "...", "\u2026", "?", ":", "n.a.", "missing", "(na)"}
    | {"#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!", "#spill!", "#calc!", "#error!"}
    | {"#nv", "#wert!", "#zahl!", "#bezug!"}
    | {"*" * count for count in range(1, 13)}
    | {"#" * count for count in range(3, 25)}  # a column too narrow for its number
)

# Among numbers these mean "missing" too, but elsewhere they may be names: ND is also North Dakota.
MARKS = frozenset(
    {"nd", "n.d.", "n/d", "n.d", "nc", "n/e", "n.a", "n.v.", "k.a.", "s/d", "[x]", "[z]", "[c]", "(d)", "(x)", "(s)"}
    | {"no data", "nodata", "not available", "unavailable", "unknown", "suppressed", "confidential", "/", "...."}
)

WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"

_NUMBER = re.compile(
    r"""[-+\u2212($€£¥₹₩₽₺\s]* (?:(?:us|[acr])\$\s?)?
    (?: [.,]?\d[\d.,'\u2019\s]* (?:e[-+]?\d+|k)? | [\d,]+\.\d+ \s? (?:[mbepr]|bn) | inf | infinity )
    [-)%$€£¥₹₩₽₺*#†‡\s]* (?: (?<=\s)[bcdefnprsuz]{1,4} | \([a-z]{1,2}\) | \[\w{1,2}\] )?""",
    re.X,
)
# Eurostat says why a value is missing, an accountant pads the dash, and a laboratory gives only its limit.
EXPLAINED_GAP = re.compile(r": ?[bcdefnprsuz]{1,4}|[$€£]\s*-|-\s*€|< ?\d[\d.,]*")
_DATE = re.compile(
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
_DURATION = re.compile(
    r"(?:-?\d+ days?,? \+?)?\d{1,5}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[ap]m)?|-?\d+ days?|p(?:\d+d)?t[\d.hms]+"
)
_TYPES: dict[Kind, Any] = {
    "date": (datetime.date, pd.Period, np.datetime64),
    "duration": (datetime.timedelta, datetime.time, np.timedelta64),
    "number": (Number, Decimal, np.bool_),
    "word": (tuple, bytes),
}
_SAMPLE, _BLOCK = 15, 1024
_LONGEST = 100  # characters in a number or a date


def plain_time(text: str) -> str:
    """The start of a span such as "2020-01-06 - 2020-01-12", without a remark such as "(p)" for provisional."""
    start, *end = _SPAN.split(text, maxsplit=1)
    # 10:00-05:00 after a date is an offset from UTC, and 2020 - 01 is a month.
    is_offset = end and text[len(start)] == "-" and len(start) > len("10:00")
    is_span = end and not is_offset and len(end[0]) > 2 and len(start) > 4
    return _REMARK.sub("", start if is_span else text)


def cell_kind(cell: str) -> Kind:
    if cell.replace(".", "", 1).isdecimal():
        return "number"
    cell = cell.strip().lower()
    if cell in MISSING or cell in PLACEHOLDERS or EXPLAINED_GAP.fullmatch(cell):
        return "missing"
    if len(cell) > _LONGEST:
        return "word"
    if _DATE.fullmatch(plain_time(cell)):
        return "date"
    if _NUMBER.fullmatch(cell):
        return "number"
    return "duration" if _DURATION.fullmatch(plain_time(cell)) else "word"


def value_kind(value: object) -> Kind:
    """The same for a cell of any type."""
    if isinstance(value, str):
        return cell_kind(value)
    if pd.isna(value) is True:
        return "missing"
    return next((kind for kind, types in _TYPES.items() if isinstance(value, types)), "other")


def column_kind(column: Any) -> Kind:
    """Return the commonest kind among the first cells that are filled, so that one typo does not decide."""
    if column.dtype.kind in "biufcmM":
        return {"M": "date", "m": "duration"}.get(column.dtype.kind, "number")  # type: ignore[return-value]
    cells = (cell for start in range(0, len(column), _BLOCK) for cell in column[start : start + _BLOCK])
    kinds = (value_kind(cell) for cell in cells if not (isinstance(cell, str) and cell.strip().lower() in MARKS))
    counts = Counter(islice((kind for kind in kinds if kind != "missing"), _SAMPLE))
    if counts:
        return counts.most_common(1)[0][0]
    return "word" if "word" in map(value_kind, column[:_BLOCK]) else "missing"

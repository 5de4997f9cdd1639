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

MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:tember|t)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"

FLAGGED = re.compile(r"(-?\d+(?:\.\d+)?|:) [bcdefnprsuz]{1,4}")  # as Eurostat marks provisional values
_NUMBER = re.compile(r"[-+\u2212($€£¥\s]*(?:[.,]?\d[\d.,'\u2019\s]*(?:e[-+]?\d+)?|inf|infinity)[-)%$€£¥\s]*", re.I)
_DATE = re.compile(
    rf"""(?:{WEEKDAY}[.,\s]+)?
    (?: \d{{1,4}} ([-/.]) \s? \d{{1,2}} \1 \s? \d{{1,4}} | \d{{8}}(?=T)
      | \d{{4}} [-/] \d\d? | [12]\d{{3}} \s (?:0[1-9]|1[0-2]) | \d\d? [-/] \d{{4}}
      | \d{{4}} [-/\s]? [qmw] \d\d? | q\d [-/\s]? \d{{4}}
      | (?:\d{{1,4}} (?:st|nd|rd|th)? [-/.\s]*)? {MONTH} [-/.,\s]* \d{{1,4}} (?:st|nd|rd|th)?
        (?:[-/,\s]+ \d{{2,4}})?
      | \d{{4}} [-/\s]? {MONTH}
    ) (?:[t,\s]+ \d\d? :? \d\d .*)?""",
    re.I | re.X,
)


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


def cell_kind(cell: str) -> Kind:
    if cell.replace(".", "", 1).isdecimal():
        return "number"
    cell = cell.strip().lower()
    if cell in MISSING or cell in PLACEHOLDERS:
        return "missing"
    if len(cell) > _LONGEST:
        return "word"
    if _DATE.fullmatch(cell):
        return "date"
    if _NUMBER.fullmatch(cell) or FLAGGED.fullmatch(cell):
        return "number"
    return "duration" if _DURATION.fullmatch(cell) else "word"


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
    kinds = Counter(islice((kind for kind in map(value_kind, cells) if kind != "missing"), _SAMPLE))
    return kinds.most_common(1)[0][0] if kinds else "missing"

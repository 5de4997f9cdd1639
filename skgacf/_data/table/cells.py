"""What a cell looks like, judged alone. These are quick guesses: the parsers have the last word."""

import datetime
import re
from decimal import Decimal
from itertools import islice
from numbers import Number
from typing import Any, Literal

import numpy as np
import pandas as pd

from skgacf._data.time.looks import DATE, DURATION, plain_time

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


_NUMBER = re.compile(
    r"""[-+\u2212($€£¥₹₩₽₺\s]* (?:(?:us|[acr])\$\s?)?
    (?: [.,]?\d[\d.,'\u2019\s]* (?:e[-+]?\d+|k)? | [\d,]+\.\d+ \s? (?:[mbepr]|bn) | inf | infinity )
    [-)%$€£¥₹₩₽₺*#†‡\s]* (?: (?<=\s)[bcdefnprsuz]{1,4} | \([a-z]{1,2}\) | \[\w{1,2}\] )?""",
    re.X,
)
# Eurostat says why a value is missing, an accountant pads the dash, and a laboratory gives only its limit.
EXPLAINED_GAP = re.compile(r": ?[bcdefnprsuz]{1,4}|[$€£]\s*-|-\s*€|< ?\d[\d.,]*")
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
    if cell in MISSING or cell in PLACEHOLDERS or EXPLAINED_GAP.fullmatch(cell):
        return "missing"
    if len(cell) > _LONGEST:
        return "word"
    if DATE.fullmatch(plain_time(cell)):
        return "date"
    if _NUMBER.fullmatch(cell):
        return "number"
    return "duration" if DURATION.fullmatch(plain_time(cell)) else "word"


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
    if sample := list(islice((kind for kind in kinds if kind != "missing"), _SAMPLE)):
        return max(sample, key=sample.count)
    return "word" if "word" in map(value_kind, column[:_BLOCK]) else "missing"


def cell_text(value: object, decimal: str = ".") -> str:
    """A cell of a workbook or of JSON, as a CSV file would hold it."""
    if isinstance(value, float):
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0").replace(".", decimal)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).replace("\0", "").strip()

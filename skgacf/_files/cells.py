"""What a cell looks like, judged alone. These are quick guesses: the parsers have the last word."""

import re
from collections import Counter
from itertools import islice
from typing import Literal

import numpy as np

Kind = Literal["missing", "number", "date", "word"]

MISSING = frozenset({"", "na", "n/a", "nan", "null", "none", "#n/a", "#na", "<na>", "nat", "\\n"})
# These usually mean "missing", but an accountant's dash is a zero, so reading them earns a warning.
PLACEHOLDERS = frozenset({"-", "--", "\u2013", "\u2014", ".", "..", "...", "?", ":", "n.a.", "missing"})

MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:tember|t)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"

_NUMBER = re.compile(r"[-+\u2212($€£¥\s]*(?:[.,]?\d[\d.,'\u2019\s]*(?:e[-+]?\d+)?|inf|infinity)[-)%$€£¥\s]*", re.I)
_DATE = re.compile(
    rf"""(?:{WEEKDAY}[.,\s]+)?
    (?: \d{{1,4}} ([-/.]) \s? \d{{1,2}} \1 \s? \d{{1,4}} | \d{{8}}(?=T)
      | \d{{4}} [-/] \d\d? | \d\d? [-/] \d{{4}}
      | \d{{4}} [-/\s]? [qmw] \d\d? | q\d [-/\s]? \d{{4}}
      | (?:\d{{1,4}} (?:st|nd|rd|th)? [-/.\s]*)? {MONTH} [-/.,\s]* \d{{1,4}} (?:st|nd|rd|th)?
        (?:[-/,\s]+ \d{{2,4}})?
      | \d{{4}} [-/\s]? {MONTH}
    ) (?:[t,\s]+ \d\d? :? \d\d .*)?""",
    re.I | re.X,
)


def cell_kind(cell: str) -> Kind:
    cell = cell.strip().lower()
    if cell in MISSING or cell in PLACEHOLDERS:
        return "missing"
    if _DATE.fullmatch(cell):
        return "date"
    return "number" if _NUMBER.fullmatch(cell) else "word"


def column_kind(column: np.ndarray) -> Kind:
    """Return the commonest kind among the first cells that are filled, so that one typo does not decide."""
    if column.dtype != object:
        return "date" if column.dtype.kind == "M" else "number"
    kinds = Counter(map(cell_kind, islice(filter(None, column), 15)))
    del kinds["missing"]
    return kinds.most_common(1)[0][0] if kinds else "missing"

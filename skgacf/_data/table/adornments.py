"""What is written around a number: a currency or percent sign, K for thousands, a flag, an accountant's minus."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.messages import note

_CURRENCY = r"(?:us|[acr])?\$|[€£¥₹₩₽₺]"
_DIGITS = r"[.,]?\d(?:[\d.,'\u2019\s]*\d)?(?:e[-+]?\d+)?"
_FLAG = r"\s*[*#†‡]+|\s[bcdefnprsuz]{1,4}|[epr]|\s*\([a-z]{1,2}\)|\s*\[\w{1,2}\]"
_ADORNED = re.compile(
    rf"""(?P<sign>[-+]?) (?P<before>{_CURRENCY})? \s* (?P<open>\()? (?P<inner>{_CURRENCY})? \s* (?P<minus>-)?
    (?P<digits>{_DIGITS}) \s? (?P<scale>(?-i:[kKMB]|bn))? \s* (?P<after>{_CURRENCY}|%)?
    (?(open)\)) (?P<trailing>-)? (?P<flag>{_FLAG})?""",
    re.I | re.X,
)
_EXPONENTS = {"": 0, "k": 3, "m": 6, "b": 9, "bn": 9}


class Bare(NamedTuple):
    """A number's text without its adornments, and what they said."""

    text: str
    unit: str = ""
    exponent: int = 0
    is_flagged: bool = False


def bare(text: str) -> Bare:
    """Text that is no adorned number is left as it is, for the parser to refuse."""
    match = _ADORNED.fullmatch(text)
    if match is None:
        return Bare(text)
    signs = [sign for sign in match.group("sign", "open", "minus", "trailing") if sign]
    units = [unit for unit in match.group("before", "inner", "after") if unit]
    if len(signs) > 1 or len(units) > 1:
        return Bare(text)
    sign = "-" if signs and signs != ["+"] else ""
    return Bare(sign + match["digits"], "".join(units), _EXPONENTS[(match["scale"] or "").lower()], bool(match["flag"]))


def check_adornments(
    numbers: list[Bare], values: np.ndarray, codes: np.ndarray, series: np.ndarray, quote: Callable[[int], str]
) -> None:
    """Refuse a series whose units differ, and report flags and scales. ``codes`` gives each cell's number."""
    flagged = [code for code, number in enumerate(numbers) if number.is_flagged]
    if flagged:
        note(f"At {quote(flagged[0])} and elsewhere, the marks after a value were read as flags and dropped.")
    scaled = [code for code, number in enumerate(numbers) if number.exponent]
    if scaled:
        note(f"At {quote(scaled[0])} and elsewhere, K, M and B were read as thousands, millions and billions.")
    units, distinct = pd.factorize(np.array([number.unit for number in numbers], dtype=object))
    if len(distinct) < 2:
        return
    cells = np.flatnonzero((np.nan_to_num(values) != 0)[codes])  # a zero needs no unit
    own = units[codes[cells]]
    differs = own != pd.Series(own).groupby(series[cells]).transform("first").to_numpy()
    if differs.any():
        raise ValueError(
            f"{quote(codes[cells[differs.argmax()]])} is not a number in the unit of the values before it. "
            "Give all the values of a series one unit."
        )

"""From text to numbers, with one decimal mark for the whole file."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np
import pandas as pd

from skgacf._data.messages import note, say
from skgacf._data.table.adornments import Bare, bare, check_adornments
from skgacf._data.table.cells import EXPLAINED_GAP, MARKS, MISSING, PLACEHOLDERS

Place = Callable[[int], str]  # describes a row or a cell, for messages

COMMON_MISSING = ["", "NA", "N/A", "#N/A", "null", "NULL", "NaN", "nan"]
_SPACERS = " '\u2019\xa0\u2009\u202f"
_THOUSANDS = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:(?:[1-9]\d{{0,2}}(?:[{group}{_SPACERS}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?!,)|\d+)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?|inf|infinity)"
    )
    for mark, group in _THOUSANDS.items()
}
_TO_PYTHON = {mark: str.maketrans(mark, ".", group + _SPACERS) for mark, group in _THOUSANDS.items()}
_EITHER_WAY = re.compile(r"\s*[-+]?[1-9]\d{0,2}[.,]\d{3}\s*")
# The true minus sign, and the full-width signs and digits of East Asian keyboards.
_TO_ASCII = {0x2212: ord("-")} | {0xFEE0 + ord(sign): ord(sign) for sign in "+,-.0123456789"}
_SHORT_MARK = re.compile(r"[a-z]{1,2}")
_RECURRING = 3  # times, for such a mark to be no slip of the hand


def parse_numbers(
    cells: np.ndarray,
    place: Place,
    decimal: str | None,
    sep: str | None,
    na_values: Sequence[str] = (),
    series: np.ndarray | None = None,
) -> np.ndarray:
    """Return the text cells as floats. ``place`` describes a position in ``cells``, for messages.

    ``series`` numbers the series of each cell; within one, all must have the same unit.
    """
    if na_values:
        cells = np.where(pd.Series(cells, dtype=object).str.strip().isin(na_values), "", cells)
    if decimal != ",":
        values = _parse_plain(cells)
        if values is not None and (decimal or not points_may_group(cells, sep)):
            return values
    codes, distinct = pd.factorize(cells)

    def quote(code: int) -> str:
        return f"{place(int((codes == code).argmax()))}: {distinct[code][:80]!r}"

    texts = _without_placeholders([cell.strip() for cell in distinct], np.bincount(codes), quote)
    numbers = [Bare(text) if _is_bare(text) else bare(text.translate(_TO_ASCII)) for text in texts]
    texts = [number.text.lower() for number in numbers]
    table = _TO_PYTHON[_decimal_mark(texts, quote, decimal, sep)]
    values = np.array([_value(number, table) for number in numbers])
    check_adornments(numbers, values, codes, np.zeros(len(codes), int) if series is None else series, quote)
    return values[codes]


def _is_bare(text: str) -> bool:
    return text.replace(",", "").replace(".", "").removeprefix("-").isdecimal()


def _value(number: Bare, table: dict[int, int | None]) -> float:
    text = number.text.translate(table) or "nan"
    return float(Decimal(text).scaleb(number.exponent)) if number.exponent else float(text)


def _without_placeholders(texts: list[str], counts: np.ndarray, quote: Callable[[int], str]) -> list[str]:
    """Empty whatever stands for a missing value. All but the plainest marks earn a warning."""
    kept, placeholders = list(texts), []
    for code, text in enumerate(map(str.lower, texts)):
        if text[:1].isdigit():
            continue
        if text in MISSING:
            kept[code] = ""
        elif _is_placeholder(text) or (counts[code] >= _RECURRING and _SHORT_MARK.fullmatch(text)):
            kept[code] = ""
            placeholders.append(code)
    if any(kept) or all(_is_placeholder(texts[code].lower()) for code in placeholders):
        for code in placeholders[:3]:
            note(f"At {quote(code)} was read as a missing value.")
        return kept
    return texts  # letters without any number are no series


def _is_placeholder(text: str) -> bool:
    return text in PLACEHOLDERS or text in MARKS or bool(EXPLAINED_GAP.fullmatch(text))


def _parse_plain(cells: np.ndarray) -> np.ndarray | None:
    missing = pd.Series(cells, dtype=object).isin(COMMON_MISSING).to_numpy()
    try:
        values = np.where(missing, "nan", cells).astype(float)
    except ValueError:
        return None
    # Python reads 1_2 as twelve.
    return None if "_" in "".join(cells) else values


def points_may_group(cells: np.ndarray | list[str], sep: str | None) -> bool:
    """Whether every point could mark thousands, and the file gives reason to think that it does."""
    if sep == "," or not all(_EITHER_WAY.fullmatch(cell) for cell in cells if "." in cell):
        return False
    has_small_whole_numbers = any(re.fullmatch(r"-?[1-9]\d{0,2}", cell.strip()) for cell in cells)
    return any("." in cell for cell in cells) and (sep == ";" or has_small_whole_numbers)


def _decimal_mark(texts: list[str], quote: Callable[[int], str], decimal: str | None, sep: str | None) -> str:
    misfits = {
        mark: next((i for i, text in enumerate(texts) if text and not _NUMBER[mark].fullmatch(text)), -1)
        for mark in decimal or ".,"
    }
    fitting = [mark for mark, misfit in misfits.items() if misfit < 0]
    if not fitting:
        raise ValueError(_why_not_numbers(texts, misfits, quote))
    if len(fitting) == 2:
        doubtful = [i for i, text in enumerate(texts) if "," in text]
        if not doubtful and points_may_group(texts, sep):
            doubtful = [i for i, text in enumerate(texts) if "." in text]
        if doubtful:
            advice = say("Name the decimal mark with {decimal:.} or {decimal:,}.")
            raise ValueError(f"{quote(doubtful[0])} could have a decimal mark or a thousands separator. " + advice)
    return fitting[0]


def _why_not_numbers(texts: list[str], misfits: dict[str, int], quote: Callable[[int], str]) -> str:
    mark = max(misfits, key=misfits.__getitem__)
    misfit = misfits[mark]
    if _NUMBER[_THOUSANDS[mark]].fullmatch(texts[misfit]):
        advice = say("Use one mark throughout the file; {decimal} names it.")
        return say("{} is not a number with the decimal mark {!r}. {}", quote(misfit), mark, advice)
    return say(
        "{} is not a number. Correct it, or name it in {na_values}. If the column is not a series, "
        "say what is what with {id_col}, {time_col} or {value_col}; if it is several columns, pass {sep}; "
        "if the table begins further down, pass {skip_rows}.",
        quote(misfit),
    )

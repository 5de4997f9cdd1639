"""From text to numbers, with one decimal mark for the whole file."""

import re
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from skgacf._data.table.cells import FLAGGED, MISSING, PLACEHOLDERS
from skgacf._data.table.voice import note

Place = Callable[[int], str]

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
_UNIT = re.compile(r"^([-+]?)([$€£¥])\s*|\s*([$€£¥%])$")


def parse_numbers(
    cells: np.ndarray, place: Place, decimal: str | None, sep: str | None, na_values: Sequence[str] = ()
) -> np.ndarray:
    """Return the text cells as floats. ``place`` describes a position in ``cells``, for messages."""
    if na_values:
        cells = np.where(pd.Series(cells, dtype=object).str.strip().isin(na_values), "", cells)
    if decimal != ",":
        values = _parse_plain(cells)
        if values is not None and (decimal or not points_may_group(cells, sep)):
            return values
    codes, distinct = pd.factorize(cells)

    def quote(code: int) -> str:
        return f"{place(int((codes == code).argmax()))}: {distinct[code][:80]!r}"

    texts = _without_unit([cell.strip().lower().replace("\u2212", "-") for cell in distinct])
    texts = _without_flags(texts, quote, sep)
    placeholder = next((code for code, text in enumerate(texts) if text in PLACEHOLDERS), None)
    if placeholder is not None:
        note(f"At {quote(placeholder)} was read as a missing value.")
    texts = ["" if text in MISSING or text in PLACEHOLDERS else text for text in texts]
    table = _TO_PYTHON[_decimal_mark(texts, quote, decimal, sep)]
    return np.array([text.translate(table) or "nan" for text in texts], dtype=object).astype(float)[codes]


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


def _without_unit(texts: list[str]) -> list[str]:
    """Drop a currency or percent sign that every number carries. A mixture is left to fail."""
    numbers = (text for text in texts if text not in MISSING and text not in PLACEHOLDERS)
    units = set()
    for match in map(_UNIT.search, numbers):
        if match is None:
            return texts
        units.add(match[2] or match[3])
    return [_UNIT.sub(r"\1", text) or text for text in texts] if len(units) == 1 else texts


def _without_flags(texts: list[str], quote: Callable[[int], str], sep: str | None) -> list[str]:
    """Eurostat's tables put letters such as p, for provisional, after a value."""
    flagged = {code: match[1] for code, text in enumerate(texts) if sep == "\t" and (match := FLAGGED.fullmatch(text))}
    if flagged:
        note(f"At {quote(min(flagged))} and elsewhere, the letters after a value were read as flags and dropped.")
    return [flagged.get(code, text) for code, text in enumerate(texts)]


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
            raise ValueError(
                f"{quote(doubtful[0])} could have a decimal mark or a thousands separator. "
                "Name the decimal mark with --decimal '.' or --decimal ','."
            )
    return fitting[0]


def _why_not_numbers(texts: list[str], misfits: dict[str, int], quote: Callable[[int], str]) -> str:
    mark = max(misfits, key=misfits.__getitem__)
    misfit = misfits[mark]
    if _NUMBER[_THOUSANDS[mark]].fullmatch(texts[misfit]):
        return (
            f"{quote(misfit)} is not a number with the decimal mark {mark!r}. "
            "Use one mark throughout the file; --decimal names it."
        )
    return (
        f"{quote(misfit)} is not a number. Correct it, or name it in --na-values. If the column is not a series, "
        "say what is what with --id-col, --time-col or --value-col; if it is several columns, pass --sep."
    )

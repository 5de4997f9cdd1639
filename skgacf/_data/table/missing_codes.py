"""Numbers that stand for a missing value, such as -99.99, -200 and 9999."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from skgacf._data.messages import advise, note, say

Codes = list[tuple[int, float]]  # a series and its code

_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(1, 10) for decimals in range(5)]
_CODES = np.array([*(-code for code in _NINES if code > 9), *(code for code in _NINES if code >= 999), -32768, -32767])
_FAR_ABOVE = 10  # times the size of the other values: a spike of 999 may well be real
_FEWEST_OTHERS = 3
_FEWEST_LEVELS = 5  # distinct other values: a series of a few levels has no outside
_MANY_LEVELS = 20
_STRIDE = 11  # cells from one of the sample to the next
_HEAP = 5  # times as often as the nearest value does a small negative code occur


def blank_told(values: np.ndarray, na_values: Sequence[str]) -> None:
    """Set to NaN the numbers among the user's codes, however they are spelled."""
    codes = pd.to_numeric(pd.Series([code.replace(",", ".") for code in na_values], dtype=object), errors="coerce")
    for code in codes.dropna():
        values[(values == code) | (values == np.float32(code))] = np.nan


def _far_nines(values: np.ndarray, series: np.ndarray) -> np.ndarray:
    """The positions of the customary codes that lie far outside their series, even once."""
    cells = np.flatnonzero((values <= -9.9) | (values >= 999))
    size = np.abs(values[cells])
    # A code lies just below a power of ten, which rules out nearly every cell at little cost.
    cells = cells[(np.log10(np.minimum(size, 1e300)) % 1 > 0.99) | ((size >= 32767) & (size <= 32768))]
    cells = cells[np.isin(values[cells], np.append(_CODES, _CODES.astype(np.float32)))]
    if not len(cells):
        return cells
    others = np.where(np.isfinite(values), values, np.nan)
    others[cells] = np.nan
    ranges = pd.Series(others).groupby(series).agg(["min", "max", "count"]).loc[series[cells]]
    (low, high, count), code = ranges.to_numpy().T, values[cells]
    below = (low - code > (high - low) * np.where(code <= -99, 0.5, 1)) | ((low >= 0) & (code <= -99))
    far = (below | (code > _FAR_ABOVE * np.maximum(high, -low))) & (count >= _FEWEST_OTHERS)
    is_known = np.isin(code, code[far]) | ((count == 0) & (code <= -99))
    return cells[far | ((count < _FEWEST_OTHERS) & is_known)]


def _extremes(values: np.ndarray, series: np.ndarray, n_series: int) -> tuple[np.ndarray, np.ndarray]:
    """The lowest and the highest value of each series, NaN if it has none."""
    starts = np.append(0, np.flatnonzero(series[1:] != series[:-1]) + 1)
    low, high = np.full((2, n_series), np.nan)
    np.fmin.at(low, series[starts], np.fmin.reduceat(values, starts))
    np.fmax.at(high, series[starts], np.fmax.reduceat(values, starts))
    return low, high


def _suspects(values: np.ndarray, series: np.ndarray, n_series: int) -> tuple[np.ndarray, np.ndarray]:
    """The extremes that could be codes; NaN for the others. A sample of the values clears nearly all of them."""
    low, high = _extremes(values, series, n_series)
    sample, owners = values[::_STRIDE], series[::_STRIDE]
    lows, highs = low[owners], high[owners]
    with np.errstate(all="ignore"):
        height = (sample - lows) / (highs - lows)
    low[owners[(height > 0) & (height < 1 / 2) & ((lows >= 0) | (sample < 0))]] = np.nan
    high[owners[(height < 1) & (height > 1 / 3)]] = np.nan
    for extremes in (low, high):
        extremes[(extremes == 0) | np.isinf(extremes)] = np.nan
    return low, high


def _recurring(codes: np.ndarray, values: np.ndarray, series: np.ndarray) -> pd.DataFrame:
    """For each series whose code recurs: the ``code``, its count ``n``, and the range of the other values."""
    is_code = values == codes[series]
    counts = np.bincount(series[is_code], minlength=len(codes))
    found = pd.DataFrame({"code": codes, "n": counts})[counts > 1]
    is_other = (counts > 1)[series] & ~is_code & np.isfinite(values)
    return found.join(pd.Series(values[is_other]).groupby(series[is_other]).agg(["min", "max"]))


def _with_levels(found: pd.DataFrame, values: np.ndarray, series: np.ndarray) -> pd.DataFrame:
    """Add how many distinct other values a series has, and how often the lowest of them occurs."""
    rows = np.flatnonzero(np.isin(series, found.index)) if len(found) else np.empty(0, int)
    own, owners = pd.Series(values[rows]), series[rows]
    is_lowest = own == found["min"].reindex(owners).to_numpy()
    return found.assign(levels=own.groupby(owners).nunique() - 1, n_lowest=is_lowest.groupby(owners).sum())


def _recurring_codes(values: np.ndarray, series: np.ndarray, n_series: int) -> tuple[Codes, Codes]:
    """The values that recur far outside their series: those that are surely codes, and those that may be real."""
    low, high = _suspects(values, series, n_series)
    rows = np.flatnonzero(~(np.isnan(low) & np.isnan(high))[series])
    values, series = values[rows], series[rows]
    if not any(np.bincount(series[values == codes[series]]).max(initial=0) > 1 for codes in (low, high)):
        return [], []
    lows, highs = _recurring(low, values, series), _recurring(high, values, series)
    lows["is_far"] = lows["min"] - lows["code"] > lows["max"] - lows["min"]
    lows["is_only_negative"] = (lows["code"] < 0) & (lows["min"] >= 0)
    only_codes = lows["code"][lows["min"].isna()]
    lows = _with_levels(lows[lows["is_far"] | lows["is_only_negative"]], values, series)
    highs = _with_levels(highs[highs["code"] - highs["max"] > 2 * (highs["max"] - highs["min"])], values, series)
    is_varied, is_rich = lows["levels"] >= _FEWEST_LEVELS, lows["levels"] >= _MANY_LEVELS
    is_heap = is_rich & (lows["n"] >= _HEAP * lows["n_lowest"])
    is_sure = is_varied & (lows["code"] < 0) & (lows["is_far"] | (lows["code"] <= -99) | is_heap)
    # A file has the same code in all its series, however near it lies to some of them.
    known = lows["code"][is_sure]
    is_sure |= lows["code"].isin(known) & (is_varied | lows["is_far"])
    sure = [*lows["code"][is_sure].items(), *only_codes[only_codes.isin(known)].items()]
    is_doubtful = ~is_sure & (is_rich | (is_varied & lows["is_far"]))
    return sure, [*lows["code"][is_doubtful].items(), *highs["code"][highs["levels"] >= _FEWEST_LEVELS].items()]


def _cells_of(codes: Codes, values: np.ndarray, series: np.ndarray) -> np.ndarray:
    if not codes:
        return np.empty(0, int)
    cells = np.flatnonzero(np.isin(values, [code for _, code in codes]))
    return cells[pd.MultiIndex.from_arrays([series[cells], values[cells]]).isin(codes)]


def _describe(cells: np.ndarray, values: np.ndarray, series: np.ndarray, labels: np.ndarray) -> str:
    codes = ", ".join(f"{code:.10g}" for code in pd.unique(values[cells])[:3])
    first = labels[series[cells[:1]]].tolist()[0]
    return f"{len(cells):,} value(s) of {codes}, first in series {first!r}, lie far outside their series"


def blank_codes(values: np.ndarray, series: np.ndarray, labels: np.ndarray, are_amounts: bool) -> None:
    """Set the codes to NaN, and say so. Among amounts to be summed, one that recurs may be a refund."""

    def blank(cells: np.ndarray) -> None:
        if len(cells):
            advice = say("To decide yourself, name the codes with {na_values}; {na_values:NA} keeps every number.")
            note(f"{_describe(cells, values, series, labels)} and were read as missing. " + advice)
            values[cells] = np.nan

    blank(_far_nines(values, series))
    sure, doubtful = _recurring_codes(values, series, len(labels))
    if are_amounts:
        doubtful = doubtful + sure
    else:
        blank(_cells_of(sure, values, series))
    if len(cells := _cells_of(doubtful, values, series)):
        found, code = _describe(cells, values, series, labels), f"{values[cells[0]]:.10g}"
        advise("{} and were kept. If they stand for missing values, pass {na_values:{}}.", found, code)

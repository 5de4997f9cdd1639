"""Numbers that stand for a missing value, such as -99.99 and -9999."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from skgacf._data.table.voice import note

_NINES = [float("9" * whole + "." + "9" * decimals) for whole in range(1, 10) for decimals in range(5)]
_CODES = np.array([*(-code for code in _NINES if code > 9), *(code for code in _NINES if code >= 999), -32768, -32767])
_FAR_ABOVE = 10  # times the size of the other values: a spike of 999 may well be real
_FEWEST_OTHERS = 3


def blank_told(values: np.ndarray, na_values: Sequence[str]) -> None:
    """Set to NaN the numbers among the user's codes, however they are spelled."""
    codes = pd.to_numeric(pd.Series([code.replace(",", ".") for code in na_values], dtype=object), errors="coerce")
    for code in codes.dropna():
        values[(values == code) | (values == np.float32(code))] = np.nan


def _far_codes(values: np.ndarray, series: np.ndarray) -> np.ndarray:
    """The positions of the codes that lie far outside their series."""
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
    return cells[far | ((count < _FEWEST_OTHERS) & np.isin(code, code[far]))]


def blank_codes(columns: list[np.ndarray], series: np.ndarray, labels: np.ndarray) -> None:
    """Set such codes to NaN, and say so."""
    for values in columns:
        cells = _far_codes(values, series)
        if len(cells):
            codes = ", ".join(f"{code:.10g}" for code in pd.unique(values[cells])[:3])
            first = labels[series[cells[:1]]].tolist()[0]
            note(
                f"{len(cells):,} value(s) of {codes}, first in series {first!r}, lie far "
                "outside their series and were read as missing. To decide yourself, name the codes with --na-values; "
                "--na-values 'NA' keeps every number."
            )
            values[cells] = np.nan

"""Whether ``identify`` evidently left a season over: two regressions on each of a few series, in NumPy alone."""

from collections import Counter

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from skgacf._data.panel import Panel

_SERIES, _VALUES = 64, 2000  # looked at, at most
_USUAL_SEASONS = (4, 7, 12, 24, 52)
_PLAIN_LAGS, _MOST_LAGS = 5, 10
_LEVEL, _LEAST_GAIN, _LEAST_SHARE = 1e-4, 0.15, 0.1  # of a test, of the variance left, and of the series


def _left(table: np.ndarray) -> float:
    """The sum of squares that the first column keeps, given the others."""
    errors = table[:, 0] - table[:, 1:] @ np.linalg.lstsq(table[:, 1:], table[:, 0], rcond=None)[0]
    return float(errors @ errors)


def _lagged(x: np.ndarray, lags: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The complete rows, centred, and their times."""
    times = np.arange(lags[-1], len(x))
    table = x[times[:, None] - lags]
    known = ~np.isnan(table).any(axis=1)
    return table[known] - table[known].sum(axis=0) / max(known.sum(), 1), times[known]


def _pvalue(without: np.ndarray, within: np.ndarray, n_terms: int) -> float:
    """Of the F test of the seasonal terms; 1 if they gain little."""
    dof = len(without) - without.shape[1] - n_terms
    if dof < 5 or (before := _left(without)) < 1e-12:
        return 1.0
    ratio = max(_left(within) / before, 1e-12)
    is_large = ratio * (dof + n_terms) / dof < 1 - _LEAST_GAIN
    return float(fdtrc(n_terms, dof, (1 / ratio - 1) * dof / n_terms)) if is_large else 1.0


def _evidence(x: np.ndarray, season: int) -> float:
    """The smaller p-value of a fixed pattern and of the seasonal lag, each beside an autoregression."""
    table, times = _lagged(x, list(range(_PLAIN_LAGS + 1)))
    means = pd.DataFrame(table).groupby(times % season).transform("mean").to_numpy()
    fixed = _pvalue(table, table - means, season - 1)
    if season <= _PLAIN_LAGS:
        return fixed
    table = _lagged(x, [*range(min(season, _MOST_LAGS + 1)), season])[0]
    return min(fixed, _pvalue(table[:, :-1], table, 1))


def _season(x: np.ndarray, seasons: list[int]) -> int:
    known = x[~np.isnan(x)]
    if not len(known) or np.mean(known == np.median(known)) > 0.9:  # two lone events are no season
        return 1
    tests = [(_evidence(x, season), season) for season in seasons if 1 < season <= len(known) // 2]
    pvalue, season = min(tests, default=(1.0, 1))
    return season if pvalue < _LEVEL else 1


def leftover_season(panel: Panel, result: pd.DataFrame, named: int | None) -> int:
    """The commonest season that remains after differencing, if a tenth of the series have one; or else 1."""
    rows = np.flatnonzero(result["status"].isin(["ok", "at_limit", "poor_fit"]))
    rows = np.random.default_rng(0).choice(rows, min(len(rows), _SERIES), replace=False)
    found = []
    for row in rows.tolist():
        x, periods = panel.chunk(row, row + 1).values[-_VALUES:], panel.calendar.seasons(row, row + 1)[0]
        x = np.diff(x / np.nanmax(np.abs(x), initial=1e-300), result["d"].iloc[row])
        x = x[named:] - x[:-named] if named and result["D"].iloc[row] else x
        natural = _USUAL_SEASONS if np.isnan(periods[0]) else periods.round().astype(int).tolist()
        found.append(_season(x, [*natural, named or 1]))
    seasons = Counter(season for season in found if season > 1)
    return seasons.most_common(1)[0][0] if seasons.total() > _LEAST_SHARE * len(rows) else 1

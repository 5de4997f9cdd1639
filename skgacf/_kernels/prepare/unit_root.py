"""The two tests that say whether to take a difference. Both read the observed values of centred, guarded series."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.prepare.standardize import GUARD
from skgacf._kernels.tables.autocorrelation import LAG_BLOCK, lagged_products
from skgacf._kernels.tables.regression import dot, lag_gram
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import load, store

FEWEST_LAGS, MOST_LAGS = 2, 24  # of the Dickey-Fuller regression; with fewer, an MA part passes for mean reversion
_FEWEST_DEGREES = 4  # of freedom
_SINGULAR = 1e-10  # the share of a column's sum of squares below which the others explain it exactly


@helper
def _close_gaps(x: np.ndarray, start: int, length: int, out: np.ndarray) -> None:
    """Copy the observed values to ``out[GUARD:]``, with the guard that follows them."""
    stop = GUARD
    for t in range(start, start + length + GUARD):
        if not math.isnan(x[t]):
            out[stop] = x[t]
            stop += 1


@helper
def _kpss(x: np.ndarray, start: int, length: int) -> float:
    window = int(3 * math.sqrt(length) / 13)  # the choice of R's forecast::ndiffs
    variance = 0.0
    for lag in range(0, window + 1, LAG_BLOCK):
        near, far = lagged_products(x, start, length, lag)
        for h in range(min(LAG_BLOCK, window + 1 - lag)):
            weight = 2 * (1 - (lag + h) / (window + 1)) if lag + h else 1.0
            variance += weight * (near[h] if h < WIDTH else far[h - WIDTH])
    running = squares = 0.0
    for t in range(start, start + length - 1, 2):  # the last partial sum of a centred series is 0
        first = x[np.uint64(t)]
        halfway = running + first
        running += first + x[np.uint64(t + 1)]
        squares += halfway * halfway + running * running
    return squares / (length * variance)


@helper
def _cross_products(levels: np.ndarray, changes: np.ndarray, n_lags: int, gram: np.ndarray) -> None:
    """The upper triangle for the columns: change t, changes t-1..t-n_lags, the level before change t, and 1."""
    count = len(changes) - n_lags
    level = n_lags + 1
    constant = n_lags + 2
    lag_gram(changes, n_lags, gram)
    for lag in range(n_lags + 1):
        gram[lag, level] = dot(levels, n_lags, changes, n_lags - lag, count)
        gram[lag, constant] = levels[len(changes) - lag] - levels[n_lags - lag]
    gram[level, level] = dot(levels, n_lags, levels, n_lags, count)
    left_out = levels[len(changes)]
    for t in range(n_lags):
        left_out += levels[t]
    gram[level, constant] = -left_out  # all the levels sum to 0
    gram[constant, constant] = count


@helper
def _partial_out(gram: np.ndarray, column: int, n_columns: int) -> None:
    """Leave the cross products of what ``column`` does not explain of the others."""
    inverse = 1.0 / gram[column, column]
    for i in range(n_columns):
        if i != column:
            slope = gram[i, column] * inverse
            for j in range(n_columns):
                gram[i, j] -= slope * gram[column, j]


@helper
def _dickey_fuller(levels: np.ndarray, changes: np.ndarray, gram: np.ndarray) -> float:
    """The t value of the level, in the regression of a change on it, a constant and earlier changes.

    AIC chooses how many of those, on the one sample that the longest regression leaves.
    """
    n_changes = len(changes)
    n_lags = min(int((n_changes + 0.5) ** (1 / 3)), MOST_LAGS)  # the choice of R's tseries::adf.test
    count = n_changes - n_lags
    level = n_lags + 1
    constant = n_lags + 2
    if count - constant < _FEWEST_DEGREES:
        return math.nan
    _cross_products(levels, changes, n_lags, gram)
    for i in range(constant + 1):
        for j in range(i):
            gram[i, j] = gram[j, i]
    negligible = _SINGULAR * gram[0, 0]
    _partial_out(gram, constant, constant + 1)
    least_aic = math.inf
    statistic = math.nan
    for lag in range(1, n_lags + 1):
        if gram[lag, lag] <= negligible:
            return math.nan
        _partial_out(gram, lag, constant)
        if gram[level, level] <= negligible:
            return math.nan
        residual = gram[0, 0] - gram[0, level] ** 2 / gram[level, level]
        if residual <= negligible:
            return math.nan
        aic = count * math.log(residual) + 2 * lag
        if lag >= FEWEST_LAGS and aic < least_aic:
            least_aic = aic
            variance = residual / (count - lag - 2)
            statistic = gram[0, level] / math.sqrt(gram[level, level] * variance)
    return statistic


@kernel
def unit_root_tests(
    x: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    rows: np.ndarray,
    kpss_critical: float,
    scratch: np.ndarray,
    kpss: np.ndarray,
    adf: np.ndarray,
) -> None:
    """Fill both statistics of each of ``rows``; that of Dickey and Fuller only where KPSS exceeds its critical value.

    It is NaN for a series that is too short for it, or free of noise. ``scratch`` has two rows of zeros, each with
    room for the longest series and its guards.
    """
    gram = np.empty((MOST_LAGS + 3, MOST_LAGS + 3))
    without_gaps = scratch[0]
    changes = scratch[1]
    for i in rows:
        source = x
        start = starts[i]
        length = n_obs[i]
        if length < lengths[i]:
            _close_gaps(x, start, lengths[i], without_gaps)
            source = without_gaps
            start = GUARD
        kpss[i] = _kpss(source, start, length)
        if kpss[i] > kpss_critical:
            for t in range(0, length, WIDTH):
                store(changes, t, load(source, start + t + 1) - load(source, start + t))
            adf[i] = _dickey_fuller(source[start : start + length], changes[: length - 1], gram)

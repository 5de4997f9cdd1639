"""Values that say nothing about demand: the zeros of a stock-out, and rare negative corrections."""

import numpy as np

from skgacf._sarima.terms.zeros import SPARSE, STRAY_SHARE, tick_of

_LOW_QUANTILE = 0.02  # of the positive values: it stands for how near to zero they come
_LEAST_SHARE_OF_MEDIAN, _FEWEST_TICKS = 0.1, 4
_RUNS_A_VALUE = 0.05  # more runs of zeros than this are the nature of the demand
_NEGATIVES_A_VALUE = 0.02
_SUDDEN = 3.0  # times the median step


def is_never_near_zero(values: np.ndarray) -> bool:
    """Whether these observed values are either 0, or so far above it that chance does not lead there."""
    positive = np.sort(values[values > 0])
    if values.min() < 0 or len(positive) < 2:
        return False
    low = positive[int(_LOW_QUANTILE * len(positive))]
    return bool(low >= max(_LEAST_SHARE_OF_MEDIAN * positive[len(positive) // 2], _FEWEST_TICKS * tick_of(positive)))


def are_zeros_explained(values: np.ndarray, regressors: np.ndarray) -> bool:
    """Whether a regressor, such as a flag for open days, has values at most zeros that it has nowhere else."""
    when_open, when_zero = regressors[values > 0], regressors[values == 0]
    is_beyond = (when_zero < when_open.min(axis=0)) | (when_zero > when_open.max(axis=0))
    is_binary = ((when_open == when_open[0]).all(axis=0)) & is_beyond.any(axis=0)
    return bool(is_binary.any() or is_beyond.any(axis=1).mean() > 0.5)


def accidental_zeros(values: np.ndarray) -> np.ndarray:
    """Which of these observed values are zeros that come rarely, alone or in runs, between values that are not."""
    is_zero = values == 0
    runs = np.cumsum(~is_zero)
    lengths = np.bincount(runs[is_zero], minlength=runs[-1] + 1)
    n_runs = np.count_nonzero(lengths)
    if n_runs > max(_RUNS_A_VALUE * len(values), 1) or is_zero.mean() > SPARSE:
        return np.zeros(len(values), bool)
    shortest = 1 if n_runs <= STRAY_SHARE * len(values) else 2
    return is_zero & (lengths[runs] >= shortest) & (runs > 0) & (runs < runs[-1])


def corrections(values: np.ndarray) -> np.ndarray:
    """Which of these observed values are rare, lone negative ones, such as a week of returns; all of them, or none.

    A booking that the next value cancels counts too. A last value that is negative may also be where the series is
    heading, unless it came suddenly.
    """
    is_negative = values < 0
    are_rare = is_negative.sum() <= max(_NEGATIVES_A_VALUE * len(values), 1) and values.max() > 0
    are_lone = not (is_negative[1:] & is_negative[:-1]).any()
    if not (are_rare and are_lone):
        return np.zeros(len(values), bool)
    steps = np.abs(np.diff(values / np.abs(values).max()))
    is_heading_there = is_negative[-1] and steps[-1] <= _SUDDEN * np.median(steps)
    if is_heading_there:
        return np.zeros(len(values), bool)
    is_reversed = np.append(is_negative[1:] & (values[:-1] == -values[1:]), False)
    return is_negative | is_reversed

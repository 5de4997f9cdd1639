"""The exact deviance of one series, whether it is complete or has gaps."""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper
from skgacf._kernels.likelihood.exact import SETTLED, Filter, Trace, deviance_of, run_filter
from skgacf._kernels.likelihood.gappy import Gaps, mark_counted, new_gaps, run_gappy_filter, set_differencing
from skgacf._kernels.vector.lanes import Lanes, splat
from skgacf._kernels.vector.memory import LaneArray, zeros


class Levels(NamedTuple):
    """Series as observed, NaN at their gaps, with the differencing that each is to get; ``lags`` is 0 or a season."""

    values: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray
    d: np.ndarray
    lags: np.ndarray


class Gappy(NamedTuple):
    """One of those series, ready for the filter. ``sizes`` is its length, its count of innovations and d + lag."""

    x: LaneArray
    counted: np.ndarray
    sizes: np.ndarray
    gaps: Gaps
    trace: Trace


class Sample(NamedTuple):
    """The series at hand, filled; itself as observed, if it has gaps; how many values that is; and the filter."""

    x: np.ndarray
    gappy: Gappy | None
    n_obs: int
    kalman: Filter
    stop: np.ndarray  # see ``stopping``


def as_levels(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, rows: np.ndarray) -> Levels:
    """Those complete series, for the filter that carries the state covariance."""
    chosen_lengths, d, lags = np.zeros((3, len(starts)), np.int64)
    chosen_lengths[rows] = lengths[rows]
    return Levels(values, starts, chosen_lengths, d, lags)


@allocator
def new_gappy(levels: Levels | None, max_order: int) -> Gappy | None:
    """Room for any of the series. With None, numba compiles nothing that has to do with gaps."""
    if levels is None:
        return None
    length, lost = levels.lengths.max(), levels.d.max() + levels.lags.max()
    trace, gaps = Trace(zeros(length), zeros(length), zeros(length)), new_gaps(max_order + lost, lost)
    return Gappy(zeros(length), np.empty(length, np.bool_), np.empty(3, np.int64), gaps, trace)


@helper
def load_levels(levels: Levels, row: int, kalman: Filter, gappy: Gappy) -> None:
    """Make one series ready."""
    length, lost, count = levels.lengths[row], levels.d[row] + levels.lags[row], 0
    for t in range(length):
        gappy.x[t] = levels.values[levels.starts[row] + t]
    set_differencing(levels.d[row], levels.lags[row], gappy.gaps)
    mark_counted(levels.values[levels.starts[row] :], gappy.counted[:length], levels.d[row], levels.lags[row])
    for t in range(length):
        count += gappy.counted[t]
    gappy.sizes[0], gappy.sizes[1], gappy.sizes[2] = length, count, lost


@helper
def _deviance(x: np.ndarray, gappy: Gappy | None, p: int, q: int, kalman: Filter) -> Lanes:
    if gappy is None:
        return deviance_of(run_filter(x, len(x), p, q, kalman, SETTLED), len(x))
    counted, orders = gappy.counted[: gappy.sizes[0]], (p, q, gappy.sizes[2])
    return deviance_of(run_gappy_filter(gappy.x, counted, orders, kalman, gappy.gaps, gappy.trace), gappy.sizes[1])


@helper
def exact_deviance(sample: Sample, p: int, q: int) -> Lanes:
    """Of the filter's models; see ``deviance_of``. The filled series is passed over if there is a ``gappy`` one."""
    if sample.stop[0]:
        return splat(np.inf)
    return _deviance(sample.x, sample.gappy, p, q, sample.kalman)

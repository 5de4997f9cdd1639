"""Say why a series' timestamps make no grid, and what to do about it."""

import numpy as np
import pandas as pd

from skgacf._data.time.clocks import Clock
from skgacf._data.time.stamps import raw_ticks

MAX_EXPANSION = 100  # grid points a row
_FOR_DUPLICATES = 'merge them with read_series(data, duplicates="mean") or --duplicates mean, or name the id columns'
_FREQUENCIES = {"s": "1s", "min": "1min", "h": "1h", "D": "1D", "W": "7D"}  # with their lengths; then months


def _resampling(times: pd.Index) -> str:
    """Advice that names the shortest usual frequency of which most periods would have a row."""
    if not isinstance(times, pd.DatetimeIndex):
        return "resample it to a regular grid"
    distinct = times.unique()
    usual_wait = (distinct[1:] - distinct[:-1]).median()
    fitting = (name for name, length in _FREQUENCIES.items() if 1.1 * pd.Timedelta(length) >= usual_wait)
    freq = next(fitting, "MS")
    return (
        f'resample it with read_series(data, freq="{freq}", duplicates="mean") or --freq {freq} --duplicates mean; '
        '"sum" adds up transactions'
    )


def describe_fault(times: pd.Index, span: float, code_clock: Clock | None) -> str:
    """``times`` are sorted, and ``span`` is the length of their grid: inf if they have none."""
    if times.hasnans:
        return "has a missing timestamp"
    if times.has_duplicates:
        fault = f"has duplicate timestamps, first at {times[times.duplicated()][0]} ({_FOR_DUPLICATES}"
        if isinstance(times, pd.DatetimeIndex):
            fault += "; for transactions or a log, add freq= or --freq to resample them"
        return fault + ")"
    if code_clock is not None and (is_unread := np.isnan(code_clock.read(times)[1])).any():
        return f"has the timestamp {times[is_unread][0]}, which unlike the others is not in the calendar (correct it)"
    if span < np.inf:
        return (
            f"would spread {len(times):,} rows over a grid of {span:,.0f} points from {times[0]} to {times[-1]}, "
            f"past the limit of {MAX_EXPANSION} points a row (look for a mistyped timestamp)"
        )
    waits = pd.Series(np.diff(raw_ticks(times)))
    odd = int((waits != waits.mode()[0]).argmax())
    return f"has irregular spacing, as from {times[odd]} to {times[odd + 1]} ({_resampling(times)})"

"""Say why a series' timestamps make no grid, and what to do about it."""

import numpy as np
import pandas as pd

from skgacf._data.messages import say
from skgacf._data.time.clocks import Wall
from skgacf._data.time.conventions import Conventions
from skgacf._data.time.repairs import STRAY_SHARE, commonest
from skgacf._data.time.stamps import raw_ticks

MAX_EXPANSION = 100  # grid points a row
_FREQUENCIES = {"s": "1s", "min": "1min", "h": "1h", "D": "1D", "W": "7D"}  # with their lengths; then months


def _resampling(times: pd.Index) -> str:
    """Advice that names the shortest usual frequency of which most periods would have a row."""
    if not isinstance(times, pd.DatetimeIndex):
        return "resample it to a regular grid"
    distinct = times.unique()
    usual_wait = (distinct[1:] - distinct[:-1]).median()
    fitting = (name for name, length in _FREQUENCIES.items() if 1.1 * pd.Timedelta(length) >= usual_wait)
    freq = next(fitting, "MS")
    return say("resample it with {freq:{}} and {duplicates:mean}, or 'sum' for transactions", freq)


def _strays(times: pd.Index, wall: Wall | None) -> pd.Index:
    """The few timestamps, if any, that differ from the others in their place within a step, a day or a month."""
    ticks = raw_ticks(times) if wall is None else wall.read(times)[0]
    phases = [ticks % max(commonest(np.diff(ticks)), 1)]
    if wall is not None:
        dates = wall.spelling.read(times)
        months = dates.astype("M8[M]")
        phases += [dates - dates.astype("M8[D]"), dates - months, dates - (months + 1)]
    strays = [times[phase != commonest(phase)] for phase in phases]
    return next((few for few in strays if 0 < len(few) <= max(STRAY_SHARE * len(times), 1)), times[:0])


def describe_fault(times: pd.Index, span: float, conventions: Conventions) -> str:
    """``times`` are sorted, and ``span`` is the length of their grid: inf if they have none."""
    if times.hasnans:
        return "has a missing timestamp"
    if times.has_duplicates:
        advice = say("name the id columns with {id_col}, or merge the rows with {duplicates:mean}")
        if isinstance(times, pd.DatetimeIndex):
            advice += say("; for transactions or a log, add {freq} to resample them")
        return say("has duplicate timestamps, first at {} ({})", times[times.duplicated()][0], advice)
    code_clock = conventions.code_clock
    if code_clock is not None and (is_unread := np.isnan(code_clock.read(times)[1])).any():
        return f"has the timestamp {times[is_unread][0]}, which unlike the others is not in the calendar (correct it)"
    if span < np.inf:
        return (
            f"would spread {len(times):,} rows over a grid of {span:,.0f} points from {times[0]} to {times[-1]}, "
            f"past the limit of {MAX_EXPANSION} points a row (look for a mistyped timestamp)"
        )
    if len(strays := _strays(times, conventions.wall)):
        where = f"with {len(strays):,} timestamp(s) off the grid of the others, first {strays[0]}"
    else:
        shortest = np.diff(raw_ticks(times)).argmin()
        where = f"as from {times[shortest]} to {times[shortest + 1]}"
    return say("has irregular spacing, {} ({})", where, _resampling(times))

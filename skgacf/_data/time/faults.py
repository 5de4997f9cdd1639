"""Series whose timestamps make no grid: move those that narrowly miss it, or else say why and what to do."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.messages import say
from skgacf._data.ragged import offsets_of
from skgacf._data.status import warn
from skgacf._data.time.clocks import Wall, ticks_a_day
from skgacf._data.time.conventions import Conventions
from skgacf._data.time.stamps import from_ticks, raw_ticks

MAX_EXPANSION = 100  # grid points a row
_MAX_DRIFT = 0.01  # of a step
_MAX_STRAY = 0.25  # of a step, and under an hour
_STRAY_SHARE = 0.1  # of a series' rows
_FEWEST_ROWS = 8  # that show a grid beside a stray
_FREQUENCIES = {"s": "1s", "min": "1min", "h": "1h", "D": "1D", "W": "7D"}  # with their lengths; then months


def _moved(times: pd.Index, rows: np.ndarray, errors: np.ndarray) -> pd.Index:
    if not errors.any():
        return times
    ticks = raw_ticks(times).copy()
    ticks[rows] -= errors
    return from_ticks(ticks, times).rename(times.name)


def _distance_to_multiple(ticks: np.ndarray, unit: int) -> np.ndarray:
    return (ticks + unit // 2) % unit - unit // 2


def without_drift(times: pd.Index, rows: np.ndarray, counts: np.ndarray) -> pd.Index:
    """Round to the second the series whose times stray from it a little, as a spreadsheet's do.

    The series have ``counts`` of the ``rows`` each. If nothing changes, the result is ``times`` itself.
    """
    starts = offsets_of(counts)[:-1]
    ticks = np.where(times[rows].isna(), 0, raw_ticks(times)[rows])
    drift = _distance_to_multiple(ticks, ticks_a_day(times.unit) // 86_400)
    mean_step = (np.maximum.reduceat(ticks, starts) - np.minimum.reduceat(ticks, starts)) / np.maximum(counts - 1, 1)
    is_slight = np.maximum.reduceat(np.abs(drift), starts) <= _MAX_DRIFT * mean_step
    return _moved(times, rows, np.where(np.repeat(is_slight, counts), drift, 0))


def _commonest(numbers: np.ndarray) -> Any:
    distinct, counts = np.unique(numbers, return_counts=True)
    return distinct[counts.argmax()]


def _stray_errors(ticks: np.ndarray, day: int) -> np.ndarray | None:
    """How far each timestamp of a series is off the grid of the others; None unless a few are, and by little."""
    waits = np.diff(np.sort(ticks))
    if len(ticks) < _FEWEST_ROWS or not waits.all():
        return None
    usual_wait = _commonest(waits)
    unit = day if usual_wait % day == 0 else usual_wait  # months and business days are uneven in days
    errors = _distance_to_multiple(ticks - _commonest(ticks % unit), unit)
    are_few = 0 < np.count_nonzero(errors) <= max(_STRAY_SHARE * len(ticks), 1)
    are_close = np.abs(errors).max() <= min(_MAX_STRAY * unit, day // 24 - 1)
    stay_apart = len(np.unique(ticks - errors)) == len(ticks)
    return errors if are_few and are_close and stay_apart else None


def without_strays(times: pd.Index, rows: np.ndarray, counts: np.ndarray, wall: Wall | None) -> pd.Index:
    """Move the few timestamps of a series that are minutes off, with a warning. Otherwise as ``without_drift``."""
    own = times[rows]
    is_missing = own.isna()
    readings = [raw_ticks(own)] if wall is None else [raw_ticks(own), wall.read(own)[0]]
    errors = np.zeros(len(rows), np.int64)
    for start, count in zip(offsets_of(counts), counts, strict=False):
        series = slice(start, start + count)
        if is_missing[series].any():
            continue
        for ticks in readings:
            if (found := _stray_errors(ticks[series], ticks_a_day(times.unit))) is not None:
                errors[series] = found
                break
    repaired = _moved(times, rows, errors)
    if len(strays := rows[errors != 0]):
        warn(
            f"Timestamps that were slightly off their series' grid were moved onto it: {len(strays):,} in all, "
            f"such as {times[strays[0]]} to {repaired[strays[0]]}.",
            UserWarning,
        )
    return repaired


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
    phases = [ticks % max(_commonest(np.diff(ticks)), 1)]
    if wall is not None:
        dates = wall.spelling.read(times)
        months = dates.astype("M8[M]")
        phases += [dates - dates.astype("M8[D]"), dates - months, dates - (months + 1)]
    strays = [times[phase != _commonest(phase)] for phase in phases]
    return next((few for few in strays if 0 < len(few) <= max(_STRAY_SHARE * len(times), 1)), times[:0])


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

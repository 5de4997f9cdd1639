"""Move timestamps that narrowly miss their series' grid onto it. Only series that could not be placed come here."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.ragged import offsets_of
from skgacf._data.status import warn
from skgacf._data.time.clocks import Wall, ticks_a_day
from skgacf._data.time.stamps import from_ticks, raw_ticks

_MAX_DRIFT = 0.01  # of a step
_MAX_STRAY = 0.25  # of a step, and under an hour
STRAY_SHARE = 0.1  # of a series' rows
_FEWEST_ROWS = 8  # that show a grid beside a stray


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


def commonest(numbers: np.ndarray) -> Any:
    distinct, counts = np.unique(numbers, return_counts=True)
    return distinct[counts.argmax()]


def _stray_errors(ticks: np.ndarray, day: int) -> np.ndarray | None:
    """How far each timestamp of a series is off the grid of the others; None unless a few are, and by little."""
    waits = np.diff(np.sort(ticks))
    if len(ticks) < _FEWEST_ROWS or not waits.all():
        return None
    usual_wait = commonest(waits)
    unit = day if usual_wait % day == 0 else usual_wait  # months and business days are uneven in days
    errors = _distance_to_multiple(ticks - commonest(ticks % unit), unit)
    are_few = 0 < np.count_nonzero(errors) <= max(STRAY_SHARE * len(ticks), 1)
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

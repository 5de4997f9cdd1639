"""From a panel's timestamps to the dates of each series, past and coming."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._data.ragged import steps_of
from skgacf._sarima.terms.calendar.dates import Dates, dates_of, step_of, wall_seconds


def _seconds(times: pd.Index, lengths: np.ndarray) -> list[np.ndarray | None]:
    """Split timestamps by series. They are of one type, or else each series has its own."""
    ends = lengths.cumsum().tolist()
    parts = [slice(end - length, end) for end, length in zip(ends, lengths.tolist(), strict=True)]
    seconds = None if times.dtype == object else wall_seconds(times)
    if seconds is None:
        return [wall_seconds(times[part]) for part in parts]
    return [seconds[part] for part in parts]


def past_dates(panel: Panel, rows: np.ndarray) -> list[Dates | None]:
    """Of some series of a panel that follows the wall clock."""
    lengths = panel.offsets[rows + 1] - panel.offsets[rows]
    steps = steps_of(lengths)
    known: dict[bytes, Dates] = {}  # most series of a panel share their dates
    dates: list[Dates | None] = []
    for seconds in _seconds(panel.calendar.at(rows.repeat(lengths), steps), lengths):
        if seconds is None:
            dates.append(None)
            continue
        key = seconds.tobytes()
        if key not in known:
            known[key] = dates_of(seconds, step_of(seconds))
        dates.append(known[key])
    return dates


def coming_dates(times: pd.Index, horizon: int, past: Sequence[Dates | None]) -> list[Dates | None]:
    """Of the ``horizon`` timestamps of each series, given end to end."""
    dated = np.flatnonzero([earlier is not None for earlier in past])
    dates: list[Dates | None] = [None] * len(past)
    if not len(dated):
        return dates
    wanted = (dated[:, None] * horizon + np.arange(horizon)).ravel()
    known: dict[tuple[str, bytes], Dates] = {}
    for row, seconds in zip(dated.tolist(), _seconds(times[wanted], np.full(len(dated), horizon)), strict=True):
        earlier = past[row]
        assert earlier is not None
        if seconds is None:
            raise ValueError("The horizon runs past the last date that these timestamps can spell; shorten it.")
        key = (earlier.step, seconds.tobytes())
        if key not in known:
            known[key] = dates_of(seconds, earlier.step)
        dates[row] = known[key]
    return dates

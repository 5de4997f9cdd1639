"""From a panel's timestamps to the dates of each series, past and coming."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._data.ragged import steps_of
from skgacf._sarima.terms.calendar.dates import Dates, dates_of, step_of, wall_seconds


class _Stamps(NamedTuple):
    """One series' timestamps on the wall clock, and whether they are the starts of periods."""

    seconds: np.ndarray | None
    are_starts: bool


def _stamps(times: pd.Index) -> _Stamps:
    return _Stamps(wall_seconds(times), times.inferred_type == "period")


def _by_series(times: pd.Index, lengths: np.ndarray) -> list[_Stamps]:
    """Split timestamps by series. They are of one type, or else each series has its own."""
    ends = lengths.cumsum().tolist()
    parts = [slice(end - length, end) for end, length in zip(ends, lengths.tolist(), strict=True)]
    seconds, are_starts = (None, False) if times.dtype == object else _stamps(times)
    if seconds is None:
        return [_stamps(times[part]) for part in parts]
    return [_Stamps(seconds[part], are_starts) for part in parts]


def past_dates(panel: Panel, rows: np.ndarray) -> list[Dates | None]:
    """Of some series of a panel that follows the wall clock."""
    lengths = panel.offsets[rows + 1] - panel.offsets[rows]
    steps = steps_of(lengths)
    known: dict[tuple[bool, bytes], Dates] = {}  # most series of a panel share their dates
    dates: list[Dates | None] = []
    for seconds, are_starts in _by_series(panel.calendar.at(rows.repeat(lengths), steps), lengths):
        if seconds is None:
            dates.append(None)
            continue
        key = (are_starts, seconds.tobytes())
        if key not in known:
            known[key] = dates_of(seconds, step_of(seconds), are_starts)
        dates.append(known[key])
    return dates


def coming_dates(times: pd.Index, horizon: int, past: Sequence[Dates | None]) -> list[Dates | None]:
    """Of the ``horizon`` timestamps of each series, given end to end."""
    dated = np.flatnonzero([earlier is not None for earlier in past])
    dates: list[Dates | None] = [None] * len(past)
    if not len(dated):
        return dates
    wanted = (dated[:, None] * horizon + np.arange(horizon)).ravel()
    known: dict[tuple[str, bool, bytes], Dates] = {}
    stamps = _by_series(times[wanted], np.full(len(dated), horizon))
    for row, (seconds, are_starts) in zip(dated.tolist(), stamps, strict=True):
        earlier = past[row]
        assert earlier is not None
        if seconds is None:
            raise ValueError("The horizon runs past the last date that these timestamps can spell; shorten it.")
        key = (earlier.step, are_starts, seconds.tobytes())
        if key not in known:
            known[key] = dates_of(seconds, earlier.step, are_starts)
        dates[row] = known[key]
    return dates

"""Read from a panel's timestamps what the search and the forecast need."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel
from skgacf._data.ragged import steps_of
from skgacf._data.status import name_some
from skgacf._sarima.options import Options
from skgacf._sarima.search.prepared import Times
from skgacf._sarima.terms.calendar.dates import Dates, dates_of, step_of, wall_seconds


def _seconds(times: pd.Index, lengths: np.ndarray) -> list[np.ndarray | None]:
    """Split timestamps by series. They are of one type, or else each series has its own."""
    ends = lengths.cumsum().tolist()
    parts = [slice(end - length, end) for end, length in zip(ends, lengths.tolist(), strict=True)]
    seconds = None if times.dtype == object else wall_seconds(times)
    if seconds is None:
        return [wall_seconds(times[part]) for part in parts]
    return [seconds[part] for part in parts]


def _dates(panel: Panel, rows: np.ndarray) -> list[Dates | None]:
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


def times_of(panel: Panel, rows: np.ndarray, options: Options) -> Times:
    """For some series of a panel that follows the wall clock."""
    dates: list[Dates | None] = [None] * len(rows)
    if options.periods is not None and not options.needs_dates and not (options.calendar and panel.dates):
        return Times(np.zeros((len(rows), 1)), dates)
    first = int(rows.min())
    periods = panel.calendar.seasons(first, int(rows.max()) + 1)[rows - first]
    dated = np.flatnonzero(~np.isnan(periods[:, 0]))
    if options.calendar and len(dated):
        for k, own in zip(dated.tolist(), _dates(panel, rows[dated]), strict=True):
            dates[k] = own
    if options.needs_dates:
        is_undated = np.array([own is None for own in dates]) & (periods[:, 0] != 0)
        undated = rows[is_undated & (panel.offsets[rows + 1] - panel.offsets[rows] > 1)]
        if len(undated):
            raise ValueError(
                "calendar=True and holidays need the dates of each series, and these have none: "
                f"{name_some(undated, panel.index)}. Pass a frame with a time column, or Series indexed by dates."
            )
    return Times(periods, dates)


def coming_dates(times: pd.Index, horizon: int, past: Sequence[Dates | None]) -> list[Dates | None]:
    """Of the ``horizon`` timestamps of each series, given end to end."""
    dated = np.flatnonzero([own is not None for own in past])
    dates: list[Dates | None] = [None] * len(past)
    if not len(dated):
        return dates
    wanted = (dated[:, None] * horizon + np.arange(horizon)).ravel()
    known: dict[tuple[str, bytes], Dates] = {}
    for row, seconds in zip(dated.tolist(), _seconds(times[wanted], np.full(len(dated), horizon)), strict=True):
        own = past[row]
        assert own is not None
        if seconds is None:
            raise ValueError("The horizon runs past the last date that these timestamps can spell; shorten it.")
        key = (own.step, seconds.tobytes())
        if key not in known:
            known[key] = dates_of(seconds, own.step)
        dates[row] = known[key]
    return dates

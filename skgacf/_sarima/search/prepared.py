"""A chunk of series, with all that is settled about each before any search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._data.panel import Chunk, Panel
from skgacf._data.status import name_some
from skgacf._run.sample import take
from skgacf._sarima.options import Options
from skgacf._sarima.search.layout import Layout
from skgacf._sarima.search.plans import plans_of
from skgacf._sarima.search.traits import settle_values
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import Family, effects_in
from skgacf._sarima.terms.calendar.propose import propose_effects
from skgacf._sarima.terms.calendar.timestamps import past_dates
from skgacf._sarima.terms.closures import Closure


class Prepared(NamedTuple):
    """``chunk`` is the ``given`` one with gaps in place of what is not modelled. The later fields are by series."""

    options: Options
    given: Chunk
    chunk: Chunk
    n_effects: int  # the calendar's columns in the series that has the most
    traits: np.ndarray
    plans: np.ndarray  # without seasons
    status: np.ndarray  # as far as the values alone tell
    periods: np.ndarray  # [series, k]: the natural seasons, as ``Calendar.seasons`` gives them
    dates: Sequence[Dates | None]  # None where there are none, or the calendar is not wanted
    effects: Sequence[tuple[Family, ...]]  # those that are worth a try
    closures: dict[int, tuple[Closure, ...]]  # of the series that have any

    def layout(self, plans: np.ndarray) -> Layout:
        """Of the regressions under these plans."""
        n_regressors = 0 if self.chunk.regressors is None else self.chunk.regressors.shape[1]
        return Layout(n_regressors, self.n_effects, plans["harmonics"])

    def periods_of(self, row: int) -> tuple[float, ...]:
        """Those that the user named, or else the series' natural ones."""
        if self.options.periods is not None:
            return self.options.periods
        return tuple(period for period in self.periods[row].tolist() if period > 0)

    @property
    def suits_transforms(self) -> np.ndarray:
        """By series. Where no shift can be named, even padding rules logs out: users take them of every value."""
        if self.options.scales.may_shift:
            return self.plans["lowest"] >= 0
        return self.traits["lowest"] > 0


def _seasons_and_dates(panel: Panel, rows: np.ndarray, options: Options) -> tuple[np.ndarray, list[Dates | None]]:
    dates: list[Dates | None] = [None] * len(rows)
    if options.periods is not None and not options.needs_dates and not (options.calendar and panel.dates):
        return np.zeros((len(rows), 1)), dates
    first = int(rows.min())
    periods = panel.calendar.seasons(first, int(rows.max()) + 1)[rows - first]
    dated = np.flatnonzero(~np.isnan(periods[:, 0]))
    if options.calendar and len(dated):
        for k, series_dates in zip(dated.tolist(), past_dates(panel, rows[dated]), strict=True):
            dates[k] = series_dates
    if options.needs_dates:
        is_undated = np.array([series_dates is None for series_dates in dates]) & (periods[:, 0] != 0)
        undated = rows[is_undated & (panel.offsets[rows + 1] - panel.offsets[rows] > 1)]
        if len(undated):
            raise ValueError(
                "calendar=True and holidays need the dates of each series, and these have none: "
                f"{name_some(undated, panel.index)}. Pass a frame with a time column, or Series indexed by dates."
            )
    return periods, dates


def prepare(
    panel: Panel, rows: np.ndarray, options: Options, effects: Sequence[tuple[Family, ...]] | None = None
) -> Prepared:
    """Some series of a panel that follows the wall clock. Calendar ``effects`` are proposed unless they are given."""
    is_contiguous = (rows[1:] == rows[:-1] + 1).all()
    given = panel.chunk(int(rows[0]), int(rows[-1]) + 1) if is_contiguous else take(panel, rows).chunk(0, len(rows))
    periods, dates = _seasons_and_dates(panel, rows, options)
    chunk, traits, closures = settle_values(given, options, periods, dates)
    if effects is None:
        effects = [
            () if series_dates is None else propose_effects(chunk.values[start:stop], series_dates, options.holidays)
            for series_dates, start, stop in zip(dates, chunk.offsets[:-1], chunk.offsets[1:], strict=True)
        ]
    n_effects = max(len(effects_in(families)) for families in set(effects))
    plans, status = plans_of(chunk, traits["shift"])
    return Prepared(options, given, chunk, n_effects, traits, plans, status, periods, dates, effects, closures)

"""A rough look at which days stand out. It spares the likelihood from trying every date of the year."""

import numpy as np

from skgacf._sarima.terms.calendar.dates import HOURS, WEEKS, Dates, weekdays
from skgacf._sarima.terms.calendar.holidays import Holidays

_WINDOW_OF_DAYS, _WINDOW_OF_WEEKS = 21, 7  # of the moving median that stands for the level
_LEAST_QUIET = 0.1  # share of the steps: with fewer outside the user's events, all of them tell the level
_CLIP = 4.0  # standard deviations: one huge value must not outweigh many days that agree


def _bridged(values: np.ndarray) -> np.ndarray:
    known = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), known, values[known])


def _daily_means(values: np.ndarray, dates: Dates) -> tuple[np.ndarray, Dates]:
    """Of the deviations from each hour's usual value, so that an incomplete day does not stand out."""
    known = ~np.isnan(values)
    hours = dates.hours[known].astype(np.int64)
    usual = np.bincount(hours, values[known]) / np.maximum(np.bincount(hours), 1)
    days, places = np.unique(dates.first[known], return_inverse=True)
    means = np.bincount(places, values[known] - usual[hours]) / np.bincount(places)
    return means, Dates(HOURS, days, days, np.zeros(len(days)))


def _quiet_steps(dates: Dates, holidays: Holidays | None) -> np.ndarray:
    """Those outside the user's events. A moving median would follow a long event, and so hide it."""
    steps = np.arange(len(dates.first))
    if holidays is None or not holidays.events:
        return steps
    first = int(dates.first[0])
    n_before = np.append(0, holidays.is_in_a_window(first, int(dates.last[-1])).cumsum())
    quiet = steps[n_before[dates.last - first + 1] == n_before[dates.first - first]]
    return quiet if len(quiet) >= max(_LEAST_QUIET * len(steps), _WINDOW_OF_WEEKS) else steps


def _level(values: np.ndarray, step: str, quiet: np.ndarray) -> np.ndarray:
    """The moving median of the ``quiet`` steps, joined by straight lines."""
    from scipy.ndimage import median_filter  # slow to import, and monthly series never come here

    bridged = _bridged(values)[quiet]
    if step == WEEKS:
        # The median leaves the value itself out, or half of a smooth series would deviate by exactly 0.
        neighbours = np.arange(_WINDOW_OF_WEEKS) != _WINDOW_OF_WEEKS // 2
        upper = median_filter(bridged, footprint=neighbours, mode="mirror")
        lower = -median_filter(-bridged, footprint=neighbours, mode="mirror")
        medians = (upper + lower) / 2
    else:
        medians = median_filter(bridged, _WINDOW_OF_DAYS, mode="mirror")
    return np.interp(np.arange(len(values)), quiet, medians)


def _without_level_and_week(values: np.ndarray, dates: Dates, quiet: np.ndarray) -> np.ndarray:
    deviations = values - _level(values, dates.step, quiet)
    if dates.step == WEEKS:
        return deviations
    adjusted = values.copy()
    weekday = weekdays(dates.first)
    for day in np.unique(weekday[~np.isnan(values)]):
        adjusted[weekday == day] -= np.nanmedian(deviations[weekday == day])
    return adjusted - _level(adjusted, dates.step, quiet)


class Screen:
    """The observed days or weeks of a series, and how far each lies from its surroundings, in standard deviations."""

    def __init__(self, values: np.ndarray, dates: Dates, holidays: Holidays | None) -> None:
        values = values / np.nanmax(np.abs(values))
        if np.nanmin(values) >= 0:
            values = np.log(values + 0.1 * np.nanmean(values))
        if dates.step == HOURS:
            values, dates = _daily_means(values, dates)
        quiet = _quiet_steps(dates, holidays)
        deviations = _without_level_and_week(values, dates, quiet)
        known = ~np.isnan(deviations)
        telling = quiet[known[quiet]]
        sizes = np.abs(deviations[telling if len(telling) else known])
        spread = max(1.48 * np.median(sizes), sizes.mean(), 1e-12)
        self.deviations = deviations[known] / spread
        self.dates = Dates(dates.step, dates.first[known], dates.last[known], dates.hours[known])

    @property
    def clipped(self) -> np.ndarray:
        """The deviations, with the largest cut back."""
        return self.deviations.clip(-_CLIP, _CLIP)

    def evidence(self, steps: np.ndarray) -> float:
        """About what one effect on these steps would take off -2 log L."""
        return float(self.deviations[steps].sum() ** 2 / max(len(steps), 1))

    def explain(self, steps: np.ndarray) -> None:
        """Take the common effect of these steps out."""
        if len(steps):
            self.deviations[steps] -= self.deviations[steps].mean()

    def explain_column(self, column: np.ndarray) -> None:
        """Take out an effect that differs in size from step to step."""
        self.deviations -= column * (column * self.deviations).sum() / (column**2).sum()

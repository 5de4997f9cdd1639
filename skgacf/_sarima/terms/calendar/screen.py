"""A rough look at which days stand out. It spares the likelihood from trying every date of the year."""

import numpy as np

from skgacf._sarima.terms.calendar.dates import HOURS, WEEKS, Dates, weekdays

_WINDOW_OF_DAYS, _WINDOW_OF_WEEKS = 21, 7  # of the moving median that stands for the level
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


def _without_level_and_week(values: np.ndarray, dates: Dates) -> np.ndarray:
    from scipy.ndimage import median_filter  # slow to import, and monthly series never come here

    if dates.step == WEEKS:
        # The median leaves the value itself out, or half of a smooth series would deviate by exactly 0.
        neighbours = np.arange(_WINDOW_OF_WEEKS) != _WINDOW_OF_WEEKS // 2
        bridged = _bridged(values)
        upper = median_filter(bridged, footprint=neighbours, mode="mirror")
        lower = -median_filter(-bridged, footprint=neighbours, mode="mirror")
        return values - (upper + lower) / 2
    deviations = values - median_filter(_bridged(values), _WINDOW_OF_DAYS, mode="mirror")
    adjusted = values.copy()
    weekday = weekdays(dates.first)
    for day in np.unique(weekday[~np.isnan(values)]):
        adjusted[weekday == day] -= np.nanmedian(deviations[weekday == day])
    return adjusted - median_filter(_bridged(adjusted), _WINDOW_OF_DAYS, mode="mirror")


class Screen:
    """The observed days or weeks of a series, and how far each lies from its surroundings, in standard deviations."""

    def __init__(self, values: np.ndarray, dates: Dates) -> None:
        values = values / np.nanmax(np.abs(values))
        if np.nanmin(values) >= 0:
            values = np.log(values + 0.1 * np.nanmean(values))
        if dates.step == HOURS:
            values, dates = _daily_means(values, dates)
        deviations = _without_level_and_week(values, dates)
        known = ~np.isnan(deviations)
        sizes = np.abs(deviations[known])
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

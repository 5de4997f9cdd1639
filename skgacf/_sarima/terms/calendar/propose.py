"""Which calendar effects a series' regression may choose from."""

import numpy as np

from skgacf._kernels.prepare.standardize import MIN_LENGTH
from skgacf._sarima.terms.calendar.daily import holiday_effects
from skgacf._sarima.terms.calendar.dates import MONTHS, OTHER, QUARTERS, Dates
from skgacf._sarima.terms.calendar.effects import Family
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.calendar.monthly import monthly_effects
from skgacf._sarima.terms.calendar.recurring import recurring_effects
from skgacf._sarima.terms.calendar.screen import Screen
from skgacf._sarima.terms.zeros import SPARSE

_FEWEST_DAYS = 14  # a shorter record cannot tell a holiday from its weekday


def propose_effects(values: np.ndarray, dates: Dates, holidays: Holidays | None) -> tuple[Family, ...]:
    """For one series."""
    known = np.flatnonzero(~np.isnan(values))
    if dates.step == OTHER or len(known) < MIN_LENGTH:
        return ()
    observed = slice(known[0], known[-1] + 1)
    values, dates = values[observed], dates.part(observed)
    if dates.step in (MONTHS, QUARTERS):
        is_sparse = np.mean(values == 0) > SPARSE  # a few chance demands would fit any column
        return () if is_sparse and holidays is None else tuple(monthly_effects(dates, holidays))
    varies = -np.inf < np.nanmin(values) < np.nanmax(values) < np.inf
    if not varies or dates.last[-1] - dates.first[0] < _FEWEST_DAYS:
        return ()
    screen = Screen(values, dates, holidays)
    named = [] if holidays is None else holiday_effects(screen, holidays)
    return (*named, *recurring_effects(screen, holidays))

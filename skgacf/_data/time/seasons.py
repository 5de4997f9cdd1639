"""The seasonal periods that a series' frequency implies."""

import numpy as np

from skgacf._data.time.clocks import WEEKS_A_YEAR, cycles_of_time
from skgacf._data.time.closed import OpenSlots
from skgacf._data.time.frequencies import Frequencies

MINUTE, HOUR, DAY, WEEK, YEAR = range(5)  # the columns of a table of cycles
_FEWEST_STEPS = np.array([12, 12, 2, 2, 2])  # that make a season of each
_MAX_PERIODS = 3


def cycles_of_frequencies(frequencies: Frequencies, lines: np.ndarray) -> np.ndarray:
    """The steps in each cycle, a row a line; NaN if the timestamps are no dates."""
    cycles = np.empty((len(lines), len(_FEWEST_STEPS)))
    for number in np.unique(frequencies.clock[lines]):
        own = frequencies.clock[lines] == number
        cycles[own] = frequencies.clocks[number].cycles(frequencies.stride[lines[own]], frequencies.anchors(lines[own]))
    return cycles


def cycles_of_open_slots(slots: OpenSlots, unit: str) -> np.ndarray:
    """The same for series with closed time, whose days and weeks count only the open slots."""
    cycles = cycles_of_time(slots.step, unit)
    for cycle in (MINUTE, HOUR):
        repeats_in_a_day = (slots.a_day % cycles[:, cycle] == 0) & (slots.a_day > cycles[:, cycle])
        cycles[~repeats_in_a_day, cycle] = 0
    a_week = np.diff(slots.offsets)
    cycles[:, DAY] = slots.a_day
    cycles[:, WEEK] = np.where(a_week == slots.a_day, 0, a_week)
    cycles[:, YEAR] = a_week * WEEKS_A_YEAR
    return cycles


def shortest_periods(cycles: np.ndarray) -> np.ndarray:
    """The three shortest cycles that are long enough to be seasons, padded with 0. A row of NaN stays NaN."""
    cycles = cycles.round(4)
    periods = np.sort(np.where(cycles >= _FEWEST_STEPS, cycles, np.inf), axis=1)[:, :_MAX_PERIODS]
    periods[np.isinf(periods)] = 0
    periods[np.isnan(cycles[:, 0])] = np.nan
    return periods

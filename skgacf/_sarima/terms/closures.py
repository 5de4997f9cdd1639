"""Zeros that recur: a place in the season, a date or a holiday on which nothing is sold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._sarima.terms.calendar.dates import DAYS, HOURS, WEEKS, Dates
from skgacf._sarima.terms.calendar.days import RULES, labels
from skgacf._sarima.terms.calendar.effects import ANY_HOLIDAY, HOLIDAY, Effect, column_of
from skgacf._sarima.terms.calendar.holidays import Holidays

_FALSE_ALARMS = 0.02  # the most that a rule may expect by chance
_FEWEST_SIGHTINGS, _FEWEST_AFTER_OPENING = 2, 3  # the second is for a place in the season that used to be open
_LONGEST_HOLIDAY = 2  # a run of zeros is one holiday's if it is at most this many times as long
_DOUBT = 0.25  # what was closed the last k times is open the next with this chance over k²

Recurrence = int | str | Effect  # a period, one of the calendar's ``RULES``, or a holiday


class Closure(NamedTuple):
    """By label of a recurrence, the chance that such a step is closed."""

    recurrence: Recurrence
    chances: np.ndarray


class Closures(NamedTuple):
    """What was found in one series. The masks are by step."""

    rules: tuple[Closure, ...]
    is_closed: np.ndarray
    is_seasonal: np.ndarray  # at a place in the season that has never been open, which a model can follow


def _n_labels(recurrence: Recurrence) -> int:
    if isinstance(recurrence, Effect):
        return 1
    return RULES[recurrence].n_labels if isinstance(recurrence, str) else recurrence


def _labels(recurrence: Recurrence, steps: np.ndarray, dates: Dates | None, holidays: Holidays | None) -> np.ndarray:
    """``[step, k]``: a week has the labels of its seven days. -1 is none."""
    if isinstance(recurrence, int):
        return steps[:, None] % recurrence
    assert dates is not None
    if isinstance(recurrence, Effect):
        return np.where(column_of(recurrence, dates, holidays) > 0, 0, -1)[:, None]
    days = dates.first[:, None]
    if dates.step == WEEKS:
        days = days + (3 if recurrence == "week of year" else np.arange(7))
    first = int(days.min())
    return labels(recurrence, first, int(days.max()))[days - first]


def _recurrences(periods: Sequence[int], dates: Dates | None, holidays: Holidays | None) -> list[Recurrence]:
    """Of two that explain as many zeros, the earlier is taken."""
    if dates is None or dates.step not in (HOURS, DAYS, WEEKS):
        return list(periods)
    named = []
    if holidays is not None:
        named.append(Effect(ANY_HOLIDAY, ANY_HOLIDAY))
        named += [Effect(name, HOLIDAY, name) for name in holidays.days(int(dates.first[0]), int(dates.last[-1]))]
    return [*named, *sorted(RULES, key=lambda rule: rule != "week of year"), *periods]


class _Sighted(NamedTuple):
    """What one recurrence explains."""

    closure: Closure
    steps: np.ndarray
    seasonal_steps: np.ndarray


def _sighted(recurrence: Recurrence, by_step: np.ndarray, values: np.ndarray, runs: np.ndarray) -> _Sighted:
    """The labels that have been closed in so many runs of zeros since they were last open that it is no accident."""
    n_labels = _n_labels(recurrence)
    steps, places = np.nonzero((by_step >= 0) & ~np.isnan(values)[:, None])
    numbers = by_step[steps, places]
    is_open = values[steps] != 0
    last_open = np.full(n_labels, -1)
    np.maximum.at(last_open, numbers[is_open], steps[is_open])
    is_since = steps > last_open[numbers]
    steps, numbers = steps[is_since], numbers[is_since]

    run_lengths = np.bincount(runs[values == 0])
    sighted_labels, sighted_runs = np.divmod(np.unique(numbers * len(values) + runs[steps]), len(values))
    n_sightings = np.bincount(sighted_labels, minlength=n_labels)
    n_in_runs = np.bincount(sighted_labels, run_lengths[sighted_runs], n_labels)
    mean_lengths = np.maximum(n_in_runs / np.maximum(n_sightings, 1), 1)
    zero_shares = (run_lengths.sum() - n_in_runs + mean_lengths) / np.count_nonzero(~np.isnan(values))
    # The labels that lie in one run stand or fall together.
    false_alarms = np.maximum(n_labels / mean_lengths, 1) * zero_shares**n_sightings
    fewest = np.full(n_labels, _FEWEST_SIGHTINGS)
    if isinstance(recurrence, int):
        fewest[last_open >= 0] = _FEWEST_AFTER_OPENING
    recurs = (n_sightings >= fewest) & (false_alarms < _FALSE_ALARMS)
    if isinstance(recurrence, Effect) and recurrence.kind == HOLIDAY:  # it has a name, so once is enough
        recurs |= (n_sightings > 0) & (n_in_runs <= _LONGEST_HOLIDAY * len(steps))
    chances = np.where(recurs, 1 - _DOUBT / np.maximum(n_sightings, _FEWEST_SIGHTINGS) ** 2, 0.0)
    is_seasonal = recurs & (last_open < 0) & isinstance(recurrence, int)
    return _Sighted(Closure(recurrence, chances), np.unique(steps[recurs[numbers]]), steps[is_seasonal[numbers]])


def find_closures(
    values: np.ndarray, periods: Sequence[int], dates: Dates | None, holidays: Holidays | None
) -> Closures:
    """In a series that is otherwise never near zero. The recurrence that explains the most zeros goes first."""
    left = values.copy()
    runs = np.cumsum(values > 0)
    steps = np.arange(len(values))
    waiting = {each: _labels(each, steps, dates, holidays) for each in _recurrences(periods, dates, holidays)}
    rules = []
    is_closed, is_seasonal = np.zeros((2, len(values)), bool)
    while waiting and (left == 0).any():
        tries = [_sighted(recurrence, by_step, left, runs) for recurrence, by_step in waiting.items()]
        best = max(tries, key=lambda sighted: len(sighted.steps))
        if not len(best.steps):
            break
        del waiting[best.closure.recurrence]
        rules.append(best.closure)
        is_closed[best.steps] = True
        is_seasonal[best.seasonal_steps] = True
        left[best.steps] = np.nan
    return Closures(tuple(rules), is_closed, is_seasonal)


def chances_of_closure(
    rules: Sequence[Closure], steps: np.ndarray, dates: Dates | None, holidays: Holidays | None
) -> np.ndarray:
    """At some steps, counted from the series' first row, and their dates."""
    chances = np.zeros(len(steps))
    for closure in rules:
        by_step = _labels(closure.recurrence, steps, dates, holidays)
        chances = np.maximum(chances, np.where(by_step >= 0, closure.chances[by_step], 0.0).max(axis=1))
    return chances

"""The effects of a user's event that lasts many days: its whole window, and the stretches of it that differ."""

import numpy as np

from skgacf._sarima.terms.calendar.effects import STRETCH, Effect, Family, summed_by_step
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.calendar.screen import Screen

_MOST_STRETCHES = 24
_LEAST_EVIDENCE = 7.0  # beyond the surcharge


def stretch(name: str, start: int, end: int) -> Effect:
    """One effect on each day from ``start`` days after an event to ``end`` days after it."""
    return Effect(f"{name}[{start}..{end}]", STRETCH, name, (start, end))


def stretch_effects(screen: Screen, name: str, holidays: Holidays) -> list[Family]:
    """Forward selection among all stretches, from the whole window on. Each is taken out of the screen."""
    event, dates = holidays.events[name], screen.dates
    lower, upper = event.reach
    first, last = int(dates.first[0]), int(dates.last[-1])
    by_lag = [summed_by_step(event.counts(lag, lag, first, last), dates) for lag in range(lower, upper + 1)]
    # The column of a stretch is the difference between two of these running sums.
    sums = np.cumsum([np.zeros(len(dates.first)), *by_lag], axis=0)
    if not sums[-1].any():
        return []
    families: list[Family] = []
    start, stop = 0, len(by_lag)
    surcharge = 0.0  # the user named the whole window
    while len(families) < _MOST_STRETCHES:
        families.append(Family.of(stretch(name, lower + start, lower + stop - 1), surcharge))
        column = sums[stop] - sums[start]
        screen.explain_column(column)
        sums -= np.outer(np.einsum("lt,t->l", sums, column), column / (column**2).sum())
        products = np.einsum("lt,t->l", sums, screen.deviations)
        gram = np.einsum("lt,mt->lm", sums, sums)
        squares = gram.diagonal()[:, None] + gram.diagonal() - 2 * gram
        evidence = np.triu((products[:, None] - products) ** 2 / np.where(squares > 1e-6, squares, np.inf))
        start, stop = divmod(int(evidence.argmax()), len(evidence))
        surcharge = 2 * float(np.log(len(by_lag)))
        if evidence[start, stop] < _LEAST_EVIDENCE + surcharge:
            break
    return families

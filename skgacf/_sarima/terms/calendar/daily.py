"""The effects of holidays in daily, weekly and hourly data.

All holidays share some effects, so a history that has seen each only once still tells about the next. A holiday gets
a column of its own where it evidently differs from the others.
"""

import numpy as np

from skgacf._sarima.terms.calendar.dates import HOURS, WEEKS
from skgacf._sarima.terms.calendar.effects import (
    ALL_DAYS,
    ANY_HOLIDAY,
    AT_WEEKENDS,
    HOLIDAY,
    ON_WEEKDAYS,
    WEEKEND,
    Effect,
    Family,
    column_of,
)
from skgacf._sarima.terms.calendar.holidays import Event, Holidays, is_weekend
from skgacf._sarima.terms.calendar.screen import Screen
from skgacf._sarima.terms.calendar.stretches import stretch_effects

_SHARED = (
    Effect("holiday", ANY_HOLIDAY, on=ON_WEEKDAYS),
    Effect("holiday at a weekend", ANY_HOLIDAY, on=AT_WEEKENDS),
    Effect("day before a holiday", ANY_HOLIDAY, window=(-1, -1)),
    Effect("day after a holiday", ANY_HOLIDAY, window=(1, 1)),
)
_HOURS_A_BLOCK = 3  # a holiday changes the shape of its day: there is no rush hour
_BY_TIME_OF_DAY = tuple(
    Effect(f"holiday from {hour}h", ANY_HOLIDAY, on=ON_WEEKDAYS, hours=(hour, hour + _HOURS_A_BLOCK))
    for hour in range(0, 24, _HOURS_A_BLOCK)
)
_FEWEST_SHARING = 3  # a user's events may have nothing in common, so a few of them share no effects
_MOST_NAMED = 24
_MOST_SINGLE_DAYS = 7  # in a window whose days each get an effect of their own
_LEAST_EVIDENCE = 7.0
_SURCHARGE = 2.0


def _shared_effects(screen: Screen, holidays: Holidays) -> list[Family]:
    step = screen.dates.step
    families = []
    for effect in _SHARED[:1] if step == WEEKS else _SHARED:
        steps = np.flatnonzero(column_of(effect, screen.dates, holidays))
        if not len(steps):
            continue
        screen.explain(steps)
        if step == HOURS and effect is _SHARED[0]:
            families.append(Family(((effect,), _BY_TIME_OF_DAY), 0.0))
        else:
            families.append(Family.of(effect, 0.0))
    return families


def _moved_weekend(screen: Screen, holidays: Holidays) -> list[Family]:
    """The season cannot follow a weekend that moves."""
    weekends = is_weekend(int(screen.dates.first[0]), int(screen.dates.last[-1]), holidays)
    if screen.dates.step == WEEKS or np.array_equal(weekends[7:], weekends[:-7]):
        return []
    return [Family.of(Effect("weekend", WEEKEND), 0.0)]


def _needs_stretches(event: Event, step: str) -> bool:
    """Whether its window is too long to be taken day by day, or differs from one time to the next."""
    lower, upper = event.reach
    most_days = 1 if step == WEEKS else _MOST_SINGLE_DAYS
    return bool(upper - lower + 1 > most_days or np.ptp(event.lower) or np.ptp(event.upper))


def _variants(name: str, step: str, holidays: Holidays) -> list[Effect]:
    """A holiday and the days around it, on any day or on weekdays alone; or its week and those around it."""
    if step == WEEKS:
        return [Effect(name + (f"{lag:+d}" if lag else ""), HOLIDAY, name, (lag, lag)) for lag in (0, -7, 7)]
    variants = []
    event = holidays.events.get(name)
    lower, upper = (0, 0) if event is None or _needs_stretches(event, step) else event.reach
    for lag in sorted(range(min(lower, -1), max(upper, 1) + 1), key=abs):
        text = name + (f"{lag:+d}" if lag else "")
        variants.append(Effect(text, HOLIDAY, name, (lag, lag), ALL_DAYS))
        variants.append(Effect(f"{text} on a weekday", HOLIDAY, name, (lag, lag), ON_WEEKDAYS))
    return variants


def _standing_out(screen: Screen, steps: dict[Effect, np.ndarray]) -> list[Family]:
    """The effects with the most evidence on their ``steps``, one at a time."""
    families: list[Family] = []
    if not steps:
        return families
    effects = list(steps)
    counts = np.array([len(steps[effect]) for effect in effects])
    owners = np.arange(len(effects)).repeat(counts)
    all_steps = np.concatenate(list(steps.values()))
    is_taken = np.zeros(len(effects), bool)
    for _ in range(_MOST_NAMED):
        evidence = np.bincount(owners, screen.deviations[all_steps], len(effects)) ** 2 / np.maximum(counts, 1)
        evidence[is_taken] = 0.0
        best = evidence.argmax()
        if evidence[best] < _LEAST_EVIDENCE:
            break
        is_taken[best] = True
        screen.explain(steps[effects[best]])
        families.append(Family.of(effects[best], _SURCHARGE))
    return families


def holiday_effects(screen: Screen, holidays: Holidays) -> list[Family]:
    """Each effect that is proposed is taken out of the screen."""
    dates = screen.dates
    first, last = int(dates.first[0]), int(dates.last[-1])
    names = [name for name, days in holidays.days(first, last).items() if ((days >= first) & (days <= last)).any()]
    is_shared = holidays.code is not None or len(names) >= _FEWEST_SHARING
    families = _moved_weekend(screen, holidays)
    for name, event in holidays.events.items():
        if _needs_stretches(event, dates.step):
            families += stretch_effects(screen, name, holidays)
    if is_shared:
        families += _shared_effects(screen, holidays)
    effects = [effect for name in names for effect in _variants(name, dates.step, holidays)]
    steps = {effect: np.flatnonzero(column_of(effect, dates, holidays)) for effect in effects}
    if not is_shared:  # the user named these few, so the likelihood sees them whatever the screen says
        for effect in effects:
            if effect.window == (0, 0) and effect.on == ALL_DAYS:
                screen.explain(steps.pop(effect))
                families.append(Family.of(effect, 0.0))
    return families + _standing_out(screen, steps)

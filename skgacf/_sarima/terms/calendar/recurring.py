"""Dates that recur in daily, weekly and hourly data, such as the first of the month, found without a country."""

import numpy as np

from skgacf._sarima.terms.calendar.dates import WEEKS
from skgacf._sarima.terms.calendar.days import RULES, labels
from skgacf._sarima.terms.calendar.effects import ON_WEEKDAYS, Effect, Family, column_of
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.calendar.screen import Screen

_WEEKLY_RULES = ("day of month", "month end", "date", "Easter", "weekday of month")
_MOST_EFFECTS, _MOST_TRIES = 20, 40
_LEAST_EVIDENCE = 6.0  # beyond the surcharge
_LEAST_REPEAT = 2.5  # standard errors: the effect that must remain without its strongest sighting
_LEAST_SHARE = 0.4  # and the share of its size


def _surcharge(rule: str) -> float:
    """The best of k labels gains about 2 log k by chance."""
    return 2 * float(np.log(RULES[rule].n_labels))


def _recurs(deviations: np.ndarray, steps: np.ndarray) -> bool:
    """Whether an effect shows in more than one sighting. Neighbouring steps are one sighting."""
    sighting = np.append(0, np.cumsum(np.diff(steps) > 1))
    sums = np.bincount(sighting, deviations[steps]) * np.sign(deviations[steps].sum())
    counts = np.bincount(sighting)
    if len(sums) < 2:
        return False
    strongest = sums.argmax()
    rest, n_rest = sums.sum() - sums[strongest], len(steps) - counts[strongest]
    return bool(rest > _LEAST_REPEAT * np.sqrt(n_rest) and rest / n_rest > _LEAST_SHARE * sums.sum() / len(steps))


def _middle_of_ties(scores: np.ndarray) -> int:
    """In weekly data several neighbouring dates have always shared a week. The middle one is the safest guess."""
    first = last = int(scores.argmax())
    while last + 1 < len(scores) and scores[last + 1] >= scores[first] - 1e-9:
        last += 1
    return (first + last) // 2


class _Candidates:
    """Every label of every rule, with the steps on which it falls."""

    def __init__(self, screen: Screen) -> None:
        dates = screen.dates
        rules = _WEEKLY_RULES if dates.step == WEEKS else tuple(RULES)
        first, last = int(dates.first[0]), int(dates.last[-1])
        days = dates.first[:, None] + np.arange(7 if dates.step == WEEKS else 1)  # [step, day]
        steps = np.broadcast_to(np.arange(len(days))[:, None], days.shape)
        self.rules = [(rule, label) for rule in rules for label in range(RULES[rule].n_labels)]
        numbers, owners = [], []
        offset = 0
        for rule in rules:
            by_day = labels(rule, first, last)[days - first]
            numbers.append(by_day[by_day >= 0] + offset)
            owners.append(steps[by_day >= 0])
            offset += RULES[rule].n_labels
        self.numbers, self.steps = np.concatenate(numbers), np.concatenate(owners)
        self.counts = np.bincount(self.numbers, minlength=offset)
        self.hurdles = np.concatenate([np.full(RULES[rule].n_labels, _surcharge(rule)) for rule in rules])
        self.hurdles[self.counts < 2] = np.inf

    def scores(self, screen: Screen) -> np.ndarray:
        """The evidence for each, less its surcharge. Clipping would tie all strong effects, so the rest breaks ties."""
        size = len(self.counts)
        clipped = np.bincount(self.numbers, screen.clipped[self.steps], size)
        whole = np.bincount(self.numbers, screen.deviations[self.steps], size)
        return np.abs(clipped * whole) / np.maximum(self.counts, 1) - self.hurdles


def recurring_effects(screen: Screen, holidays: Holidays | None) -> list[Family]:
    """The labels that stand out, strongest first. Each is taken out of the screen before the next is sought."""
    candidates = _Candidates(screen)
    families: list[Family] = []
    scores = candidates.scores(screen)
    for _ in range(_MOST_TRIES):
        number = _middle_of_ties(scores)
        if scores[number] < _LEAST_EVIDENCE or len(families) == _MOST_EFFECTS:
            break
        candidates.hurdles[number] = np.inf
        scores[number] = -np.inf
        rule, label = candidates.rules[number]
        effect = Effect(RULES[rule].name(label), rule, label)
        steps = candidates.steps[candidates.numbers == number]
        if not _recurs(screen.deviations, steps):
            continue
        if screen.dates.step != WEEKS:
            narrower = effect._replace(name=f"{effect.name} on a weekday", on=ON_WEEKDAYS)
            fewer = np.flatnonzero(column_of(narrower, screen.dates, holidays))
            if screen.evidence(fewer) > screen.evidence(steps) + _LEAST_EVIDENCE and _recurs(screen.deviations, fewer):
                effect, steps = narrower, fewer
        screen.explain(steps)
        scores = candidates.scores(screen)
        families.append(Family.of(effect, _surcharge(rule)))
    return families

"""Find the slots of the day or week in which a series has no rows: nights, weekends, a lunch break."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from skgacf._data.ragged import offsets_of, owners_of, rows_of
from skgacf._data.time.clocks import DAY, HOUR, MINUTE, WEEK, WEEKS_A_YEAR, YEAR, cycles_of_time

_ODDS = np.log(1000)  # against rows that are missing at random falling so
_WEEKEND = [2, 3]  # days since a Thursday, as 1970 began on one
_MAX_SLOTS_A_ROW = 10  # slots of a day; a finer lattice means irregular times
_LAST_ROWS = 21
_RECENT_WEEKS = (4, 53)  # the least and the most; a year, so that summer weekends stay open in winter
_MEAN_WAIT = 1.1  # steps between recent rows; with fewer, the grid as it stands suits them
_MOST_LEFT_OUT = 1 / 3  # of the rows; more mean another frequency, and not shorter opening times
_CELLS = 2**21  # series times slots, at once
MIN_SINGLE_STEPS = 0.25  # with fewer, the shortest step is a stray timestamp and not the grid's


class OpenSlots(NamedTuple):
    """The weeks of some series. Series ``lines[k]`` is open at the ticks ``slots[offsets[k]:offsets[k + 1]]``."""

    lines: np.ndarray
    offsets: np.ndarray
    slots: np.ndarray
    first: np.ndarray  # how many open slots lie between 1970 and the first row
    a_day: np.ndarray  # open slots; 0 if days differ
    step: np.ndarray

    def ticks(self, lines: np.ndarray, steps: np.ndarray, week: int) -> np.ndarray:
        """The wall-clock ticks of points on some of these lines; ``week`` is the ticks in one."""
        k = self.lines.searchsorted(lines)
        weeks, slot = np.divmod(self.first[k] + steps, self.offsets[k + 1] - self.offsets[k])
        return weeks * week + self.slots[self.offsets[k] + slot]

    def cycles(self, unit: str) -> np.ndarray:
        """The steps in each cycle, a row a line. Days and weeks count only the open slots."""
        cycles = cycles_of_time(self.step, unit)
        for cycle in (MINUTE, HOUR):
            repeats_in_a_day = (self.a_day % cycles[:, cycle] == 0) & (self.a_day > cycles[:, cycle])
            cycles[~repeats_in_a_day, cycle] = 0
        a_week = np.diff(self.offsets)
        cycles[:, DAY] = self.a_day
        cycles[:, WEEK] = np.where(a_week == self.a_day, 0, a_week)
        cycles[:, YEAR] = a_week * WEEKS_A_YEAR
        return cycles


def _log_choose(n: np.ndarray, k: np.ndarray) -> np.ndarray:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)


def _attendance(units: np.ndarray, series: np.ndarray, cycle: int) -> tuple[np.ndarray, np.ndarray]:
    """For each series and slot of the cycle, its rows, and how often it came round. An outage counts once."""
    n, starts = series[-1] + 1, np.flatnonzero(np.diff(series, prepend=-1))
    seen = np.bincount(series * cycle + units % cycle, minlength=n * cycle).reshape(n, cycle)
    waits = (np.diff(units, prepend=units[0]) - 1) % cycle + 1
    waits[starts] = 1
    rounds, rest = np.divmod(np.add.reduceat(waits, starts), cycle)
    return seen, rounds[:, None] + ((np.arange(cycle) - units[starts, None]) % cycle < rest[:, None])


def _evidently_closed(seen: np.ndarray, passes: np.ndarray, least: int) -> np.ndarray:
    """The slots that were passed ``least`` times without a row, unless chance could have left them all empty."""
    closed, rows = (seen == 0) & (passes >= least), seen.sum(axis=1)
    anywhere = _log_choose(passes.sum(axis=1), rows)
    when_open = _log_choose((passes * ~closed).sum(axis=1), rows)
    patterns = _log_choose((passes > 0).sum(axis=1), closed.sum(axis=1))
    return closed & (anywhere - when_open - patterns > _ODDS)[:, None]


def _open_in_week(units: np.ndarray, series: np.ndarray, a_day: int, is_whole: bool) -> tuple[np.ndarray, np.ndarray]:
    """Which slots of the week are open, and whether each of those has a row at least every second time."""
    weekly = _attendance(units, series, 7 * a_day)
    if weekly[0].all():
        return weekly[0] > 0, np.ones(len(weekly[0]), bool)
    days = units // a_day
    new = (np.diff(days, prepend=days[0]) != 0) | (np.diff(series, prepend=-1) != 0)
    days, owner = days[new], series[new]
    seen, passes = _attendance(days, owner, 7)
    shut_days = _evidently_closed(seen, passes, 3)
    # In a whole series, one weekend off is evidence enough, as for business days, unless it is part of a longer outage.
    off = (np.diff((days - _WEEKEND[0]) // 7) == 1) & (np.diff(days) < 7) & (np.diff(owner) == 0)
    has_weekend_off = np.bincount(owner[1:], off, len(seen)) > 0
    shut_days[:, _WEEKEND] |= (is_whole & has_weekend_off & ~seen[:, _WEEKEND].any(axis=1))[:, None]
    shut_hours = _evidently_closed(*_attendance(units, series, a_day), 2)
    shut = (shut_days[:, :, None] | shut_hours[:, None, :]).reshape(len(seen), -1)
    seen, passes = weekly
    shut |= _evidently_closed(seen, passes * ~shut, 3)
    return ~shut, (shut | (2 * seen >= passes)).all(axis=1)


def _open_of_late(units: np.ndarray, series: np.ndarray, steps: np.ndarray, a_day: int) -> np.ndarray:
    """The slots of the week that are open in each series' later half; all, if its times moved rather than shrank."""
    offsets, week = offsets_of(np.bincount(series)), 7 * a_day
    first, last = units[offsets[:-1]], units[offsets[1:] - 1]
    since = last - np.clip((last - first) // 2, *np.multiply(_RECENT_WEEKS, week))
    is_recent = units >= since[series]
    is_open = _open_in_week(units[is_recent], series[is_recent], a_day, is_whole=False)[0]
    is_open[np.bincount(series, is_recent * (steps - _MEAN_WAIT)) < 0] = True
    is_kept = is_open[series, units % week]
    kept, closed = np.flatnonzero(is_kept), np.flatnonzero(~is_kept)
    loses_a_week = units[kept[kept.searchsorted(closed)]] - units[closed] >= week
    is_open[series[closed[loses_a_week]]] = True
    is_open[np.bincount(series, ~is_kept) > _MOST_LEFT_OUT * np.diff(offsets)] = True
    return is_open


def _blocks(step: np.ndarray, wanted: np.ndarray, day: int) -> Iterator[np.ndarray]:
    """Series of one step, few enough for a table of their weeks."""
    for size in np.unique(step[wanted]).tolist():
        lines, most = np.flatnonzero(wanted & (step == size)), max(_CELLS // (7 * day // size), 1)
        yield from np.split(lines, range(most, len(lines), most))


def _fill_their_week(
    ticks: np.ndarray, offsets: np.ndarray, lines: np.ndarray, step: np.ndarray, day: int
) -> np.ndarray:
    """A quick look at daily series with a few gaps: those whose last weeks have every weekday are never closed."""
    rows = np.maximum(offsets[lines + 1] - 1 - np.arange(_LAST_ROWS)[:, None], offsets[lines])
    return (step == day) & (np.bitwise_or.reduce(1 << (ticks[rows] // day % 7), axis=0) == 2**7 - 1)


def skip_closed(
    ticks: np.ndarray, offsets: np.ndarray, wanted: np.ndarray, day: int, steps: np.ndarray, spans: np.ndarray
) -> list[OpenSlots]:
    """Shorten ``steps`` and ``spans`` of the ``wanted`` series; a row in a closed slot gets 0. ``ticks`` are sorted."""
    starts, lengths = offsets[:-1], np.diff(offsets)
    waits = np.diff(ticks, prepend=ticks[:1])
    waits[starts] = 7 * day
    step, shortest = np.gcd(np.gcd.reduceat(waits, starts), day), np.minimum.reduceat(waits, starts)
    wanted = wanted & (shortest > 0) & (shortest < 7 * day) & (day // step <= _MAX_SLOTS_A_ROW * lengths)
    wanted[wanted] = ~_fill_their_week(ticks, offsets, np.flatnonzero(wanted), step[wanted], day)
    found = []
    for lines in _blocks(step, wanted, day):
        size, rows = step[lines[0]], rows_of(offsets, lines)
        series, units = owners_of(offsets_of(lengths[lines])), ticks[rows] // size
        still_open = _open_of_late(units, series, steps[rows], day // size)
        is_kept = still_open[series, units % still_open.shape[1]]
        rows, series, units = rows[is_kept], series[is_kept], units[is_kept]
        counts = np.bincount(series)
        firsts = offsets_of(counts)[:-1]
        is_open, attended = _open_in_week(units, series, day // size, is_whole=True)
        is_open &= still_open
        if is_open.all():
            continue
        a_week, (weeks, slot) = is_open.sum(axis=1), np.divmod(units, is_open.shape[1])
        ranks = weeks * a_week[series] + np.cumsum(is_open, axis=1)[series, slot] - 1
        span = ranks[firsts + counts - 1] - ranks[firsts] + 1
        # Otherwise one stray timestamp would open a slot of its own.
        attended |= np.bincount(series, waits[rows] == size) >= MIN_SINGLE_STEPS * (counts - 1)
        better = attended & (span < spans[lines]) & ~is_open.all(axis=1)
        if not better.any():
            continue
        moves = np.diff(ranks, prepend=0)
        moves[firsts] = 1
        steps[rows_of(offsets, lines[better])] = 0
        steps[rows[better[series]]], spans[lines[better]] = moves[better[series]], span[better]
        lines, is_open = lines[better], is_open[better]
        days_open = is_open.reshape(len(lines), 7, -1).sum(axis=1)
        a_day = (days_open > 0).sum(axis=1)
        owner, slots = np.nonzero(is_open)
        found.append(
            OpenSlots(
                lines,
                offsets_of(a_week[better]),
                slots * size + (ticks[starts[lines]] % size)[owner],
                ranks[firsts[better]],
                np.where(a_day * days_open.max(axis=1) == a_week[better], a_day, 0),
                step[lines],
            )
        )
    return found

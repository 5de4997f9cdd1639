"""The kernel that finds episodes, against a slow twin."""

import numpy as np

from skgacf._kernels.sarima import episodes as rules
from skgacf._kernels.sarima.episodes import CONTEXT, EPISODE, NORMAL_MAD
from skgacf._kernels.sarima.records import PLAN
from skgacf._sarima.terms.episodes import episodes_of, spikes_of


def adjusted(x, season):
    if x.min() >= 0:
        x = np.log(x + rules.LOG_SHIFT * x.mean())
    usual = np.array([np.median(np.diff(x)[place::season]) for place in range(season)])
    usual += np.median(x[season:] - x[:-season]) / season - usual.mean()
    return x - np.append(0, np.resize(usual, len(x) - 1).cumsum())


def level_before(x, start):
    return np.median(x[max(start - CONTEXT, 0) : start])


def departure(x, start, stop):
    return x[start:stop].mean() - (level_before(x, start) + np.median(x[stop : stop + CONTEXT])) / 2


def length_from(x, start, noise):
    away = x[start : start + int(rules.LONGEST_SHARE * len(x)) + 2] - level_before(x, start)
    away *= np.copysign(1, away[0])
    shares = np.where(-np.diff(away, prepend=0) > rules.ONSET * np.sqrt(2) * noise, rules.JUMP_SHARE, rules.BACK_SHARE)
    near = np.maximum(rules.BACK * noise, shares * np.maximum.accumulate(away))
    n = next(iter(np.flatnonzero(np.maximum(away[:-1], away[1:]) < near[:-1])), 0)
    if n < max(2, len(x) / rules.VALUES_A_STEP):
        return 0
    while n + 2 < len(away) and away[n] > max(np.median(away[n + 1 :][: 2 * CONTEXT]), 0) + rules.BACK * noise:
        n += 1
    return n


def is_episode(x, start, stop, noise, periods):
    away = x[start : stop + CONTEXT] - level_before(x, start)
    fading = 0.7 ** np.arange(len(away))
    explained = (away @ fading) ** 2 / (fading @ fading)
    if explained > rules.FADING_SHARE * (away @ away) - rules.FADING_NOISE * len(away) * noise**2:
        return False
    size = departure(x, start, stop)
    for period in periods:
        shifts = [k * period for k in (-3, -2, -1, 1, 2, 3) if start + k * period > 0 and stop + k * period < len(x)]
        echoes = [departure(x, start + shift, stop + shift) / size > rules.ECHO for shift in shifts]
        if stop - start < period < len(x) and 2 * sum(echoes) >= len(echoes):
            return False
    rest, lag = np.delete(x, slice(start, stop)), (stop - start + 1) // 2
    changes = rest[lag:] - rest[:-lag]
    by_centre = np.median(np.abs(changes - np.median(changes))) / NORMAL_MAD
    by_tail = np.sort(np.abs(changes))[int(0.95 * len(changes))] / 2
    return max(abs(size), abs(away[:lag].mean())) > rules.DEPTH * max(by_centre, by_tail) / np.sqrt(2)


def slow_episodes(x, season, period):
    is_adjusted = len(x) > rules.FEWEST_SEASONS * season
    x = adjusted(x, season if is_adjusted else 1)
    steps = np.abs(np.diff(x))
    spread = np.median(steps) / NORMAL_MAD
    noise, found = spread / np.sqrt(2), []
    for start in 1 + np.flatnonzero(steps > max(rules.ONSET * spread, np.sort(steps)[-1 - rules.MOST_ONSETS])):
        if start >= CONTEXT and (not found or start > found[-1][1]):
            stop = start + length_from(x, start, noise)
            if stop > start and is_episode(x, start, stop, noise, [period] if is_adjusted else [season, period]):
                found.append((start, stop))
    n_steps = sum(stop - start for start, stop in found)
    return found if len(found) <= rules.MOST_EPISODES and n_steps <= rules.LONGEST_SHARE * len(x) else []


def test_the_kernel_agrees_with_its_slow_twin():
    rng, n_found = np.random.default_rng(0), 0
    for _ in range(150):
        n, season = int(rng.integers(24, 400)), int(rng.choice([1, 4, 12]))
        x = rng.choice([0, 50]) + np.resize(rng.normal(size=season), n) + rng.normal(size=n) + 0.05 * np.arange(n)
        for start in rng.integers(n, size=rng.integers(5)):
            run = x[start : start + rng.integers(1, 20)]
            run += rng.choice([-20, 8, 30]) * rng.choice([1, 0.9, 0.7]) ** np.arange(len(run))
        plans = np.zeros(1, PLAN)
        plans[["length", "n_obs", "season"]] = n, n, season
        (found,) = episodes_of(x, plans, np.array([[52.0]]))
        assert found[found["stop"] > 0].tolist() == slow_episodes(x, season, 52)
        n_found += found["stop"].any()
    assert n_found > 25


def test_spikes_cover_the_episodes_within_their_room():
    episodes = np.array([(10, 75), (100, 103), (0, 0)], EPISODE)
    for room in range(3, 31):
        spikes = spikes_of(episodes, room)
        assert len(spikes) <= room
        assert [t for time, n_held in spikes for t in range(time, time + n_held + 1)] == [*range(10, 75), 100, 101, 102]

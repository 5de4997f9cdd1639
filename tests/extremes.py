"""Run every entry point on extreme but legal arguments, with kernels that check their bounds.

SKGACF_BOUNDSCHECK=1 python tests/extremes.py [seed [rounds]]

A case draws its own arguments from a generator, and asserts what must hold whatever they are.
"""

import sys
import traceback
import warnings

import numpy as np
import pandas as pd

import skgacf
from skgacf._kernels.jit import BOUNDSCHECK, helper, kernel
from skgacf._kernels.vector.lanes import splat, total
from skgacf._kernels.vector.memory import columns, load, store, zeros

from support import ALL_BLOCKS, LEARNED, METHODS, long_frame

LENGTHS = [0, 1, 2, 7, 8, 9, 15, 16, 17, 24, 25, 33, 63, 64, 65, 144, 511, 512, 513, 1100]
SEASONS = [None, 2, 3, 7, 8, 9, 12, 16, 52, 255, 256, 100_000]
ORDERS = [0, 0, 1, 1, 2, 5, 7, 8, 9, 30]


def pick(rng, options):
    return options[rng.integers(len(options))]


def series(rng, length=None):
    """An awkward shape, at an awkward scale, with awkward gaps."""
    n = pick(rng, LENGTHS) if length is None else length
    t, noise = np.arange(n, dtype=float), rng.standard_normal(n)
    shapes = [noise, noise, noise.cumsum(), noise.cumsum().cumsum(), t, t % 2, t % 12 + 0.1 * noise, np.sin(t), 0 * t]
    x = pick(rng, [*shapes, 1.0 * (t == n // 2), np.exp(noise)]) * pick(rng, [1, 1, 1, 1e-300, 1e300])
    inside = (t > 0) & (t < n - 1)
    gaps = [rng.random(n) < 0.1, rng.random(n) < 0.8, t % 2 == 1, inside & (t > 6), (t == 1) | (t == n - 2), ~inside]
    return np.where(pick(rng, gaps), np.nan, x) if rng.random() < 0.4 else x


def panel(rng):
    return [series(rng) for _ in range(pick(rng, [1, 1, 2, 7, 8, 9, 17]))]


def grid(rng, most=30):
    """Orders and a depth. Only one order is large at a time, or a case would take seconds."""
    large, small = min(pick(rng, ORDERS), most), pick(rng, [0, 1, 2, 5])
    max_p, max_q = pick(rng, [(large, small), (small, large)])
    return {"max_p": max_p, "max_q": max_q, "depth": pick(rng, [1, 2, 3, 12])}


def differencing(rng):
    season = pick(rng, SEASONS)
    D = pick(rng, ["auto", "auto", 1]) if season else 0
    return {"d": pick(rng, ["auto", 0, 1, 5]), "D": D, "season_length": season, "prefilter": rng.random() < 0.3}


def transformer(rng):
    X, seasonal = panel(rng), grid(rng, 8)
    options = {"season_length": pick(rng, SEASONS[:-1]), "max_P": seasonal["max_p"], "max_Q": seasonal["max_q"]}
    features = skgacf.GACFTransformer(**grid(rng), features=["gacf", pick(rng, ALL_BLOCKS)], **options).transform(X)
    assert np.isfinite(features.to_numpy(np.float32)).all()


def identify(rng):
    method = pick(rng, METHODS)
    orders = grid(rng, 5 if method in LEARNED else 30)
    prior = pick(rng, [None, "empirical"]) if method in LEARNED else None
    table = skgacf.identify(panel(rng), method=method, prior=prior, **orders, **differencing(rng))
    assert table["p"].between(-1, orders["max_p"]).all()
    assert table["q"].between(-1, orders["max_q"]).all()


def differencer(rng):
    X = panel(rng)
    differenced = skgacf.Differencer(**differencing(rng)).transform(X)
    assert all(len(after) <= len(before) for before, after in zip(X, differenced, strict=True))


def tables(rng):
    """Each table of the shortest series that it accepts."""
    (p, q, depth), season = grid(rng).values(), pick(rng, [1, 1, 2, 12])
    calls = [
        lambda x: skgacf.correlogram(x, p + q),
        lambda x: skgacf.gacf_test(x, p, q, depth, season_length=season).pvalue,
        lambda x: skgacf.s_array(x, max(p, 1), q, season_length=season),
        lambda x: skgacf.yule_walker(x, p, q),
        lambda x: skgacf.criteria(x, p, q),
        lambda x: skgacf.minic(x, p, q),
        lambda x: skgacf.esacf(x, p, q),
        lambda x: skgacf.scan(x, p, q).pvalue,
    ]
    call, x = pick(rng, calls), pick(rng, [rng.standard_normal(600), np.arange(600) % 2, np.arange(600.0)])
    for length in range(2, len(x) + 1):
        try:
            call(x[:length])
            return
        except ValueError as error:
            if "too short" not in str(error):
                raise
    raise AssertionError("No length was enough.")


def populations(rng):
    process = skgacf.ARMAProcess(pick(rng, [[], [0.999], [0] * 11 + [0.5]]), pick(rng, [[], [-1], [0] * 40 + [2]]))
    pvalue = skgacf.gacf_test(process, **grid(rng), n_obs=1, season_length=pick(rng, [1, 2, 12])).pvalue
    assert not (pvalue > 1).any(axis=None)


def explain(rng):
    x = series(rng, pick(rng, LENGTHS[3:]))
    if not np.isnan(x).all():
        assert str(skgacf.explain(x, season_length=pick(rng, SEASONS)))


def sarima_options(rng):
    season = pick(rng, ["auto", "auto", None, 2, 3, 12, 60, 61, 400, 401, 2.5, 100_000, [2, 3, 7.5], [12, 24]])
    options = {"season_length": season, "trend": pick(rng, ["auto", "auto", "n"])}
    orders = pick(rng, [{}, {}, {"p": 5, "q": 5}, {"d": 2}, {"max_p": 0, "max_q": 0, "max_P": 0, "max_Q": 0}])
    insists = season in ("auto", 2, 3, 12, 61) and "max_P" not in orders and rng.random() < 0.3
    return options | orders | (pick(rng, [{"D": 1}, {"P": 2, "D": 1, "Q": 2}]) if insists else {})


def sarima_panel(rng, horizon=0):
    """A long frame of shorter series with spikes and up to nine regressors, some of them useless; and their names."""
    X = [series(rng, pick(rng, LENGTHS[1:-4])) for _ in range(pick(rng, [1, 2, 3]))]
    frame = long_frame([np.r_[x * np.where(rng.random(len(x)) < 0.03, 30, 1), np.zeros(horizon)] for x in X])
    columns = [rng.standard_normal(len(frame)), frame["ds"], 0 * frame["ds"], frame["ds"] % 2, 1e200 * frame["ds"]]
    regressors = {f"x{k}": pick(rng, columns) for k in range(pick(rng, [0, 0, 0, 1, 9]))}
    return frame.assign(**regressors), list(regressors)


def sarima_models(rng):
    frame, regressors = sarima_panel(rng)
    table = skgacf.identify_sarima(frame, regressors=regressors, coefficients=True, **sarima_options(rng))
    fitted = table[table["status"].isin(["ok", "at_limit", "poor_fit"])]
    assert fitted["confidence"].between(0, 1 + 1e-9).all()
    assert np.isfinite(fitted["llf"]).all()


def forecasts(rng):
    horizon = pick(rng, [1, 2, 9, 70])
    frame, regressors = sarima_panel(rng, horizon)
    is_future = frame.groupby("unique_id").cumcount(ascending=False) < horizon
    past, options = frame[~is_future], sarima_options(rng) | {"average": rng.random() < 0.7}
    result = skgacf.forecast(
        past, horizon, regressors=regressors, future=frame[is_future] if regressors else None, **options
    )
    is_valid = result["unique_id"].isin(past.dropna()["unique_id"])
    assert np.isfinite(result[is_valid].iloc[:, 2:]).all(axis=None)


def fitted_models(rng):
    """Dated series with zeros, which get calendar effects, counts and second seasons; and then other data."""
    y = np.abs(series(rng, pick(rng, LENGTHS[1:-4])))
    y = np.where(rng.random(len(y)) < pick(rng, [0, 0.02, 0.6]), 0, y)
    dates = pd.date_range("2019-11-20", periods=len(y), freq=pick(rng, ["MS", "D", "W", "6h"]))
    y = pd.Series(y * np.where(dates.day == 1, 3, 1), dates)
    model = skgacf.AutoSARIMA(holidays=pick(rng, [None, "US"]), point=pick(rng, ["auto", "mean"])).fit(y)
    assert len(model.predict_in_sample(level=[80])["fitted"]) == len(y)
    part = y[: max(int(rng.integers(len(y) + 1)), 2)]
    ahead = model.forward(part, pick(rng, [1, 9, 70]), level=[80], fitted=True)
    assert np.isfinite(ahead["mean"]).all() or part.isna().all()


def long_series(rng):
    """They are searched on a stretch first, and their gaps are bridged."""
    if rng.random() < 0.06:
        y = rng.standard_normal(6100) * np.where(rng.random(6100) < 0.002, pick(rng, [9, np.nan]), 1)
        assert np.isfinite(skgacf.forecast(y, 3, season_length=48, max_p=1, max_q=1).iloc[:, 2:]).all(axis=None)


CASES = [
    fitted_models,
    long_series,
    transformer,
    identify,
    differencer,
    tables,
    populations,
    explain,
    sarima_models,
    forecasts,
]


@helper
def _touch(way, table, lanes, i):
    if way == 0:
        return table[0, i]
    if way == 1:
        return total(lanes[0, i])
    if way == 2:
        return total(columns(table, i)[0])
    if way == 3:
        return total(load(table, i))
    if way == 4:
        store(table, i, splat(0.0))
    else:
        lanes[i, 0] = 0.0
    return 0.0


@kernel
def touch(way, table, i):
    return _touch(way, table, zeros((2, 3)), i)


def prove_that_the_checks_work():
    """Each way to reach memory accepts its first and last index, and refuses those beyond."""
    table = np.zeros((2, 16))
    for way, (first, last) in enumerate([(-16, 15), (0, 2), (0, 8), (0, 24), (0, 24), (0, 1)]):
        assert touch(way, table, first) == touch(way, table, last) == 0
        for index in (first - 1, last + 1):
            try:
                touch(way, table, index)
            except IndexError:
                continue
            raise AssertionError(f"Way {way} let the index {index} through.")


def main(seed=0, rounds=60):
    if not BOUNDSCHECK:
        sys.exit("Set SKGACF_BOUNDSCHECK=1.")
    prove_that_the_checks_work()
    warnings.simplefilter("ignore", skgacf.SeriesWarning)
    failures = []
    for case in CASES:
        for number in range(rounds):
            try:
                case(np.random.default_rng([seed, number]))
            except Exception:
                traceback.print_exc()
                failures.append(f"{case.__name__} failed in round {number} of seed {seed}.")
                break
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Closures, stock-outs, episodes, short records, holes and corrections. Each right value holds by construction."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skgacf import AutoSARIMA, SeriesWarning, find_outliers, forecast, identify_sarima

from support import bands_of, monthly_sales, noise, wide_frame

pytestmark = pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")
WEEK = np.array([0.8, 0.9, 1.0, 1.0, 1.2, 1.4, 0.7])


def daily(start, stop):
    days = pd.date_range(start, stop)
    return pd.Series(300 * WEEK[days.dayofweek] * np.exp(0.05 * noise(len(days))), days)


def weekly(n):
    return pd.Series(300 * np.exp(0.05 * noise(n)), pd.date_range("2015-01-05", periods=n, freq="W-MON"))


def monthly(n):
    return wide_frame(monthly_sales(n, 1)).iloc[:, 0]


def times(y, steps, factors):
    y = y.copy()
    y.iloc[steps] *= factors
    return y


def closed_at_christmas():
    y = daily("2020-11-01", "2023-12-30")
    return y.mask((y.index.month == 12) & (y.index.day == 25), 0), 10


def closed_for_a_week():
    y = weekly(195)
    return y.mask(y.index.isocalendar().week == 33, 0), 12


def newly_closed_on_mondays():
    y = daily("2022-01-01", "2022-07-31")
    return y.mask((y.index.dayofweek == 0) & (y.index.month >= 6), 0), 14


def out_of_stock():
    return times(daily("2022-01-01", "2022-07-31"), np.r_[30:39, 100:105, 180:190], 0), 14


def locked_down():
    return times(monthly(96), slice(75, 79), [0.6, 0.2, 0.25, 0.5]), 12


def slowly_recovered():
    return times(monthly(132), slice(80, 110), np.r_[0.4, 0.1, np.linspace(0.1, 0.95, 28)]), 12


def locked_down_for_weeks():
    y = weekly(240) * (1 + 0.3 * np.sin(2 * np.pi * np.arange(240) / 52.18))
    return times(y, slice(170, 184), np.linspace(0.2, 0.6, 14)), 30


def a_year_and_a_half():
    y = daily("2021-01-01", "2022-10-31")
    return y * (1 + 0.4 * np.cos(2 * np.pi * np.arange(len(y)) / 365.25)), 120


def a_month_of_returns():
    return times(monthly(96), [40], -0.1), 12


def never_counted_in_july():
    y = monthly(72)
    return y.mask(y.index.month == 7), 12


CASES = [
    closed_at_christmas,
    closed_for_a_week,
    newly_closed_on_mondays,
    out_of_stock,
    locked_down,
    slowly_recovered,
    locked_down_for_weeks,
    a_year_and_a_half,
    a_month_of_returns,
    never_counted_in_july,
]


@pytest.mark.parametrize("case", CASES)
def test_the_forecast_is_right_by_every_route(case):
    y, horizon = case()
    past, actual = y[:-horizon], y[-horizon:].to_numpy()
    point, low, high = bands_of(past, horizon)[:, 0]
    level = np.nanmean(actual)
    assert np.nanmean(np.abs(point - actual)) < 0.09 * level
    assert (point[actual == 0] < 0.2 * level).all()
    assert np.median(high - low) < 0.6 * level
    assert high.max() < 2 * past.max()

    model = pickle.loads(pickle.dumps(AutoSARIMA().fit(past)))
    for result in (model.predict(horizon, level=[95]), model.forward(past, horizon, level=[95])):
        assert_allclose(list(result.values()), [point, low, high], rtol=1e-6, atol=1e-6)
    later = model.forward(y[: 2 - horizon], horizon - 2)["mean"]
    assert np.nanmean(np.abs(later - actual[2:])) < 0.09 * level
    expected = model.set_params(point="median").predict(horizon, level=[50])
    quartiles = np.quantile(model.simulate(horizon, 3000, random_state=0), [0.25, 0.75], axis=0)
    assert_allclose(quartiles, [expected["lo-50"], expected["hi-50"]], atol=0.025 * level)


def test_a_named_holiday_needs_to_be_closed_only_once():
    y = daily("2022-03-01", "2023-07-10")
    y[["2022-07-04", "2023-07-04"]] = 0
    assert bands_of(y[:-10], 10, holidays="US", point="median")[0, 0, 3] < 10
    assert bands_of(y[:-10], 10, point="median")[0, 0, 3] > 200


def test_one_model_leaves_zeros_that_recur_to_the_calendar():
    y, horizon = closed_at_christmas()
    point = bands_of(y[:-horizon], horizon, average=False, calendar=True, box_cox="auto")[0, 0]
    assert point[4] < 60


def test_zeros_that_a_regressor_explains_are_kept():
    y, _ = out_of_stock()
    X = pd.DataFrame({"in stock": 1.0 * (y > 0)})
    coming = AutoSARIMA().fit(y, X).predict(2, np.array([[0.0], [1.0]]))["mean"]
    assert coming[0] < 60 < 200 < coming[1]


@pytest.mark.parametrize(("case", "steps"), [(locked_down, range(75, 79)), (slowly_recovered, range(80, 100))])
def test_the_values_of_an_episode_are_listed_as_spikes(case, steps):
    y, _ = case()
    table = find_outliers(y)
    assert set(y.index[steps]) <= set(table["ds"][table["kind"] == "spike"])
    assert identify_sarima(y)["n_outliers"].item() == len(table)


def test_one_step_forecasts_foresee_no_value_of_an_episode():
    y, _ = slowly_recovered()
    assert (AutoSARIMA().fit(y).residuals_[80:100] < -100).all()


def test_a_long_episode_leaves_room_for_other_outliers():
    y = times(slowly_recovered()[0], [30], 2)
    assert y.index[30] in set(find_outliers(y)["ds"])


def test_a_slump_that_comes_every_year_is_no_episode():
    X = monthly_sales(60) * np.where(np.isin(np.arange(60) % 12, [6, 7, 8]), 0.3, 1)
    assert len(find_outliers(wide_frame(X))) <= 1


def test_random_walks_gain_little_of_a_year():
    X = 300 + noise(20, 600).cumsum(axis=1)
    point = bands_of(wide_frame(X[:, :500], "D"), 100)[0]
    assert np.abs(point - X[:, 500:]).mean() < 1.2 * np.abs(X[:, 499:500] - X[:, 500:]).mean()


@pytest.mark.parametrize("call", [identify_sarima, lambda y, **options: forecast(y, 1, **options)])
@pytest.mark.parametrize(("length", "periods", "untried"), [(14, 12, "12"), (100, [7, 365.25], "365.25")])
def test_a_named_season_is_not_ignored_in_silence(call, length, periods, untried):
    with pytest.warns(SeriesWarning, match=f"too short for the season_length {untried},"):
        call([noise(length)], season_length=periods)


def test_a_booking_and_its_reversal_are_no_random_walk():
    point, low, high = bands_of([np.r_[np.zeros(200), 3, -3]], 20)[:, 0]
    assert np.abs(point).max() < 1.5
    assert (high - low).max() < 18


def test_a_series_that_is_heading_below_zero_goes_on():
    y = 49 - np.arange(51.0) + 0.1 * noise(51)
    assert_allclose(bands_of([y], 3)[0, 0], [-2, -3, -4], atol=0.5)


def test_late_demands_in_a_sparse_series_are_no_growth():
    y = np.r_[np.zeros(28), 1, 0, 2, 0, 0, 1, 0, 1, 3, 5]
    point, _, high = bands_of(wide_frame(y), 12, point="median")[:, 0]
    assert point.max() <= 5
    assert high[-1] < 2 * high[0]


def ragged_series(rng):
    """Tiny, or with holes that recur, or with rare negative values."""
    n = int(rng.choice([2, 3, 5, 9, 14, 30, 50, 70]))
    t = np.arange(n)
    y = np.exp(rng.choice([0.1, 1]) * rng.normal(size=12)[t % 12] + rng.choice([0.02, 0.5]) * rng.normal(size=n))
    if rng.random() < 0.3:
        y[: n - 2] = 0
    if rng.random() < 0.5:
        y[rng.integers(n, size=2)] *= -rng.choice([0.01, 1])
    if n > 12 and rng.random() < 0.6:
        y[(t + rng.integers(12)) % 12 < rng.integers(1, 6)] = np.nan
    return y * 10.0 ** rng.choice([0, 6, -6])


def test_bounds_stay_near_what_the_series_has_shown():
    rng = np.random.default_rng(0)
    series = [y for y in (ragged_series(rng) for _ in range(150)) if np.nanmax(np.abs(y)) > 0]
    largest = np.array([np.nanmax(np.abs(y)) for y in series])[:, None]
    lengths = np.array([len(y) for y in series])[:, None]
    point, low, high = bands_of(series, 12, season_length=12)
    assert (np.abs(point) <= 30 * largest).all()
    assert (np.maximum(high, -low) <= 5.001 * (1 + np.arange(1, 13) / lengths) * np.fmax(largest, np.abs(point))).all()


def test_one_model_has_sane_bounds_at_places_that_it_never_saw():
    y, horizon = never_counted_in_july()
    _, low, high = bands_of(y, horizon, average=False, D=1, log=False)
    assert 0 < low.min() < high.max() < 2 * y.max()

"""Strong trends, zeros, launches, endings and far-out regressors. Each right value holds by construction."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import boxcox

from skgacf import SeriesWarning, explain, find_outliers, forecast, identify, identify_sarima
from skgacf.datasets import make_sarima_panel

from support import ar1, bands_of, long_frame, monthly_sales, noise, wide_frame

ORDERS = list("pdqPDQ")
pytestmark = pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")


def inside(actual, low, high):
    return np.mean((low <= actual) & (actual <= high))


@pytest.mark.parametrize("drift", [20, 1e4])
def test_a_strong_drift_does_not_change_the_orders(drift):
    walks, t = noise(40, 120).cumsum(axis=1), np.arange(120)
    for find in (
        lambda X: identify_sarima(X, season_length=1, log=False),
        lambda X: identify(X, method="learned", d=1),
    ):
        gentle, strong = (find(walks + slope * t)[list("pdq")] for slope in (1, drift))
        assert (strong == gentle).all(axis=1).mean() >= 0.9
        assert (strong == (0, 1, 0)).all(axis=1).mean() >= 0.7


def test_level_pattern_and_regressor_sizes_do_not_change_the_orders():
    X, t, price = ar1(0.6, 20, 120), np.arange(120), noise(20, 120, seed=1)

    def orders(size):
        frame = long_frame(X + size * (3 + np.array([4, -2, 1, -3])[t % 4] + price)).assign(price=price.ravel())
        return identify_sarima(frame, season_length=4, log=False, regressors="price")[ORDERS]

    assert (orders(30) == orders(3000)).all(axis=1).mean() >= 0.9


@pytest.mark.parametrize(("power", "shape"), [(1, lambda z: 10 + z), (0.5, lambda z: (5.5 + z) ** 2), (0, np.exp)])
def test_box_cox_finds_the_scale(power, shape):
    table = identify_sarima(shape(ar1(0.5, 12, 400)), season_length=1, box_cox="auto")
    assert table.columns[-2:].tolist() == ["box_cox", "shift"]
    assert (table["box_cox"] == power).mean() >= 0.8
    assert_array_equal(table["log"], table["box_cox"] == 0)


@pytest.mark.parametrize("power", [0, 0.5, -0.5, 2])
@pytest.mark.parametrize("trend", ["c", "n"])
def test_a_fixed_power_is_scipys_transform(power, trend):
    y = np.exp(1 + 0.3 * ar1(0.5, 1, 80)[0])
    y[::9] = 0
    options = {"season_length": 1, "p": 1, "d": 0, "q": 0, "trend": trend, "outliers": False, "coefficients": True}
    row = identify_sarima(y, box_cox=power, **options).iloc[0]
    assert (row["shift"], row["log"]) == (y[y > 0].min(), False)
    direct = identify_sarima(boxcox(y + row["shift"], power), log=False, **options).iloc[0]
    names = ["const", "ar.L1", "sigma2", "llf"]
    assert_allclose(row[names].to_numpy(float), direct[names].to_numpy(float), rtol=1e-4)


def test_one_zero_does_not_rule_out_logs():
    y = 100 * np.exp(ar1(0.7, 10, 150))
    y[:, 60] = 0
    table = identify_sarima(y, season_length=1, box_cox="auto")
    assert (table["box_cox"] == 0).all()
    assert (table["shift"] > 0).all()
    assert not table["log"].any()
    assert (table[list("pdq")] == (1, 0, 0)).all(axis=1).mean() >= 0.8
    assert "box_cox" in explain(y[0], method="sarima").advice
    assert "on logs of y + " in explain(y[0], method="sarima", box_cox="auto").headline


def test_bad_scales_and_bounds_are_named():
    for options, cause in [
        ({"box_cox": "auto", "log": True}, "both fix the scale"),
        ({"box_cox": True}, "^box_cox must"),
        ({"box_cox": 0.5}, "needs values of 0 or more"),
        ({"bounds": (2, 1)}, "^bounds must"),
        ({"bounds": 0}, "^bounds must"),
        ({"point": "mode"}, "^point"),
    ]:
        with pytest.raises(ValueError, match=cause):
            forecast(noise(30), 1, **options)


def test_zeros_before_a_launch_are_padding():
    Y = monthly_sales(30, 3)
    padded = np.hstack([np.zeros((3, 48)), Y])
    with pytest.warns(SeriesWarning, match="3 series begin with a long run of zeros"):
        assert_allclose(bands_of(padded, 6, season_length=12), bands_of(Y, 6, season_length=12))
    table = identify_sarima(padded, season_length=12)
    assert table["n_obs"].tolist() == [30] * 3
    assert not table["log"].any()  # whoever gets these rows would take the logarithm of 0
    for method in ("sarima", "bic"):
        assert "first 48 values are zeros" in explain(padded[0], method=method).advice["padding"]


def test_sparse_counts_and_seasonal_closures_keep_their_zeros():
    sparse = np.random.default_rng(0).poisson(0.2, (100, 50)).astype(float)
    summers = np.where(np.arange(400) % 100 < 40, 0, 50 + noise(400))
    assert identify_sarima([*sparse, summers], season_length=1)["n_obs"].tolist() == [50] * 100 + [400]


@pytest.mark.parametrize("share", [0, 0.1])
@pytest.mark.parametrize("months", [6, 12])
def test_an_ending_is_not_repeated(share, months):
    Y = monthly_sales(72) * np.where(np.arange(72) < 60 - months, 1, share)
    point, low, high = bands_of(wide_frame(Y[:, :60]), 12, point="median")
    assert np.abs(point - Y[:, 60:]).mean() < 15
    assert low.min() >= 0
    assert (high > low).all()


@pytest.mark.parametrize("length", [26, 36, 50])
def test_an_incomplete_last_month_is_doubted(length):
    Y = monthly_sales(length + 12)
    past = Y[:, :length].copy()
    past[:, -1] *= 0.4
    point, low, high = bands_of(wide_frame(past), 12)
    assert_allclose(point.sum(axis=1), Y[:, length:].sum(axis=1), rtol=0.12)
    assert inside(0.5 * Y[:, length:], low, high) > 0.9  # it may be a collapse after all


def test_two_closed_days_may_or_may_not_be_the_end():
    Y = 80 * np.where(np.arange(134) % 7 < 5, 1, 0.6) * np.exp(0.05 * noise(5, 134))
    past = np.where(np.arange(120) < 118, Y[:, :120], 0)
    _, low, high = bands_of(wide_frame(past, "D"), 14)
    assert (low == 0).all()
    assert inside(Y[:, 120:], low, high) > 0.85


def test_a_ramp_has_sane_bounds_and_steady_growth_goes_on():
    ramps = 1 + 400 / (1 + np.exp(5 - 0.7 * np.arange(14))) * np.exp(0.05 * noise(10, 14))
    assert bands_of(ramps, 12)[2].max() < 20_000
    growth = 1.1 ** np.arange(72) * np.exp(0.01 * noise(72))
    assert_allclose(bands_of(growth[:60], 12, season_length=1)[0, 0], growth[60:], rtol=0.1)


@pytest.mark.parametrize("length", [17, 23])
def test_a_season_counts_before_it_has_come_twice(length):
    Y = monthly_sales(length + 12)
    naive = np.abs(Y[:, length - 12 : length] - Y[:, length:]).mean()
    for data, options in ((Y[:, :length], {"season_length": 12}), (wide_frame(Y[:, :length]), {})):
        assert np.abs(bands_of(data, 12, **options)[0] - Y[:, length:]).mean() < 1.4 * naive


@pytest.mark.parametrize("tick", [1, 6])
def test_counts_stay_counts_and_their_means_add_up(tick):
    Y = tick * np.random.default_rng(1).poisson(0.5, (60, 60)).astype(float)
    point, low, high = bands_of(wide_frame(Y), 12)
    assert point.mean() == pytest.approx(0.5 * tick, rel=0.12)
    assert (low == 0).all()
    assert (high % tick == 0).all()
    assert np.median(high) == 2 * tick  # that of the Poisson distribution
    assert np.median(bands_of(wide_frame(Y), 12, point="median")[0]) == 0


def test_means_add_up_on_every_scale():
    rng = np.random.default_rng(0)
    for Y in (rng.lognormal(0, 0.9, (40, 100)), rng.lognormal(0, 1, (40, 100)) * (rng.random((40, 100)) < 0.3)):
        assert bands_of(Y, 12, point="mean", season_length=1)[0].mean() == pytest.approx(Y.mean(), rel=0.08)


def test_bounds_hold_and_one_model_has_none_unasked():
    falling = np.linspace(60, 2, 30) + 0.5 * noise(30)
    assert bands_of(falling, 12).min() == 0
    assert bands_of(falling, 12, bounds=None).min() < 0
    assert bands_of(falling, 12, average=False)[0].min() < 0
    _, low, high = bands_of(100 - falling, 12, bounds=(None, 100))
    assert high.max() == 100
    assert (low < 100).all()


def with_price(Y, price, horizon, **options):
    frame = long_frame(Y).assign(price=price.ravel())
    is_past = frame["ds"] < Y.shape[1] - horizon
    return bands_of(frame[is_past], horizon, regressors="price", future=frame[~is_past], season_length=1, **options)


@pytest.mark.parametrize("rounding", [1e-15, 1e-7, 1e-4])
def test_a_price_that_is_constant_but_for_rounding(rounding):
    price = np.where(np.arange(63) < 60, 4.99 * (1 + rounding * noise(8, 63, seed=1)), 5.99)
    assert_allclose(with_price(100 + noise(8, 63), price, 3), 100, atol=5)


def test_a_regressor_that_is_large_beside_its_changes_stays_in():
    price = 1e6 + noise(3, 63, seed=1)
    Y = 5 * (price - 1e6) + 0.1 * noise(3, 63)
    assert_allclose(with_price(Y, price, 3)[0], Y[:, 60:], atol=0.5)


@pytest.mark.parametrize("gaps", [[], [7, 30]])
def test_intervals_are_those_of_least_squares(gaps):
    price = np.r_[noise(60, seed=1), 40][None]
    Y = 3 + price + noise(1, 61)
    Y[0, gaps] = np.nan
    _, low, high = with_price(Y, price, 1, average=False, p=0, d=0, q=0, trend="c", log=False, outliers=False)
    known = np.flatnonzero(~np.isnan(Y[0, :60]))
    design, far = np.column_stack([np.ones(len(known)), price[0, known]]), np.array([1, 40])
    variance = np.linalg.lstsq(design, Y[0, known])[1][0] / (len(known) - 2)
    error = np.sqrt(variance * (1 + far @ np.linalg.solve(design.T @ design, far)))
    assert (high - low).item() / 2 == pytest.approx(2.004 * error, rel=0.02)


def test_a_known_regressor_may_lead_far_above_the_past():
    discount = np.where(np.arange(82) < 80, np.random.default_rng(1).uniform(0, 0.1, (5, 82)), 0.8)
    Y = np.exp(4 + 4 * discount + 0.02 * noise(5, 82))
    point, low, high = with_price(Y, discount, 2, log=True)
    assert_allclose(point, Y[:, 80:], rtol=0.2)
    assert (high > 1.05 * low).all()


@pytest.mark.parametrize("pattern", [np.tile([3.0, 9, 4, 7], 15), 5 + 2.0 * np.arange(60)], ids=["season", "line"])
def test_a_spike_on_an_exact_pattern(pattern):
    y = pd.Series(pattern + 30 * (np.arange(60) == 33))[:56]
    assert find_outliers(y, season_length=4)[["ds", "kind"]].to_numpy().tolist() == [[33, "spike"]]
    point, low, high = bands_of(y, 4, season_length=4)[:, 0]
    assert_allclose(point, pattern[56:], atol=1e-6)
    assert (high - low > 1).all()


def odd_series(rng):
    """A simulated series, bent and damaged at random."""
    n = int(rng.integers(8, 90))
    t, x = np.arange(n), make_sarima_panel(1, n, 12, population="mixed", noise="mixed", random_state=rng)[0][0]
    x = (x - x.mean()) / x.std()
    shapes = [
        x,
        np.exp(2 * x),
        np.maximum(x, 0),
        rng.poisson(np.exp(x)),
        x + 50 * t,
        9 + 4 * np.sin(t / 3.26) + 0.1 * x,
    ]
    y = np.array(shapes[rng.integers(len(shapes))], float)
    damages = [t < n // 2, t >= n - rng.integers(1, 6), rng.random(n) < 0.15, t == rng.integers(n)]
    for k in rng.permutation(4)[: rng.integers(3)]:
        y[damages[k]] *= rng.choice([0, 0.1, 30, np.nan])
    return y * 10.0 ** rng.choice([0, 0, -9, 12])


@pytest.mark.parametrize("options", [{}, {"point": "mean", "bounds": (-1e15, 1e15)}, {"average": False}])
def test_every_odd_series_gets_a_possible_forecast(options):
    rng = np.random.default_rng(len(options))
    series = [y for y in (odd_series(rng) for _ in range(250)) if len(np.unique(y[~np.isnan(y)])) > 3]
    dated = {k: pd.Series(y, pd.date_range("2015", periods=len(y), freq="MS")) for k, y in enumerate(series)}
    table = forecast(dated, 14, **options).iloc[:, [3, 4, 2, 5, 6]].to_numpy().reshape(len(series), 14, 5)
    assert np.isfinite(table).all()
    assert (np.diff(table, axis=2) >= 0).all()
    is_ordinary = identify_sarima(dated)["status"].to_numpy() != "constant"
    assert (table[is_ordinary, :, 4] > table[is_ordinary, :, 0]).all()
    if not options:
        assert table[[np.nanmin(y) >= 0 for y in series]].min() == 0
    if "bounds" in options:
        assert np.abs(table).max() <= 1e15


def test_a_cycle_beside_the_season_spoils_no_forecast():
    rng, t = np.random.default_rng(3), np.arange(108)
    Y = 30 + 3 * noise(150, 12)[:, t % 12] + 6 * np.sin(2 * np.pi * (t / 20.5 + rng.random((150, 1)))) + noise(150, 108)
    point = bands_of(Y[:, :96], 12, season_length=12, log=False)[0]
    assert np.abs(point - Y[:, 96:]).mean(axis=1).max() < 10


@pytest.mark.parametrize("offset", [1e9, 1e11])
def test_a_large_offset_is_no_count(offset):
    y = monthly_sales(60, 1).round()
    assert_allclose(
        bands_of(y + offset, 3, season_length=12)[0] - offset, bands_of(y, 3, season_length=12)[0], rtol=0.03
    )

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from skgacf import SeriesWarning, forecast, identify_sarima
from skgacf._run import chunks
from skgacf._sarima.model.selection import EFFORT
from skgacf.datasets import load_airline, load_sunspots, make_arma_panel, make_sarima_panel

from support import ar1, long_frame, noise, share, with_gaps

ORDERS = list("pdqPDQ")


def dated(X, frequency):
    return pd.DataFrame(np.transpose(X), pd.date_range("2015-01-05", periods=np.shape(X)[1], freq=frequency))


def wave(period, length):
    return np.sin(2 * np.pi * np.arange(length) / period)


@pytest.mark.parametrize("series", [load_airline(), load_airline().to_numpy()], ids=["dated", "bare"])
def test_the_airline_model(series):
    row = identify_sarima(series).iloc[0]
    assert row[[*ORDERS, "season_length", "trend", "log"]].tolist() == [0, 1, 1, 0, 1, 1, 12, "n", True]
    assert row[["n_obs", "n_outliers", "status", "fourier"]].tolist() == [144, 0, "ok", ""]


def test_a_cycle_is_neither_a_unit_root_nor_a_season():
    assert identify_sarima(load_sunspots()).iloc[0][["d", "season_length"]].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("X", "condition"),
    [
        (noise(60, 150), "p + d + q + P + D + Q == 0 and trend == 'c' and season_length == 1"),
        (ar1(0.8, 60, 200), "d == 0"),
        (0.05 * np.arange(200) + ar1(0.5, 60, 200), "p == 1 and d == 0 and q == 0 and trend == 'ct'"),
        ((0.5 + noise(60, 100)).cumsum(axis=1), "p == 0 and d == 1 and q == 0 and trend == 't' and not log"),
        (np.exp((0.08 + 0.05 * noise(60, 60)).cumsum(axis=1)), "log and d + D == 1 and trend == 't' or trend == 'ct'"),
        (noise(60, 150).cumsum(axis=1).cumsum(axis=1), "d == 2 and trend == 'n'"),
        (3 * np.tile(noise(7), 20) + noise(60, 140, seed=1), "season_length == 7"),
    ],
    ids=["noise", "persistent", "line", "drift", "growth", "twice", "weekly"],
)
def test_each_decision(X, condition):
    assert share(identify_sarima(X), condition) >= 0.75


def test_it_is_accurate_and_calibrated_on_a_population_that_it_never_met():
    X, y = make_sarima_panel(500, 144, 12, max_p=3, max_q=3, population="cyclic", random_state=0)
    table = identify_sarima(X, season_length=12)
    right = (table[ORDERS] == y).all(axis=1)
    assert right.mean() > 0.48
    assert table["confidence"].mean() == pytest.approx(right.mean(), abs=0.08)
    assert right[table["confidence"] > 0.7].mean() > right[table["confidence"] < 0.3].mean() + 0.35


@pytest.mark.parametrize("season", [24, 52, 168, 365])
def test_long_seasons(season):
    X = 3 * np.tile(noise(2, season), 4) + ar1(0.6, 2, 4 * season, seed=1)
    X[1, [5, 70]] = np.nan
    assert share(identify_sarima(X, season_length=season), f"P + D > 0 and season_length == {season}") == 1


def test_a_smooth_long_season_gets_fourier_terms():
    table = identify_sarima(3 * wave(365, 1095) + ar1(0.6, 3, 1095), season_length=365)
    assert table["fourier"].tolist() == ["365(1)"] * 3


@pytest.mark.parametrize(
    ("frequency", "signal", "season", "fourier"),
    [
        ("W", 4 * wave(52.1775, 400), 1, "52.1775(1)"),
        ("D", 4 * wave(365.25, 1100) + 2 * wave(365.25 / 2, 1100) + 3 * (np.arange(1100) % 7 > 4), 7, "365.25(2)"),
        ("h", 4 * wave(24, 700) + 3 * wave(168, 700), 24, "168(1)"),
    ],
)
def test_the_calendar_proposes_fourier_terms(frequency, signal, season, fourier):
    table = identify_sarima(dated(signal + ar1(0.4, 5, len(signal)), frequency))
    assert share(table, f"season_length == {season} and fourier == '{fourier}'") >= 0.8


def test_periods_can_be_named():
    x = 4 * wave(12.5, 300) + 3 * np.tile(noise(5), 60) + noise(300, seed=1)
    row = identify_sarima(x, season_length=[5, 12.5], coefficients=True).iloc[0]
    assert row[["season_length", "fourier"]].tolist() == [5, "12.5(1)"]
    assert row[["sin(1,12.50)", "cos(1,12.50)"]].tolist() == pytest.approx([4, 0], abs=0.3)
    assert identify_sarima(x, season_length=None).iloc[0][["P", "D", "Q", "fourier"]].tolist() == [0, 0, 0, ""]


@pytest.mark.parametrize(
    ("options", "condition"),
    [
        ({"d": 2, "D": 0, "p": 4, "Q": 2}, "d == 2 and D == 0 and p == 4 and Q == 2"),
        ({"max_p": 0, "max_d": 0, "max_q": 1, "max_P": 0, "max_Q": 1}, "p + d + P == 0 and q <= 1 and Q <= 1"),
        ({"trend": "c"}, "trend == 'c' and d + D == 0"),
        ({"trend": "t", "d": 1}, "trend == 't' and D == 0"),
        ({"trend": "n", "log": True}, "trend == 'n' and log"),
        ({"log": False, "D": 1}, "D == 1 and season_length == 4 and not log"),
        ({"prior": np.eye(6)[::-1]}, "p + q == 5"),
    ],
)
def test_each_choice_can_be_fixed_or_bounded(options, condition):
    X = make_sarima_panel(12, 90, 4, random_state=0)[0]
    assert share(identify_sarima(X - X.min(axis=1, keepdims=True) + 1, season_length=4, **options), condition) == 1


def test_fixed_orders_fit_as_well_as_the_smaller_models_that_they_contain():
    X = make_arma_panel(150, 200, random_state=1)[0]
    options = {"season_length": 1, "trend": "c", "log": False, "outliers": False, "coefficients": True}
    small, large = (identify_sarima(X, p=p, q=q, **options)["llf"] for p, q in [(2, 2), (3, 3)])
    assert (large > small - 1).mean() >= 0.98


def test_with_every_order_fixed_it_is_sure():
    table = identify_sarima(noise(3, 60), season_length=4, **dict(zip(ORDERS, [1, 0, 1, 0, 1, 1], strict=True)))
    assert table["confidence"].tolist() == pytest.approx([1, 1, 1])


def test_a_short_series_gets_a_smaller_search():
    with pytest.warns(SeriesWarning, match="too short for the season_length 12"):
        table = identify_sarima(ar1(0.9, 40, 12), season_length=12)
    assert share(table, "p + q <= 2 and season_length == 1 and status != 'too_short'") == 1
    assert identify_sarima(noise(12), season_length=12, D=1)["status"].tolist() == ["too_short"]


def test_statuses_and_exact_patterns():
    t = np.arange(48.0)
    data = {"flat": [4.0] * 20, "stub": [1, 3.0], "empty": [], "inf": [*t, np.inf], "line": 3 * t, "pattern": t % 4 + 1}
    table = identify_sarima(data | {"growth": 1.1**t}, coefficients=True)
    assert table["status"].tolist() == ["constant", "too_short", "invalid", "invalid", *["constant"] * 3]
    assert table[ORDERS].sum(axis=1).tolist() == [0, 0, -6, -6, 0, 1, 0]
    assert table["log"].tolist() == [False] * 6 + [True]
    assert table["confidence"].isna().all()
    assert [table.loc["flat", "const"], table.loc["line", "x1"]] == pytest.approx([4, 3])
    with pytest.raises(ValueError, match="'stub'"):
        identify_sarima(data, on_error="raise")


def test_limits_and_poor_fits_show_in_the_status():
    x = ar1(0.5, 1, 400)[0]
    assert identify_sarima(x, max_p=1)["status"].tolist() == ["at_limit"]
    assert identify_sarima(x + 3 * np.tile(noise(20), 20), season_length=1)["status"].tolist() == ["poor_fit"]


def test_logs_need_positive_values():
    with pytest.warns(SeriesWarning, match="log=True needs positive values.*'b'"):
        table = identify_sarima({"a": np.exp(noise(40)), "b": noise(40)}, log=True)
    assert table["status"].tolist()[1] == "invalid"
    with pytest.raises(ValueError, match="positive"):
        identify_sarima(noise(40), log=True)


def test_results_do_not_depend_on_neighbours_chunks_or_threads(monkeypatch):
    X = make_sarima_panel(24, (8, 200), 12, noise="mixed", random_state=1)[0]
    X[::5] = [with_gaps(x, 0.1) for x in X[::5]]
    X += [4 * wave(52, 260) + noise(260), [], np.arange(30)]
    expected = identify_sarima(X, coefficients=True, n_jobs=1)
    backwards = identify_sarima(X[::-1], coefficients=True)[::-1].reset_index(drop=True)
    assert_frame_equal(backwards, expected, check_exact=True)
    for row in (0, 7, 24):
        alone = identify_sarima([X[row]], coefficients=True).dropna(axis=1)
        assert_frame_equal(alone, expected.loc[[row], alone.columns].reset_index(drop=True), check_exact=True)
    monkeypatch.setattr(chunks, "_EFFORT_A_CHUNK", EFFORT)
    assert_frame_equal(identify_sarima(X, coefficients=True, n_jobs=3), expected, check_exact=True)


def test_units_hardly_matter():
    X = make_sarima_panel(60, 100, 4, random_state=2)[0]
    expected = identify_sarima(X, season_length=4)[ORDERS]
    assert_array_equal(
        identify_sarima(X * 2.0**-700, season_length=4, log=False)[ORDERS],
        identify_sarima(X, season_length=4, log=False)[ORDERS],
    )
    ahead = forecast(X, 4, season_length=4).iloc[:, 2:]
    for unit in (1e30, 1e-30, 3.7):
        assert_array_equal(identify_sarima(X * unit, season_length=4)[ORDERS], expected)
        misses = (forecast(X * unit, 4, season_length=4).iloc[:, 2:] / unit - ahead).abs().max(axis=1)
        misses /= ahead["forecast-hi-95"] - ahead["forecast-lo-95"]
        assert misses.quantile(0.9) < 1e-3
        assert misses.max() < 0.05  # rounding can steer a fit whose roots crowd the unit circle


def test_seasonal_coefficients_are_named_by_each_series_lags():
    X = [ar1(0.7, season, 60).T.ravel() for season in (4, 5)]
    table = identify_sarima(X, coefficients=True)
    assert table[["ar.S.L4", "ar.S.L5"]].notna().to_numpy().tolist() == [[True, False], [False, True]]


@pytest.mark.parametrize("options", [{}, {"season_length": 4, "coefficients": True}, {"coefficients": True}])
def test_dask_gives_the_same_table(options):
    import dask.array
    import dask.dataframe

    X = make_sarima_panel(7, 60, 4, random_state=3)[0]
    frame = long_frame(X, ids=[9, 3, 4, 1, 8, 2, 0])
    lazy = identify_sarima(dask.dataframe.from_pandas(frame, 3), **options)
    assert_frame_equal(lazy.compute(), identify_sarima(frame, **options))
    assert list(lazy.columns) == list(lazy.compute().columns)
    lazy = identify_sarima(dask.array.from_array(X, (3, 60)), **options)
    assert_frame_equal(lazy.compute(), identify_sarima(X, **options), check_index_type=False)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"season_length": 0}, "season_length must"),
        ({"season_length": "12"}, "season_length must"),
        ({"season_length": [4, 12, 24, 48]}, "season_length can list"),
        ({"d": 3}, "^d, unless"),
        ({"max_P": 3}, "^max_P"),
        ({"p": 3, "max_p": 2}, "^p, unless"),
        ({"D": 1, "season_length": None}, "needs a season_length"),
        ({"trend": "c", "d": 1}, "one difference removes a constant"),
        ({"trend": "linear"}, "^trend must"),
        ({"log": "yes"}, "^log"),
        ({"prior": np.ones(3)}, "^prior must"),
        ({"prior": np.eye(6), "p": 1, "q": 0}, "no weight"),
    ],
)
def test_bad_arguments_are_named(bad, message):
    with pytest.raises(ValueError, match=message):
        identify_sarima(noise(30), **bad)


def test_the_simulator():
    X, y = make_sarima_panel(300, (30, 90), 4, max_p=2, max_q=1, random_state=0)
    assert y.max(axis=0).tolist() == [2, 2, 1, 2, 1, 2]
    assert all(30 <= len(x) <= 90 and np.isfinite(x).all() for x in X)
    assert not make_sarima_panel(50, 20, random_state=0)[1][:, 3:].any()
    assert_array_equal(make_sarima_panel(3, 20, 4, random_state=5)[0], make_sarima_panel(3, 20, 4, random_state=5)[0])

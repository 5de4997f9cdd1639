import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline
from statsmodels.tsa.seasonal import STL
from statsmodels.tsa.stattools import kpss

from skgacf import ARMAOrderSelector, ARMAProcess, Differencer, identify, s_array
from skgacf._arma.features.stationarity import seasonal_strengths, unit_root_statistics
from skgacf.datasets import load_us_macro

import reference
from support import batch_of, noise, with_gaps

X = np.array(
    [
        noise(120),
        noise(120, seed=1).cumsum() + np.arange(120),
        noise(120, seed=2).cumsum().cumsum() + np.arange(120) ** 2,
    ]
)


def seasonal(season, cycles, size=3.0):
    return size * np.tile(noise(season, seed=5), cycles) + noise(season * cycles)


def test_kpss_matches_statsmodels():
    series = [noise(n, seed=n).cumsum() * (n % 2) + noise(n) for n in (8, 19, 20, 75, 200, 1001, 9000)]
    series.append(with_gaps(series[4], 0.2))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        observed = [x[~np.isnan(x)] for x in series]
        expected = [kpss(x, "c", int(3 * np.sqrt(len(x)) / 13))[0] for x in observed]
    assert_allclose(unit_root_statistics(batch_of(series), np.arange(len(series)))[0], expected, rtol=1e-9)


def test_dickey_fuller_matches_least_squares_and_is_made_only_where_kpss_rejects():
    lengths = (12, 28, 29, 65, 200, 1001, 20_000)
    walks = [ARMAProcess([0.5], [0.6]).simulate(n, random_state=n).cumsum() + 3 * np.arange(n) for n in lengths]
    walks.append(with_gaps(walks[4], 0.2))
    series = [*walks, noise(200), np.arange(50.0)]
    found = unit_root_statistics(batch_of(series), np.arange(len(series)))[1]
    assert_allclose(found[:-2], [reference.dickey_fuller(x[~np.isnan(x)]) for x in walks], rtol=1e-6)
    assert np.isnan(found[-2:]).all()


def test_a_persistent_stationary_series_keeps_its_level_and_a_walk_does_not():
    like_recruitment = ARMAProcess([1.35, -0.46]).simulate(453, 300, random_state=1)
    assert (unit_root_statistics(batch_of(like_recruitment), np.arange(300))[0] > 0.463).mean() > 0.1
    assert Differencer().orders(like_recruitment)["d"].mean() < 0.02
    assert (identify(noise(300, 453).cumsum(axis=1))["d"] > 0).mean() > 0.95


@pytest.mark.parametrize(
    ("season", "length", "trend"),
    [(2, 11, 5), (4, 43, 7), (12, 25, 21), (12, 150, 21), (24, 9000, 43), (288, 700, 501)],
)
def test_seasonal_strength_matches_statsmodels_stl_with_the_settings_of_r(season, length, trend):
    x = seasonal(season, length // season + 1, 1)[:length] + 0.1 * np.arange(length)
    windows = {"seasonal": 11, "trend": trend, "low_pass": season + 1}
    jumps = {f"{name}_jump": -(-window // 10) for name, window in windows.items()}
    fit = STL(x, season, seasonal_deg=0, **windows, **jumps).fit(inner_iter=2, outer_iter=0)
    expected = 1 - fit.resid.var() / (fit.resid + fit.seasonal).var()
    assert seasonal_strengths(batch_of([noise(999), x]), season)[1] == pytest.approx(expected)


@pytest.mark.parametrize(("season", "length", "trend"), [(3, 50, 7), (7, 15, 13), (19, 230, 33)])
def test_odd_seasons_match_the_obvious_version(season, length, trend):
    """statsmodels refuses R's low-pass window for these."""
    x = seasonal(season, length // season + 1, 1)[:length] + noise(length, seed=1).cumsum()
    assert seasonal_strengths(batch_of([x]), season)[0] == pytest.approx(reference.seasonal_strength(x, season, trend))


@pytest.mark.parametrize("size", [0, 1.5, 5])
def test_gaps_barely_move_the_strength(size):
    X = size * np.tile(noise(12, seed=5), 12) + noise(100, 144) + 0.3 * noise(100, 144, seed=1).cumsum(axis=1)
    holed = with_gaps(X, 0.15)
    holed[:, 50:70] = np.nan
    whole, found = (seasonal_strengths(batch_of(series), 12).mean() for series in (X, holed))
    assert found == pytest.approx(whole, abs=0.02 if size else 0.06)


def test_a_season_takes_more_than_two_cycles_however_long():
    x = seasonal(100_000, 3)
    assert Differencer(season_length=100_000).orders([x, x[:200_001], x[:200_000]])["D"].tolist() == [1, 1, 0]


def test_each_series_gets_its_own_d():
    assert Differencer().orders(X)["d"].tolist() == [0, 1, 2]
    assert Differencer(max_d=1).orders(X)["d"].tolist() == [0, 1, 1]
    assert Differencer(3).orders(X)["d"].tolist() == [3, 3, 3]
    for d, (x, ragged, padded) in enumerate(
        zip(X, Differencer().transform(list(X)), Differencer().transform(X), strict=True)
    ):
        assert_array_equal(ragged, np.diff(x, d))
        assert_array_equal(padded, np.r_[[np.nan] * d, np.diff(x, d)])


def test_containers_come_back_with_their_labels():
    frame = load_us_macro().T
    differenced = Differencer(1).fit_transform(frame)
    pd.testing.assert_frame_equal(differenced, frame.diff(axis=1))
    assert Differencer().orders(frame).index.equals(frame.index)
    assert list(Differencer().transform({"b": X[0], "a": X[1]})) == ["b", "a"]
    assert Differencer().transform(pd.Series(list(X), index=list("xyz"))).index.tolist() == list("xyz")


def test_only_a_strong_season_is_differenced():
    strong, t = seasonal(12, 10), np.arange(120.0)
    series = [strong, with_gaps(strong, 0.1), seasonal(12, 10, 0.5), t**2, strong[:20]]
    assert Differencer(season_length=12).orders(series)["D"].tolist() == [1, 1, 0, 0, 0]
    assert Differencer(season_length=12, D=0).orders(series)["D"].tolist() == [0] * 5
    assert_array_equal(Differencer(0, season_length=12).transform([strong])[0], strong[12:] - strong[:-12])


def test_the_prefilter_is_woodward_and_grays():
    x = ARMAProcess([0.9]).simulate(2000, random_state=0)
    column = s_array(x, 1, 3, alternate=True)[1]
    phi = column.loc[1:3].sum() / column.loc[-4:-2].sum()
    differencer = Differencer(1, prefilter=True)
    assert differencer.orders([x])["phi_1"][0] == pytest.approx(phi) == pytest.approx(0.9, abs=0.03)
    assert_allclose(differencer.transform([x])[0], x[1:] - phi * x[:-1], atol=1e-12)
    assert Differencer(prefilter=True).orders(X)["phi_2"].notna().tolist() == [False, False, True]


@pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")
@pytest.mark.parametrize("options", [{}, {"d": 1}, {"season_length": 12}, {"prefilter": True}])
def test_a_pipeline_agrees_with_identify(options):
    line = (1e6 + 0.1 * np.arange(50)).astype(np.float32)
    series = [*X, *load_us_macro().T.to_numpy(), seasonal(12, 9), line, [4] * 20, [1, 3, 2], [], [*X[0], np.inf]]
    chosen = make_pipeline(Differencer(**options), ARMAOrderSelector()).fit(series).predict(series)
    assert_array_equal(chosen, identify(series, **options)[["p", "q"]])


@pytest.mark.parametrize(
    "bad",
    [
        {"d": -1},
        {"d": "kpss"},
        {"max_d": 9},
        {"season_length": 0},
        {"season_length": 10**9},
        {"D": 1},
        {"prefilter": 1},
    ],
)
def test_bad_parameters_are_named_at_fit(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))}"):
        Differencer(**bad).fit(X)

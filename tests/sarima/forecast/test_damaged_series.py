"""Gaps, outliers and regressors. Each right value holds by construction."""

import warnings

import numpy as np
import pandas as pd
import pytest

from skgacf import (
    ARMAOrderSelector,
    ARMAProcess,
    GACFTransformer,
    SeriesWarning,
    acf,
    find_outliers,
    forecast,
    identify,
    identify_sarima,
)
from skgacf.datasets import make_sarima_panel

from support import ar1, long_frame, noise, share, with_gaps

RNG = np.random.default_rng(0)
STEPS = np.arange(200)
IS_AR1 = "p == 1 and d == 0 and q == 0"


@pytest.mark.parametrize("run", [identify_sarima, lambda X: identify(X, method="bic")], ids=["sarima", "bic"])
def test_a_process_that_runs_on_unseen(run):
    X = ARMAProcess(theta=[-0.6]).simulate(900, 30, random_state=0).cumsum(axis=1)
    assert share(run(np.where(np.arange(900) % 20 < 7, X, np.nan)), "p == 0 and d == 1 and q == 1") >= 0.75


@pytest.mark.parametrize(
    "call",
    [identify, ARMAOrderSelector().predict, GACFTransformer().transform, lambda X: acf(X[0], 3)],
    ids=["identify", "selector", "transformer", "table"],
)
def test_heavy_filling_gets_one_warning(call):
    with pytest.warns(SeriesWarning, match="More than a fifth") as caught:
        call(with_gaps(noise(5, 200), 0.35))
    assert len(caught) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        call(with_gaps(noise(5, 200), 0.05))
        identify(with_gaps(noise(5, 200), 0.35), method="bic")


@pytest.mark.parametrize(
    ("kind", "effect"),
    [("spike", STEPS == 120), ("level_shift", STEPS >= 120), ("transitory", (STEPS >= 120) * 0.7 ** (STEPS - 120.0))],
)
def test_each_kind_is_found_with_its_date_and_size(kind, effect):
    months = pd.period_range("2000-01", periods=203, freq="M")
    X = np.pad(ar1(0.5, 40, 200) + 10 * effect, ((0, 0), (3, 0)), constant_values=np.nan)
    wide = pd.DataFrame(X.T, months)
    table, outliers = identify_sarima(wide, season_length=1), find_outliers(wide, season_length=1)
    assert share(table, f"{IS_AR1} and n_outliers == 1") >= 0.8
    assert outliers.columns.tolist() == ["unique_id", "ds", "kind", "size", "std_error", "log"]
    assert outliers.groupby("unique_id").size().tolist() == table["n_outliers"].tolist()
    right = outliers[(outliers["ds"] == months[123]) & (outliers["kind"] == kind)]
    assert len(right) >= 38
    assert ((right["size"] - 10) / right["std_error"]).std() == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize("place", [0, 3, 60, 119])
def test_a_spike_does_not_erase_a_season(place):
    X = 3 * np.tile(noise(20, 12), 10) + noise(20, 120, seed=1)
    X[:, place] += 25
    assert share(identify_sarima(X, season_length=12), "P + D > 0 and n_outliers >= 1") >= 0.9


def test_several_spikes_among_gaps():
    X = with_gaps(ar1(0.5, 30, 200), 0.1)
    X[:, [20, 70, 71, 180]] = [9, -10, 11, 12]
    assert share(identify_sarima(X, season_length=1), f"{IS_AR1} and n_outliers == 4") >= 0.7
    assert not identify_sarima(X, outliers=False)["n_outliers"].any()


@pytest.mark.parametrize(
    ("X", "most"),
    [
        (ar1(0.7, 80, 200), 0.08),
        (RNG.standard_t(3, (80, 200)), 1),
        (RNG.poisson(0.05, (40, 200)), 0),
        (RNG.poisson(0.6, (80, 200)), 1),
    ],
    ids=["clean", "heavy tails", "sparse", "counts"],
)
def test_outliers_do_not_pile_up(X, most):
    assert identify_sarima(X, season_length=1)["n_outliers"].mean() <= most


def sales(n_series=30):
    price = noise(n_series, 150, seed=1).cumsum(axis=1)
    return long_frame(50 - 2 * price + ar1(0.6, n_series, 150)).assign(price=price.ravel())


def test_the_order_is_that_of_the_errors_and_a_missing_regressor_is_a_gap():
    frame = sales()
    frame.loc[frame["ds"].isin([7, 80]), "price"] = np.nan
    table = identify_sarima(frame, regressors=["price"], coefficients=True)
    assert share(table, f"{IS_AR1} and n_obs == 148") >= 0.75
    assert table[["price", "const"]].median().tolist() == pytest.approx([-2, 50], abs=0.2)


@pytest.mark.parametrize("trend", ["auto", "n"])
def test_a_constant_or_collinear_regressor_is_dropped_for_that_series(trend):
    frame = sales(3)
    frame["other"] = np.select(
        [frame["unique_id"] == k for k in range(2)], [7, 1e6 + 3 * frame["price"] * 1e3], noise(450)
    )
    frame["other"] -= 1e6 * (trend == "n")  # without a constant, only a multiple is collinear
    with pytest.warns(SeriesWarning, match=r"'other'.* 2 series.*: 0, 1") as caught:
        table = identify_sarima(frame, regressors=["price", "other"], trend=trend, log=False, coefficients=True)
    assert len(caught) == 1
    assert table["other"].notna().tolist() == [False, False, True]
    assert table["price"].tolist() == pytest.approx([-2] * 3, abs=0.3)


def test_a_bad_regressor_is_named():
    frame = sales(1).assign(label=1j, log=1.0)
    for name in ("absent", "label", "log"):
        with pytest.raises(ValueError, match=repr(name)):
            identify_sarima(frame, regressors=[name], coefficients=True)


def test_a_filter_that_blows_up_is_not_taken_for_an_exact_fit():
    """An undifferenced model of this smooth series ends at the edge of the stationary region."""
    x = make_sarima_panel(5000, 144, 12, random_state=0)[0][4178]
    x[[10, 27, 34, 73, 86, 115, 128]] = np.nan
    ahead = forecast(pd.Series(x, pd.date_range("2010", periods=144, freq="MS")), 1)
    assert ahead["forecast"].item() == pytest.approx(2 * x[-1] - x[-2], rel=0.02)

"""statsmodels, given the coefficients, finds the same likelihood and forecast, and cannot improve on them."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.special import inv_boxcox

from skgacf import ARMAProcess, AutoSARIMA, explain, identify_sarima
from skgacf.datasets import load_airline

from support import noise

T, HORIZON = np.arange(160), 6
ARMA, PRICE = ARMAProcess([0.6], [0.4]).simulate(160, random_state=0), noise(166, seed=1).cumsum()
YEARS = (ARMA + 2).reshape(-1, 4).cumsum(axis=0).ravel()
GAPS = np.where(np.isin(T, [30, 31, 77, 120, 158, 159]), np.nan, 0)
DAYS = pd.date_range("2021-02-20", periods=160)
SMALL = {"season_length": 1, "max_p": 1, "max_q": 1, "max_P": 0}
CASES = {  # the series, its options, and a term that it must get
    "plain": (10 + ARMA, {"d": 0}, "const"),
    "seasonal logs": (load_airline().to_numpy(), {"season_length": 12, "box_cox": 0}, "ma.S.L12"),
    "roots with zeros": (np.maximum(2 + ARMA, 0) ** 2, {"d": 0, "box_cox": 0.5}, "const"),
    "drift": (5000 + (ARMA + 2).cumsum(), {"d": 1}, "x1"),
    "seasonal drift": (YEARS, {"season_length": 4, "d": 0, "D": 1}, "x1"),
    "line": (5 + 0.2 * T + ARMA, {"trend": "ct"}, "x1"),
    "regressor": (50 - 2 * PRICE[:160] + ARMA, {}, "price"),
    "outliers": (ARMA + 15 * (T == 40) + 20 * (T >= 90) + 15 * (T >= 155) * 0.7 ** abs(T - 155), {}, "spike 40"),
    "fourier": (ARMA + 6 * np.sin(2 * np.pi * T / 20.5 + 1), {"season_length": 20.5}, "sin(1,20.50)"),
    "calendar": (pd.Series(ARMA + 12 * (DAYS.day == 1), DAYS), {"calendar": True}, "day 1 of the month"),
    "gaps": (ARMA + GAPS, {"d": 0}, "ar.L1"),
    "seasonal gaps": (YEARS + GAPS, {"season_length": 4, "d": 0, "D": 1}, "x1"),
}
pytestmark = pytest.mark.filterwarnings("ignore:::statsmodels", "ignore::UserWarning")


@pytest.mark.parametrize(("y", "options", "term"), CASES.values(), ids=CASES)
def test_hand_over(y, options, term):
    options = SMALL | {"box_cox": 1} | options
    prices = pd.DataFrame({"price": PRICE})
    past, future = (prices[:160], prices[160:]) if term == "price" else (None, None)
    model = AutoSARIMA(average=False, **options).fit(y, past)
    results = model.to_statsmodels()
    names = results.model.param_names
    assert term in names
    assert len(names) == len(model.coefficients_) + len(model.outliers_)
    ahead = results.forecast(HORIZON, future)
    ahead = ahead if model.box_cox_ == 1 else inv_boxcox(ahead, model.box_cox_) - model.shift_
    assert_allclose(ahead, model.predict(HORIZON, future)["mean"], rtol=1e-4, atol=1e-3)

    if term == "price":
        y, options = past.assign(unique_id=0, ds=T, y=y), options | {"regressors": "price"}
    assert results.llf == pytest.approx(identify_sarima(y, coefficients=True, **options)["llf"].item(), abs=2e-3)
    refit = results.model.fit(results.params, cov_type="oim", method_kwargs={"maxiter": 10})
    assert refit.llf < results.llf + 0.05
    errors = explain(y, method="sarima", **options).model.coefficients["std_error"]
    theirs = pd.Series(refit.bse, names)
    assert_allclose(errors, theirs[errors.index], rtol=0.25)


def test_zoned_hours_across_a_clock_change():
    hours = pd.date_range("2024-03-20", periods=24 * 16, freq="h", tz="Europe/Berlin")
    y = pd.Series(10.0 * (hours.hour == 3) + 0.1 * noise(len(hours)) + 9 * (np.arange(len(hours)) == 330), hours)
    model = AutoSARIMA(24, average=False, max_p=0, max_q=0, P=0, D=1, Q=1).fit(y)
    assert model.outliers_.index.tolist() == [hours[330]]
    assert_allclose(model.to_statsmodels().forecast(24), model.predict(24)["mean"], atol=1e-3)
    assert np.flatnonzero(np.abs(model.residuals_) > 1).tolist() == [330]


def test_a_gap_in_the_first_season_adds_one_uninformed_step_to_statsmodels_likelihood():
    y = np.where(T == 2, np.nan, YEARS)
    options = SMALL | {"season_length": 4, "d": 0, "D": 1, "log": False}
    results = AutoSARIMA(average=False, **options).fit(y).to_statsmodels()
    ours = identify_sarima(y, coefficients=True, **options)["llf"].item()
    assert results.llf - results.llf_obs[6] == pytest.approx(ours, abs=2e-3)


@pytest.mark.parametrize(("offset", "scale"), [(0, 1e-12), (0, 1e-5), (0, 1e9), (1e7, 1), (1e11, 1)])
@pytest.mark.parametrize(("d", "D"), [(0, 0), (0, 1), (1, 1), (2, 0)])
def test_any_units(offset, scale, d, D):
    y = offset + scale * (YEARS if D else ARMA.cumsum() if d else ARMA)
    model = AutoSARIMA(4, average=False, p=0, d=d, q=1, P=0, D=D, Q=1, log=False, outliers=False).fit(y)
    theirs, ours = model.to_statsmodels().get_forecast(HORIZON), model.predict(HORIZON, level=[95])
    assert_allclose(theirs.predicted_mean, ours["mean"], rtol=0, atol=0.01 * scale)
    assert_allclose(1.96 * theirs.se_mean, ours["hi-95"] - ours["mean"], rtol=0.1)


def test_results_can_be_pickled_and_take_columns_by_name():
    X = pl.DataFrame({"a": noise(163, seed=1), "b": noise(163, seed=2)})
    y = (10 + 3 * X["a"] - 2 * X["b"]).to_numpy() + 0.1 * noise(163) + 5 * (np.arange(163) >= 90)
    model = AutoSARIMA(1, log=False).fit(y[:160], X[:160])
    results = model.to_statsmodels()
    model.fit(ARMA)
    stored = pickle.dumps(results)
    assert b"skgacf._" not in stored
    for again in (results, pickle.loads(stored)):
        assert_allclose(again.forecast(3, exog=X[160:].select("b", "a")), y[160:], atol=0.5)
        assert_allclose(again.get_forecast(3, X[160:]).predicted_mean, y[160:], atol=0.5)


def test_a_series_without_a_model_says_so():
    with pytest.raises(ValueError, match="status 'constant'"):
        AutoSARIMA().fit(np.ones(30)).to_statsmodels()

"""statsmodels, given the coefficients, finds the same likelihood and forecast, and cannot improve on them."""

import runpy

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skgacf import ARMAProcess, explain, find_outliers, forecast, identify_sarima
from skgacf.datasets import load_airline

from support import ROOT, noise

EXAMPLE = runpy.run_path(str(ROOT / "examples" / "to_statsmodels.py"))
hand_over = EXAMPLE["hand_over"]
T, HORIZON = np.arange(160), 6
ARMA, PRICE = ARMAProcess([0.6], [0.4]).simulate(160, random_state=0), noise(166, seed=1).cumsum()
YEARS = (ARMA + 2).reshape(-1, 4).cumsum(axis=0).ravel()
GAPS = np.where(np.isin(T, [30, 31, 77, 120, 158, 159]), np.nan, 0)
CASES = {  # the series, its options, and a term that it must get
    "plain": (10 + ARMA, {"d": 0}, "const"),
    "seasonal logs": (load_airline().to_numpy(), {"season_length": 12, "log": True}, "ma.S.L12"),
    "drift": (5000 + (ARMA + 2).cumsum(), {"d": 1}, "x1"),
    "seasonal drift": (YEARS, {"season_length": 4, "d": 0, "D": 1}, "x1"),
    "line": (5 + 0.2 * T + ARMA, {"trend": "ct"}, "x1"),
    "regressor": (50 - 2 * PRICE[:160] + ARMA, {"regressors": "price"}, "price"),
    "outliers": (ARMA + 15 * (T == 40) + 20 * (T >= 90) + 15 * (T >= 155) * 0.7 ** abs(T - 155), {}, "spike 40"),
    "fourier": (ARMA + 6 * np.sin(2 * np.pi * T / 20.5 + 1), {"season_length": 20.5}, "sin(1,20.50)"),
    "gaps": (ARMA + GAPS, {"d": 0}, "ar.L1"),
    "seasonal gaps": (YEARS + GAPS, {"season_length": 4, "d": 0, "D": 1}, "x1"),
}


@pytest.mark.filterwarnings("ignore:::statsmodels", "ignore::UserWarning")
@pytest.mark.parametrize(("y", "options", "term"), CASES.values(), ids=CASES)
def test_hand_over(y, options, term):
    options, n = {"season_length": 1, "log": False, "max_p": 1, "max_q": 1, "max_P": 0} | options, len(y)
    frame = pd.DataFrame({"unique_id": "a", "ds": range(n + HORIZON), "price": PRICE[: n + HORIZON]})
    past, future = frame[:n].assign(y=y), frame[n:] if "regressors" in options else None
    row, outliers = identify_sarima(past, coefficients=True, **options).iloc[0], find_outliers(past, **options)
    results, ahead = hand_over(past["y"], row, outliers, HORIZON, frame[["price"]])
    names = results.model.param_names
    own = row["const":"sigma2"].dropna().index.tolist()
    assert term in names
    assert ([name for name in names if name in own], len(names)) == (own, len(own) + len(outliers))
    assert results.llf == pytest.approx(row["llf"], abs=2e-3)
    ours = forecast(past, HORIZON, average=False, future=future, **options)["forecast"]
    assert_allclose(ahead, ours, rtol=1e-5, atol=1e-4)

    refit = results.model.fit(results.params, cov_type="oim", method_kwargs={"maxiter": 10})
    assert refit.llf < row["llf"] + 0.05
    errors = explain(past, method="sarima", **options).model.coefficients["std_error"]
    assert_allclose(errors, refit.bse[own], rtol=0.25)

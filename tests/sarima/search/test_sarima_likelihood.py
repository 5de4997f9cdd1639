"""The SARIMA model's kernels against dense algebra and statsmodels."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize
from statsmodels.tsa.arima.model import ARIMA

from skgacf import ARMAProcess, criteria, identify_sarima
from skgacf._arma.features.base import Grid
from skgacf._arma.features.series import SeriesEvidence
from skgacf._arma.features.stationarity import Differencing
from skgacf._data.arrays import as_panel
from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._sarima.api.job import SarimaJob
from skgacf.datasets import load_airline, load_nile, make_sarima_panel

import reference
from support import ar1, noise, with_gaps

AIRLINE = load_airline().to_numpy()


def differencing(d, D, season):
    return reference.seasonal_polynomial(np.atleast_1d(np.poly([1] * d)), [1, -1][: D + 1], season)


def process_of(row):
    def factor(side, infix, lag, order):
        return np.r_[1, [(1 if side == "ma" else -1) * row[f"{side}.{infix}L{lag * (k + 1)}"] for k in range(order)]]

    season = row["season_length"]
    ar = reference.seasonal_polynomial(factor("ar", "", 1, row["p"]), factor("ar", "S.", season, row["P"]), season)
    ma = reference.seasonal_polynomial(factor("ma", "", 1, row["q"]), factor("ma", "S.", season, row["Q"]), season)
    return ARMAProcess(-ar[1:], ma[1:], row["sigma2"])


def damaged(x, gaps):
    x = x.copy()
    x[gaps] = np.nan
    return x


GAPS = {
    "none": [],
    "few": [2, 40, 41],  # one among the starting values; these go through the gaps' own columns
    "many": np.flatnonzero(np.random.default_rng(0).random(94) < 0.3) + 1,
    "a phase that never occurs": np.arange(5, 95, 12),
}


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize(
    ("orders", "trend"),
    [((0, 1, 1, 0, 1, 1), "n"), ((2, 0, 1, 1, 1, 0), "t"), ((1, 0, 0, 2, 0, 1), "ct"), ((3, 2, 4, 1, 0, 1), "n")],
)
def test_the_likelihood_is_that_of_dense_algebra(orders, trend, gaps):
    x, fixed = damaged(AIRLINE[:96], GAPS[gaps]), dict(zip("pdqPDQ", orders, strict=True))
    table = identify_sarima(x, season_length=12, **fixed, trend=trend, log=True, outliers=False, coefficients=True)
    row = table.iloc[0]
    z = np.log(x) - np.nan_to_num(row["const"]) - np.nan_to_num(row["x1"]) * np.arange(1, 97)
    expected = reference.whole_log_likelihood(z, process_of(row), differencing(row["d"], row["D"], 12))
    assert row["llf"] == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("gaps", ["none", "many"])
def test_the_estimates_are_those_of_statsmodels(gaps):
    price = noise(96).cumsum()
    y = np.log(AIRLINE[:96]) + 0.02 * price
    y[13:] = damaged(y, GAPS[gaps])[13:]  # statsmodels counts every step after the thirteenth
    frame = pd.DataFrame({"unique_id": 0, "ds": range(96), "y": y, "price": price})
    options = {"p": 1, "d": 1, "q": 0, "P": 0, "D": 1, "Q": 1, "log": False, "outliers": False}
    row = identify_sarima(frame, season_length=12, regressors="price", coefficients=True, **options).iloc[0]
    model = ARIMA(frame["y"], frame[["price"]], (1, 1, 0), (0, 1, 1, 12))
    ours = row[model.param_names].to_numpy(float)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        theirs = model.fit(ours * 0.9)
    assert row["llf"] == pytest.approx(model.loglike(ours), abs=0.01)
    assert row["llf"] > theirs.llf - 0.01
    assert_allclose(ours, theirs.params, rtol=0.03)


def test_the_airline_coefficients_are_the_published_ones():
    """Box, Jenkins and Reinsel's Series G by exact likelihood, as R's arima reports it."""
    row = identify_sarima(load_airline(), coefficients=True).iloc[0]
    assert row[["ma.L1", "ma.S.L12"]].tolist() == pytest.approx([-0.4018, -0.5569], abs=5e-4)
    assert (row["sigma2"], row["llf"]) == pytest.approx((0.001348, 244.70), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_scores_are_conditional_likelihoods(seed):
    """Among the forms' leaders, score less penalties is -2 log f(the rest | the first values), in the data's units."""
    x = make_sarima_panel(1, 70, 4, max_p=1, max_q=1, random_state=seed)[0][0]
    x = x - x.min() + 2 * np.ptp(x)
    found = SarimaJob.checked({"season_length": 4, "outliers": False}).select(as_panel([x]), slice(0, 1)).found
    candidates, plan = np.sort(found.models.candidates[0], order="score"), found.plans[0]
    leaders, head = {own["form"]: own for own in candidates[::-1] if own["form"] >= 0}, 70 - plan["n_compared"]
    assert len(leaders) > 1
    for index, own in leaders.items():
        form, betas = found.models.forms[0, index], found.models.betas[0, index]
        delta, (ar, ma, seasonal_ar, seasonal_ma) = (
            differencing(form["d"], form["D"], 4),
            from_reflections(own["reflections"]),
        )
        ar, ma = reference.seasonal_polynomial(ar, seasonal_ar, 4), reference.seasonal_polynomial(ma, seasonal_ma, 4)
        t, lost = np.arange(1, 71), len(delta) - 1
        z = np.log(x / plan["unit"]) if form["scale"] else x / plan["unit"]
        z -= own["mean"] * t / lost if lost else own["mean"] + betas[1] * t
        process = ARMAProcess(-ar[1:], ma[1:], own["variance"])
        given = reference.whole_log_likelihood(z[:head], process, delta) if head > lost else 0
        expected = -2 * (reference.whole_log_likelihood(z, process, delta) - given) - (70 - head) * np.log(2 * np.pi)
        expected += 2 * form["scale"] * np.log(x[head:] / plan["unit"]).sum()
        assert own["score"] - own["penalties"] == pytest.approx(expected, abs=1e-3)


def test_plain_criteria_with_gaps_are_those_of_statsmodels():
    x = damaged(load_nile().to_numpy(), GAPS["many"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = reference.table(lambda p, q: ARIMA(x, order=(p, 0, q)).fit().aic, 1, 1)
    assert_allclose(criteria(x, 1, 1, "aic"), expected, atol=0.5)


@pytest.mark.parametrize(("d", "D"), [(1, 0), (2, 0), (1, 1)])
def test_the_plain_grid_keeps_the_exact_likelihood_across_differencing(d, D):
    x = np.r_[0, with_gaps(ar1(0.6, 1, 78)[0].cumsum(), 0.2), 1]
    batch = Differencing.checked(d, D, 2, 4, False).apply(as_panel([x]).chunk(0, 1))[0]
    table, models = SeriesEvidence(batch, Grid(1, 1)).fit_models()

    def deviance(p, q):
        ar, ma = models[p, q, :, 1:, 0]

        def loss(values):
            z, process = x - values[0] * np.arange(80) ** (d + D), ARMAProcess(-ar, ma, np.exp(values[1]))
            return -2 * reference.whole_log_likelihood(z, process, differencing(d, D, 4))

        return optimize.minimize(loss, [0, 0], tol=1e-4).fun

    assert table[0, 1, 1, 0] - table[0, 0, 0, 0] == pytest.approx(deviance(1, 1) - deviance(0, 0), abs=0.01)

"""Categorical and text regressors become dummies, by every route."""

import pickle

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skgacf import AutoSARIMA, backtest, forecast, identify_sarima

from support import long_frame, noise

CODES = np.random.default_rng(0).integers(3, size=80)
NAMES = ["display", "price"]
SALES = long_frame([np.array([50, 90, 60])[CODES] - 4 * noise(80, seed=1) + noise(80)]).assign(
    display=np.array(["none", "window", "shelf"])[CODES], price=noise(80, seed=1)
)
PAST, FUTURE = SALES[:-6], SALES[-6:]


@pytest.mark.parametrize(
    ("column", "effects"),
    [
        (SALES["display"], {"display=shelf": 10, "display=window": 40}),
        (SALES["display"].astype("string"), {"display=shelf": 10, "display=window": 40}),
        (pd.Categorical(CODES, [2, 1, 0, 7]), {"display=1": 30, "display=0": -10}),
    ],
)
def test_each_later_level_gets_a_dummy(column, effects):
    table = identify_sarima(SALES.assign(display=column), regressors=NAMES, log=False, coefficients=True)
    assert table.filter(like="display").iloc[0].to_dict() == pytest.approx(effects, abs=1)


def test_every_route_gives_the_same_forecast():
    expected = forecast(PAST, 6, regressors=NAMES, future=FUTURE)["forecast"]
    assert_allclose(expected, FUTURE["y"], atol=4)
    model = pickle.loads(pickle.dumps(AutoSARIMA().fit(PAST["y"], PAST[NAMES])))
    for result in (
        backtest(SALES, 6, n_windows=1, regressors=NAMES)["forecast"],
        forecast(dd.from_pandas(PAST, npartitions=1), 6, regressors=NAMES, future=FUTURE).compute()["forecast"],
        model.predict(6, FUTURE[NAMES].astype({"display": "category"}))["mean"],
        model.forward(PAST["y"], 6, PAST[NAMES[::-1]], FUTURE[NAMES[::-1]].to_numpy())["mean"],
        model.forecast(PAST["y"], 6, PAST[NAMES].to_numpy(), FUTURE[NAMES].to_numpy())["mean"],
    ):
        assert_allclose(result, expected, rtol=1e-6)
    assert_allclose(model.simulate(6, 500, FUTURE[NAMES], random_state=0).mean(axis=0), expected, atol=0.3)
    handed_over = AutoSARIMA(log=False).fit(PAST["y"], PAST[NAMES]).to_statsmodels()
    assert_allclose(handed_over.forecast(6, exog=FUTURE[NAMES]), expected, atol=1)


def test_a_level_that_only_the_future_has_is_named():
    coming = FUTURE.assign(display="television")
    with pytest.raises(ValueError, match="'display' has the level 'television'"):
        forecast(PAST, 6, regressors=NAMES, future=coming)
    with pytest.raises(ValueError, match="'display' has the level 'television'"):
        AutoSARIMA().fit(PAST["y"], PAST[NAMES]).predict(6, coming[NAMES])


def test_a_missing_level_is_a_gap():
    frame = SALES.assign(display=SALES["display"].mask(SALES["ds"] == 30))
    assert identify_sarima(frame, regressors=NAMES)["n_obs"].item() == 79


def test_numbers_that_are_held_as_text_are_refused():
    with pytest.raises(ValueError, match=r"'price' has 74 levels.*to_numeric"):
        forecast(PAST.astype({"price": str}), 6, regressors=NAMES, future=FUTURE)


def test_dask_cannot_name_the_dummies_beforehand():
    with pytest.raises(ValueError, match="get_dummies"):
        identify_sarima(dd.from_pandas(SALES, 1), regressors=NAMES, season_length=1, coefficients=True).compute()

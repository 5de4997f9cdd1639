"""Fitted models on other data, and regressors that are not laid out as they were."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from skgacf import AutoSARIMA, SeriesWarning

from support import noise

T = np.arange(126)
MONTHS = pd.date_range("2010", periods=126, freq="MS")
X = pd.DataFrame({"price": noise(126, seed=1), "rain": noise(126, seed=2)}, MONTHS)
Y = 50 - 5 * X["price"] + X["rain"] + 0.1 * noise(126)


@pytest.fixture(scope="module")
def model():
    return AutoSARIMA(1).fit(Y[:80], X[:80])


def test_regressors_go_by_name(model):
    swapped = X[["rain", "price"]]
    for past, future in [(swapped, X), (X, swapped), (swapped, swapped.to_numpy()), (X.to_numpy(), swapped)]:
        assert_allclose(model.forward(Y[:120], 6, past[:120], future[120:])["mean"], Y[120:], atol=0.5)
    with pytest.warns(SeriesWarning, match="go by position"):
        model.forward(Y[:120], 6, X[:120].add_suffix("s"), X[120:].add_suffix("s"))


def test_coming_regressors_go_by_date(model):
    for future in (X[80:83][::-1], X, X[80:83].to_numpy()):
        assert_allclose(model.predict(3, future)["mean"], Y[80:83], atol=0.5)
    with pytest.warns(SeriesWarning, match="lacks some of the 3 dates"):
        model.predict(3, X[90:93])


@pytest.mark.parametrize("spread", [0, 1e-6, 1e-2])
@pytest.mark.parametrize("box_cox", [1, 0])
def test_a_regressor_that_has_stopped_varying_keeps_its_coefficient(spread, box_cox):
    price = np.r_[5 + noise(40, seed=1), 4.3 + spread * noise(80, seed=2), np.full(6, 6.0)]
    y = 50 - 5 * price if box_cox else np.exp(4 - 0.2 * price)
    observed = y * np.exp(0.01 * noise(126))
    model = AutoSARIMA(1, box_cox=box_cox).fit(observed[:80], price[:80])
    assert_allclose(model.forward(observed[40:120], 6, price[40:120], price[120:])["mean"], y[120:], rtol=0.03)


def test_an_event_that_the_new_series_has_not_seen_keeps_its_effect():
    days = pd.date_range("2021", periods=400)
    events = pd.DataFrame({"holiday": "sale", "ds": days[[30, 90, 170, 398]]})
    y = pd.Series(100 + 40 * days.isin(events["ds"]) + noise(400), days)
    model = AutoSARIMA(holidays=events).fit(y[:200])
    assert_allclose(model.forward(y[250:397], 3)["mean"], [100, 140, 100], atol=3)


def test_regressors_that_have_become_collinear_are_reported(model):
    alike = X.assign(rain=2 * X["price"])
    with pytest.warns(SeriesWarning, match=r"\('rain'\) is collinear"):
        model.forward(Y[:120], 6, alike[:120], X[120:])


@pytest.mark.parametrize("average", [True, False])
def test_a_level_shift_survives_rounding_revision_and_a_later_start(average):
    y = pd.Series(100 + noise(126) + 30 * (T >= 70), MONTHS)
    model = AutoSARIMA(1, average=average).fit(y[:120])
    before = list(model.predict(6, level=[95]).values())
    for data in (y[:120].round(6), y[:120].round(), y[25:], y.to_numpy()[25:], y.to_period()):
        assert_allclose(list(model.forward(data, 6, level=[95]).values()), before, atol=0.6)


@pytest.mark.parametrize("start", [83, 96], ids=["called a spike", "unseen"])
def test_a_new_level_shift_is_found(start):
    pattern = 200 + 20 * np.sin(T * np.pi / 6) + 60 * (start <= T)
    errors = [
        AutoSARIMA(12).fit(y[:84]).forward(y[:108], 12)["mean"] - pattern[108:120] for y in pattern + 5 * noise(5, 126)
    ]
    assert np.abs(errors).mean() < 5


def test_a_holiday_is_known_by_its_dates(monkeypatch):
    days = pd.date_range("2021-01-01", "2024-11-25")
    is_feast = (days.month == 11) & (days.dayofweek == 3) & (days.day >= 22) & (days.day <= 28)
    model = AutoSARIMA(holidays="US", max_p=1, max_q=1).fit(pd.Series(100 + 80 * is_feast + noise(len(days)), days))
    stored = pickle.dumps(model)
    assert b"Thanksgiving" in stored
    renamed = pickle.loads(stored.replace(b"Thanksgiving", b"Harvest Home"))
    assert_allclose(renamed.predict(3)["mean"], [100, 100, 180], atol=5)
    monkeypatch.setattr("skgacf._sarima.fitted.holidays._overlap", lambda days, others: 0.0)
    with pytest.warns(SeriesWarning, match="no longer lists 'Harvest Home"):
        renamed.predict(3)

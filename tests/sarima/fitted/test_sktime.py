import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from sktime.utils.estimator_checks import check_estimator

from skgacf import AutoSARIMA, SeriesWarning
from skgacf.datasets import load_airline
from skgacf.sktime import AutoSARIMAForecaster, SARIMAOrderEstimator

from support import noise

INDEXES = {
    "periods": pd.period_range("2015-01", periods=78, freq="M"),
    "dates": pd.date_range("2015", periods=78, freq="B"),
    "numbers": pd.RangeIndex(5, 83),
}
SLOW_CHECKS = ["test_predict_time_index", "test_update_predict_predicted_index"]  # 132 cases of index and horizon


def with_regressor(index):
    X = pd.DataFrame({"price": noise(78, seed=1)}, index)
    return (100 + 10 * np.sin(np.arange(78) * np.pi / 6) + 3 * X["price"] + noise(78)).rename("sales"), X


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("adapter", [AutoSARIMAForecaster(max_p=1, max_q=1), SARIMAOrderEstimator], ids=str)
def test_sktimes_checks(adapter):
    results = check_estimator(adapter, verbose=False, tests_to_exclude=SLOW_CHECKS)
    assert len(results) > 30
    assert {name: result for name, result in results.items() if result != "PASSED"} == {}


def test_the_forecaster_has_the_parameters_of_the_model():
    ours = dict(inspect.signature(AutoSARIMA).parameters)
    del ours["alias"]
    assert AutoSARIMAForecaster().get_params() == {name: parameter.default for name, parameter in ours.items()}
    assert SARIMAOrderEstimator().get_params().items() <= AutoSARIMA().get_params().items()


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_the_forecaster_gives_the_numbers_of_the_model(index):
    y, X = with_regressor(index)
    past, coming = slice(72), slice(72, None)
    model = AutoSARIMA().fit(y.iloc[past], X.iloc[past])
    ahead = model.predict(6, X.iloc[coming], level=[80])
    forecaster = AutoSARIMAForecaster().fit(y.iloc[past], X.iloc[past])
    points = forecaster.predict([-1, 0, 2, 6], X)
    assert points.index.equals(index[[70, 71, 73, 77]])
    assert_allclose(points, [*model.predict_in_sample()["fitted"][-2:], *ahead["mean"][[1, 5]]])
    bounds = np.column_stack([ahead["lo-80"], ahead["hi-80"]])[[1, 5]]
    assert_allclose(forecaster.predict_interval([2, 6], X, coverage=0.8), bounds)
    assert_allclose(forecaster.predict_quantiles([2, 6], X, alpha=[0.1, 0.9]), bounds)


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_an_update_reaches_the_forecast(index):
    y, X = with_regressor(index)
    old, new, known, coming = slice(60), slice(60, 76), slice(76), slice(76, None)
    arguments = y.iloc[known], 2, X.iloc[known], X.iloc[coming]
    model = AutoSARIMA().fit(y.iloc[old], X.iloc[old])
    for update_params, expected in [(False, model.forward(*arguments)), (True, model.forecast(*arguments))]:
        forecaster = AutoSARIMAForecaster().fit(y.iloc[old], X.iloc[old])
        forecaster.update(y.iloc[new], X.iloc[new], update_params=update_params)
        assert_allclose(forecaster.predict([1, 2], X), expected["mean"])


def test_a_missing_regressor_is_named():
    y, X = with_regressor(INDEXES["periods"])
    forecaster = AutoSARIMAForecaster().fit(y[:72], X[:72])
    with pytest.raises(ValueError, match="needs X"):
        forecaster.predict([1])
    with pytest.raises(ValueError, match="'price' at step 1"):
        forecaster.predict([2], X[73:])


def test_the_median_of_sparse_counts_is_not_their_mean():
    forecaster = AutoSARIMAForecaster().fit(pd.Series(np.random.default_rng(0).poisson(0.2, 100).astype(float)))
    assert forecaster.predict_quantiles([1], alpha=0.5).iloc[0, 0] < forecaster.predict([1]).iloc[0] / 2


def test_the_orders_describe_the_values_as_given():
    assert SARIMAOrderEstimator().fit(np.log(load_airline())).get_fitted_params() == {
        "order": (0, 1, 1),
        "seasonal_order": (0, 1, 1, 12),
    }
    line = SARIMAOrderEstimator(None).fit(pd.Series(0.5 * np.arange(200) + noise(200)))
    assert (line.order_[1], line.seasonal_order_) == (1, (0, 0, 0, 0))
    with pytest.warns(SeriesWarning, match="Fourier terms"):
        SARIMAOrderEstimator(12.5).fit(pd.Series(10 * np.sin(np.arange(200) * 2 * np.pi / 12.5) + noise(200)))


def test_a_categorical_regressor():
    y, X = with_regressor(INDEXES["periods"])
    X["promo"] = pd.Categorical(np.where(noise(78, seed=2) > 0.5, "flyer", "none"))
    y += 20 * (X["promo"] == "flyer")
    forecaster = AutoSARIMAForecaster().fit(y[:60], X[:60]).update(y[60:72], X[60:72], update_params=False)
    assert_allclose(forecaster.predict(np.arange(1, 7), X[72:]), y[72:], atol=4)
    assert_allclose(forecaster.predict([-1, 0]), y[70:72], atol=4)

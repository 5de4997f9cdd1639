import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from skgacf import AutoSARIMA, SeriesWarning, forecast

from support import ar1, bands_of, long_frame, monthly_sales, noise, wide_frame, with_gaps

SALES = monthly_sales(96, 1)[0]
HOURS = pd.date_range("2024-10-01", periods=312, freq="2h", tz="Europe/Paris")
SERIES = {
    "array": SALES,
    "dated": wide_frame(SALES)["s0"],
    "periods with absent rows": wide_frame(SALES)["s0"].to_period().drop(pd.Period("2015-03")),
    "zoned hours": pd.Series(5.0 * (HOURS.hour == 8) * (HOURS.dayofweek < 5) + noise(312), HOURS),
    "counts": np.random.default_rng(0).poisson(1.5, 60),
    "launch and closure": np.r_[np.zeros(20), SALES[:50], 0, 0],
    "odd last value": np.r_[SALES[:47], 100],
    "gaps": np.r_[np.nan, with_gaps(SALES, 0.1), np.nan],
    "short season": SALES[:20],
    "exact": np.arange(30.0),
    "too short": np.array([3.0, 5, 4]),
    "float32": SALES.astype(np.float32),
}
pytestmark = pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")


@pytest.mark.parametrize("average", [True, False])
@pytest.mark.parametrize("y", SERIES.values(), ids=SERIES)
def test_every_route_gives_the_numbers_of_forecast(y, average):
    options = {"season_length": "auto" if isinstance(y, pd.Series) else 12, "average": average}
    expected = bands_of(y, 8, **options)[:, 0]
    model = pickle.loads(pickle.dumps(clone(AutoSARIMA(**options)).fit(y)))
    for result in (model.predict(8, level=[95]), model.forward(y, 8, level=[95]), model.forecast(y, 8, level=[95])):
        assert list(result) == ["mean", "lo-95", "hi-95"]
        assert_allclose(list(result.values()), expected, rtol=1e-6, atol=1e-9)
    assert model.residuals_.shape == (len(y),)
    assert np.isfinite(model.residuals_).mean() > 0.2


@pytest.mark.parametrize(
    "name", ["array", "zoned hours", "counts", "launch and closure", "odd last value", "too short"]
)
def test_paths_agree_with_the_intervals(name):
    model = AutoSARIMA(12).fit(SERIES[name])
    paths, ahead = model.simulate(6, 4000, random_state=0), model.predict(6, level=[80])
    assert_array_equal(paths, model.simulate(6, 4000, random_state=0))
    for bound, share in ((ahead["lo-80"], 0.1), (ahead["hi-80"], 0.9)):
        assert ((paths < bound - 2 * (name == "launch and closure")).mean(axis=0) < share + 0.025).all()
        assert ((paths <= bound).mean(axis=0) > share - 0.025).all()


def test_totals_of_a_random_walk_have_their_variance():
    model = AutoSARIMA(1, average=False, p=0, d=1, q=0, trend="n").fit(noise(500).cumsum())
    totals = model.simulate(10, 5000, random_state=0).sum(axis=1)
    assert totals.var() == pytest.approx(model.coefficients_["sigma2"] * (np.arange(1, 11) ** 2).sum(), rel=0.07)


@pytest.mark.parametrize("term", ["mean", "regressor", "Fourier terms", "late shift", "drift"])
def test_totals_have_the_doubt_about_each_coefficient(term):
    t = np.arange(208)
    waves = [wave(2 * np.pi * k * t / 52.18) for k in (1, 2, 3) for wave in (np.sin, np.cos)]
    price = noise(208, seed=1) + 3 * (t >= 156) * (-1) ** t  # its errors cancel in a total
    columns = {"regressor": [price], "Fourier terms": waves, "late shift": [t >= 150]}.get(term, [])
    design = np.column_stack([np.ones(208), *columns])
    y = (9 * design.sum(axis=1) + noise(208))[:156]
    past, future = (price[:156], price[156:]) if term == "regressor" else (None, None)
    weights, d = (np.arange(52, 0, -1), 1) if term == "drift" else (np.ones(52), 0)
    options = {"average": False, "p": 0, "d": d, "q": 0, "trend": "ct"[d], "log": False}
    model = AutoSARIMA(52.18 if term == "Fourier terms" else 1, **options).fit(y.cumsum() if d else y, past)
    total = weights @ design[156:]
    variance = weights @ weights + total @ np.linalg.solve(design[:156].T @ design[:156], total)
    totals = model.simulate(52, 4000, future, random_state=0).sum(axis=1)
    assert totals.std() == pytest.approx(np.sqrt(model.coefficients_["sigma2"] * variance), rel=0.08)


@pytest.mark.parametrize("average", [True, False])
@pytest.mark.parametrize("decay", [0, 0.7, 1])
def test_fitted_values_do_not_foresee_an_outlier(decay, average):
    ages = np.arange(120) - 60
    y = 100 + noise(120) + 40 * (ages >= 0) * float(decay) ** np.abs(ages)
    model = AutoSARIMA(1, average=average).fit(y)
    assert model.residuals_[60] == pytest.approx(40, abs=4)
    assert np.flatnonzero(y > model.predict_in_sample([99.9])["fitted-hi-99.9"]).tolist() == [60]


def test_fitted_values_are_one_step_forecasts():
    y = 5 + ar1(0.7, 1, 100)[0]
    model = AutoSARIMA(1, average=False, p=1, d=0, q=0, trend="c", log=False).fit(y)
    mean, phi = model.coefficients_[["const", "ar.L1"]]
    fitted = model.predict_in_sample(level=[90])
    assert_allclose(fitted["fitted"], np.r_[mean, mean + phi * (y[:-1] - mean)], atol=1e-3)
    assert np.mean((fitted["fitted-lo-90"] < y) & (y < fitted["fitted-hi-90"])) == pytest.approx(0.9, abs=0.06)
    assert_allclose(model.residuals_, y - fitted["fitted"])


def test_forward_knows_its_outliers_again_and_no_others():
    y = SALES * np.where(np.arange(96) == 70, 3, 1)
    model = AutoSARIMA(12).fit(y[:72])
    assert model.outliers_.index.tolist() == [70]
    for data in (y[:84], y[10:84], SALES[:84], np.where(np.arange(84) == 40, 0, y[:84])):
        assert_allclose(model.forward(data, 12)["mean"], SALES[84:], rtol=0.1)
    assert_allclose(model.forward(1000 * SALES[:84], 12)["mean"], 1000 * SALES[84:], rtol=0.1)


def test_forward_on_data_that_the_models_do_not_suit():
    model = AutoSARIMA(12, box_cox="auto", D=1).fit(np.exp(SALES / 50))
    assert_allclose(model.forward(SALES - 600, 3)["mean"], model.forecast(SALES - 600, 3)["mean"])
    assert model.forward(np.ones(20), 2)["mean"].tolist() == [1, 1]
    assert np.isnan(model.forward([np.nan] * 20, 2)["mean"]).all()
    assert_allclose(
        AutoSARIMA(12).fit(np.ones(20)).forward(SALES, 3)["mean"], bands_of(SALES, 3, season_length=12)[0, 0]
    )


def test_regressors_go_by_name():
    X = pd.DataFrame(noise(63, 2, seed=1), columns=["price", "rain"])
    y = 20 - 3 * X["price"] + X["rain"] + 0.05 * noise(63)
    model = AutoSARIMA(1).fit(y[:60], X[:60])
    assert model.coefficients_[["price", "rain"]].tolist() == pytest.approx([-3, 1], abs=0.05)
    assert_allclose(model.predict(3, X[60:][["rain", "price"]])["mean"], y[60:], atol=0.2)
    for future, cause in [(None, "2 regressors"), (X[59:], "3 rows"), (X[60:].add_suffix("s"), "the columns")]:
        with pytest.raises(ValueError, match=cause):
            model.predict(3, future)
    with pytest.raises(ValueError, match="no value of 'price' at step 1"):
        model.predict(3, X[60:] * np.nan)


def test_calendar_effects_need_dates_in_forward():
    days = pd.date_range("2020", periods=300)
    model = AutoSARIMA().fit(pd.Series(noise(300) + 9 * (days.day == 1), days))
    with pytest.raises(ValueError, match="must be a Series with dates"):
        model.forward(noise(300), 3)


def test_a_pickle_is_small_plain_and_versioned():
    model = AutoSARIMA(12).fit(SERIES["dated"])
    stored = pickle.dumps(model)
    assert len(stored) < 10 * SALES.nbytes
    assert b"pandas" not in stored
    assert b"skgacf._" not in stored
    with pytest.raises(ValueError, match="format version 99"):
        AutoSARIMA().__setstate__(model.__getstate__() | {"format_version": 99})
    with pytest.raises(NotFittedError):
        AutoSARIMA().predict(1)


@pytest.fixture(scope="module")
def shops():
    price = noise(3, 54, seed=1)
    frame = long_frame(monthly_sales(54, 3) + 40 * price, list("abc"), pd.date_range("2020", periods=54, freq="MS"))
    frame.loc[frame["unique_id"] == "c", "y"] = 7.0  # one series that has no model
    return frame.assign(price=price.ravel())


def test_it_stands_in_for_autoarima(shops):
    from statsforecast import StatsForecast

    past, future = shops[shops["ds"] < "2024"], shops[shops["ds"] >= "2024"].drop(columns="y")
    engine = StatsForecast([AutoSARIMA(12, alias="ours")], freq="MS")
    with pytest.warns(SeriesWarning, match="1 constant"):
        table = engine.forecast(df=past, h=6, X_df=future, level=[80, 95], fitted=True)
    expected = forecast(past, 6, season_length=12, calendar=False, regressors="price", future=future)
    assert table.columns.tolist() == [name.replace("forecast", "ours") for name in expected.columns]
    assert_allclose(table.iloc[:, 2:], expected.iloc[:, 2:], rtol=1e-6)
    assert {"ours", "ours-lo-80"} <= set(engine.forecast_fitted_values())
    assert_allclose(engine.fit(past).predict(6, future, [80, 95]).iloc[:, 2:], expected.iloc[:, 2:], rtol=1e-6)
    assert len(engine.simulate(df=past, h=6, X_df=future, n_paths=5, seed=0)) == 90
    for refit in (True, False):
        checked = engine.cross_validation(df=shops, h=3, n_windows=2, refit=refit, input_size=40)
        assert_allclose(checked["ours"], checked["y"], rtol=0.15)


def test_levels_are_spelt_as_given_and_mstl_can_use_it():
    from statsforecast.models import MSTL

    assert list(AutoSARIMA(12).forecast(SALES, 1, level=[95.0, 80])) == ["mean", "lo-95.0", "lo-80", "hi-80", "hi-95.0"]
    assert "hi-95" in MSTL(12, trend_forecaster=AutoSARIMA(1)).fit(SALES).predict(2, level=[95])


def test_mstl_can_forward_it_and_give_it_conformal_intervals():
    from statsforecast.models import MSTL
    from statsforecast.utils import ConformalIntervals

    model = MSTL(12, trend_forecaster=AutoSARIMA(1), prediction_intervals=ConformalIntervals(h=2)).fit(SALES[:90])
    expected = model.forecast(SALES[:90], 2, level=[80])
    assert (expected["lo-80"] < expected["mean"]).all()
    for result in (model.predict(2, level=[80]), model.forward(SALES[:90], 2, level=[80])):
        assert_allclose(list(result.values()), list(expected.values()), rtol=1e-6)
    assert_allclose(model.forward(SALES[:94], 2)["mean"], SALES[94:], rtol=0.1)
    with pytest.warns(UserWarning, match="ignores prediction_intervals"):
        model.trend_forecaster.predict(2, level=[80])
    assert not hasattr(AutoSARIMA(), "model_")


def test_regressors_with_other_dates_are_refused():
    y = SERIES["dated"]
    with pytest.raises(ValueError, match="different dates"):
        AutoSARIMA().fit(y, y[::-1].to_frame())


def test_the_repr_shows_the_parameters():
    model = AutoSARIMA(12, alias="ours")
    assert (repr(model), str(model)) == ("AutoSARIMA(alias='ours', season_length=12)", "ours")

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from statsmodels.tsa.arima.model import ARIMA

from skgacf import SeriesWarning, find_outliers, forecast, identify_sarima
from skgacf.datasets import load_airline, make_sarima_panel

from support import ar1, long_frame, noise, with_gaps

COLUMNS = ["forecast-lo-95", "forecast-lo-80", "forecast", "forecast-hi-80", "forecast-hi-95"]


def bands(frame):
    return frame[COLUMNS].to_numpy().T


def test_the_frame_has_statsforecasts_shape():
    months = pd.date_range("2020-01-31", periods=40, freq="ME")
    frame = long_frame([noise(40), noise(30)], ["b", "a"], months).set_axis(["shop", "day", "sales"], axis=1)
    result = forecast(frame, 2, id_col="shop", time_col="day", value_col="sales")
    assert result.columns.tolist() == ["shop", "day", "forecast", *COLUMNS[:2], *COLUMNS[3:]]
    assert result["shop"].tolist() == list("bbaa")
    assert result["day"].astype(str).tolist() == ["2023-05-31", "2023-06-30", "2022-07-31", "2022-08-31"]
    assert forecast(noise(30), 2, level=None).to_dict("list").keys() == {"unique_id", "ds", "forecast"}
    assert forecast(noise(30), 2, level=97.5)[["ds", "forecast-hi-97.5"]]["ds"].tolist() == [30, 31]


@pytest.mark.parametrize("season", [1, 12])
def test_intervals_cover_simulated_futures(season):
    X = make_sarima_panel(300, 132, season, random_state=0)[0]
    low, inner_low, centre, inner_high, high = found = bands(
        forecast(X[:, :120], 12, season_length=season, bounds=None)
    )
    future = X[:, 120:].ravel()
    assert (np.diff(found, axis=0) > 0).all()
    assert 0.92 < np.mean((low < future) & (future < high)) < 0.985
    assert 0.76 < np.mean((inner_low < future) & (future < inner_high)) < 0.89
    assert np.mean(centre < future) == pytest.approx(0.5, abs=0.07)


@pytest.mark.parametrize("gaps", [[], [50, 130], list(range(20, 140, 3))], ids=["complete", "few", "many"])
@pytest.mark.parametrize(("order", "trend"), [((0, 1, 1), "n"), ((2, 0, 0), "t")])
def test_one_model_forecasts_as_statsmodels_does(order, trend, gaps):
    y = np.log(load_airline().to_numpy())
    y[[*gaps, -2, -1]] = np.nan
    options = dict(zip("pdq", order, strict=True)) | {"P": 0, "D": 1, "Q": 1, "trend": trend}
    options |= {"season_length": 12, "log": False, "outliers": False}
    row, model = identify_sarima(y, coefficients=True, **options).iloc[0], ARIMA(y, None, order, (0, 1, 1, 12), trend)
    theirs = model.filter(row[model.param_names].to_numpy(float)).get_forecast(30)
    ours = forecast(y, 30, level=95, average=False, **options)
    assert_allclose(ours["forecast"], theirs.predicted_mean, atol=1e-4)
    widening = (ours["forecast-hi-95"] - ours["forecast"]) / (1.96 * theirs.se_mean)
    assert widening.between(1.01, 1.2).all()  # for the doubt about the coefficients and the variance


def test_trailing_gaps_count_as_steps():
    x = ar1(0.8, 1, 80)[0]
    assert_allclose(bands(forecast(np.r_[x, [np.nan] * 5], 3)), bands(forecast(x, 8))[:, 5:])


def test_outliers_are_honoured():
    X = np.tile(10 + noise(100), (2, 1))
    X[0, -3] += 60
    X[1, -15:] += 30
    result = forecast(X, 4)
    assert_allclose(result["forecast"], [10] * 4 + [40] * 4, atol=1)
    assert (result["forecast-hi-95"] - result["forecast"]).max() < 4


def test_closed_hours_are_skipped_and_the_season_counts_open_ones():
    hours = pd.date_range("2024-01-01", "2024-02-02 23:00", freq="h")
    hours = hours[(hours.day_of_week < 5) & (hours.hour >= 10) & (hours.hour < 17)]
    result = forecast(pd.Series(10.0 * (hours.hour == 11) + 0.3 * noise(len(hours)), hours), 3)
    assert result["ds"].tolist() == pd.date_range("2024-02-05 10:00", periods=3, freq="h").tolist()
    assert_allclose(result["forecast"], [0, 10, 0], atol=0.5)


def test_regressors_take_their_future_values():
    price = noise(2, 103, seed=1)
    frame = long_frame(50 - 5 * price + 0.1 * noise(2, 103), ["a", "b"]).assign(price=price.ravel())
    past, future = frame[frame["ds"] < 100], frame[frame["ds"] >= 100]
    result = forecast(past, 3, regressors="price", future=future.drop(columns="y")[::-1])
    assert_allclose(result["forecast"], future["y"], atol=0.4)
    with pytest.raises(ValueError, match="'price' for series 'b' at 102"):
        forecast(past, 3, regressors="price", future=future[:-1])
    with pytest.raises(ValueError, match="name them in regressors"):
        forecast(past, 3, future=future)


def test_every_series_gets_an_answer_under_one_warning():
    data = {"zero": np.zeros(30), "line": 2.0 * np.arange(20), "stub": [1.0, 2, 4], "one": [3.0], "none": [np.nan] * 9}
    with pytest.warns(SeriesWarning, match="last value") as caught:
        result = forecast(data, 2, bounds=None)
    assert len(caught) == 1
    assert_allclose(result["forecast"], [0, 0, 40, 42, 4, 4, 3, 3, np.nan, np.nan], atol=1e-9)
    assert_allclose(bands(result)[:, :2], 0)
    assert (np.diff(bands(result)[:, 4:8], axis=0) > 0).all()


@pytest.mark.parametrize("average", [True, False])
@pytest.mark.parametrize("horizon", [12, 600])
def test_no_forecast_is_absurd(horizon, average):
    rng, t = np.random.default_rng(0), np.arange(60)
    X = [1.3**t * np.exp(0.1 * noise(60)), -(1.2**t), 1e300 * np.exp(noise(60)), 1e-300 * noise(60), 1.0 * (t == 30)]
    X += [rng.poisson(0.1, 60) * rng.lognormal(2, 1, 60), *np.exp(2 * noise(8, 10)), with_gaps(np.exp(noise(60)), 0.5)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SeriesWarning)
        found = bands(forecast(X, horizon, average=average)).reshape(5, len(X), horizon)
    assert np.isfinite(found).all()
    assert (np.diff(found, axis=0) >= 0).all()
    sizes = np.abs(found[..., :12]) / np.array([np.nanmax(np.abs(x)) for x in X])[:, None]
    assert sizes[2].max() < 100


@pytest.mark.parametrize("call", [lambda data: forecast(data, 3), find_outliers], ids=["forecast", "outliers"])
def test_dask_and_files_give_the_same_frame(call, tmp_path):
    import dask.dataframe

    X = ar1(0.5, 5, 60).round(3)
    X[[0, 3], 40] += 20
    frame = long_frame(X, [4, 2, 9, 0, 1], pd.date_range("2020", periods=60, freq="MS"))
    expected = call(frame)
    assert len(expected) >= 2
    assert_frame_equal(call(dask.dataframe.from_pandas(frame, 4)).compute(), expected)
    frame.to_parquet(tmp_path / "x.parquet")
    assert_frame_equal(call(tmp_path / "x.parquet"), expected, check_dtype=False, check_categorical=False)


@pytest.mark.parametrize(
    "bad", [{"horizon": 0}, {"horizon": 10_001}, {"level": 0.95}, {"level": [100]}, {"average": 1}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))}"):
        forecast(noise(30), **{"horizon": 1} | bad)
    with pytest.raises(TypeError, match="argument 'method'"):
        forecast(noise(30), 1, method="bic")

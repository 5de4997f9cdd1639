import dask.dataframe
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from skgacf import SeriesWarning, backtest, forecast
from skgacf._run import empirical

from support import ar1, long_frame, monthly_sales, noise

MONTHS = pd.date_range("2018", periods=60, freq="MS")
SALES = monthly_sales(60, 3)
FRAME = long_frame([SALES[0], SALES[1, :50], SALES[2]], ["b", "a", "c"], MONTHS).drop(index=[20, 58])


def assert_equals_forecasts(table, frame, horizon, **options):
    for (name, cutoff), rows in table.groupby(["unique_id", "cutoff"]):
        own = frame[frame["unique_id"] == name]
        future = own[own["ds"] > cutoff] if "regressors" in options else None
        expected = forecast(own[own["ds"] <= cutoff], horizon, future=future, **options)
        assert_frame_equal(rows[expected.columns].reset_index(drop=True), expected, check_categorical=False)
    assert_allclose(table["y"], table[["unique_id", "ds"]].merge(frame, how="left")["y"])


def test_each_window_is_the_forecast_of_its_time():
    table = backtest(FRAME, 4, n_windows=2, step=3)
    assert table.columns[:5].tolist() == ["unique_id", "ds", "cutoff", "y", "forecast"]
    assert table["unique_id"].unique().tolist() == ["b", "a", "c"]
    assert table.groupby("unique_id")["cutoff"].unique()["a"].tolist() == [MONTHS[42], MONTHS[45]]
    assert_equals_forecasts(table, FRAME, 4)


def test_regressors_take_their_true_values():
    frame = FRAME.dropna().query("unique_id != 'b'").assign(price=lambda own: own["y"] / 50 + noise(len(own)))
    assert_equals_forecasts(backtest(frame, 2, n_windows=1, regressors="price"), frame, 2, regressors="price")
    frame.loc[frame.index[-1], "price"] = np.nan
    assert backtest(frame, 2, n_windows=1, regressors="price")["forecast"].isna().tolist() == [False] * 3 + [True]


@pytest.mark.parametrize(
    "times",
    [
        pd.date_range("2024-10-20", "2024-10-27 08:00", freq="h", tz="Europe/Berlin"),
        pd.bdate_range("2024", periods=90),
        pd.period_range("2000", periods=40, freq="Q"),
        pd.RangeIndex(5, 205, 5),
    ],
    ids=["clock change", "business days", "periods", "numbers"],
)
def test_each_kind_of_time_is_kept(times):
    frame = long_frame([noise(len(times))], times=times)
    table = backtest(frame, 10, n_windows=1)
    assert table["ds"].tolist() == times[-10:].tolist()
    assert_equals_forecasts(table, frame, 10)


def test_a_short_series_is_skipped_under_one_warning():
    with pytest.warns(SeriesWarning, match="2 series have fewer than 8 values before some cutoff: 1, 2") as caught:
        table = backtest([noise(40), noise(13), noise(3)], 4)
    assert len(caught) == 1
    assert table.groupby("unique_id")["cutoff"].unique().map(list).to_dict() == {0: [27, 31, 35], 1: [8]}
    with pytest.warns(SeriesWarning):
        assert backtest(noise(5), 4).empty
    with pytest.raises(ValueError, match=r"^n_windows"):
        backtest(noise(40), 4, n_windows=0)


def test_the_empirical_prior_sees_nothing_after_a_cutoff(monkeypatch):
    monkeypatch.setattr(empirical, "_IDLE_GAIN", -1)  # or so few series would leave the prior as it is
    X = ar1(-0.7, 8, 60)
    frame = long_frame([X[0, :50], *X[1:]], times=MONTHS)
    options = {"n_windows": 1, "season_length": 1, "prior": "empirical"}
    table = backtest(frame, 5, **options)
    later = frame.assign(y=frame["y"].where(frame["ds"] <= MONTHS[44], noise(len(frame), seed=2).cumsum()))
    assert_allclose(backtest(later, 5, **options)["forecast"][:5], table["forecast"][:5])
    assert not np.allclose(backtest(frame, 5, n_windows=1, season_length=1)["forecast"][:5], table["forecast"][:5])
    assert_frame_equal(backtest(dask.dataframe.from_pandas(frame, 3), 5, **options).compute(), table)


def test_dask_and_utilsforecast():
    from utilsforecast.evaluation import evaluate
    from utilsforecast.losses import mae
    from utilsforecast.plotting import plot_series

    table = backtest(FRAME, 4, n_windows=2)
    assert_frame_equal(
        backtest(dask.dataframe.from_pandas(FRAME, 4), 4, n_windows=2).compute(), table, check_dtype=False
    )
    assert evaluate(table, [mae], models=["forecast"])["forecast"].between(1, 40).all()
    assert plot_series(forecasts_df=table, level=[95], models=["forecast"]).axes


@pytest.mark.parametrize(
    ("early", "late"),
    [("QS", "MS"), ("W-MON", "D"), ("B", "D"), ("h", "30min")],
    ids=["quarters", "weeks", "weekdays", "hours"],
)
@pytest.mark.parametrize("step", [45, 46])
def test_a_finer_step_after_the_cutoff_does_not_reach_its_forecast(early, late, step):
    first = pd.date_range("2005-01-03", periods=60, freq=early)
    times = first.append(pd.date_range(first[-1], periods=41, freq=late)[1:])
    frame = pd.DataFrame({"unique_id": "a", "ds": times, "y": 100 + 10 * (np.arange(100) % 4 == 0) + noise(100)})
    table = backtest(frame, 6, n_windows=2, step=step)
    assert table["cutoff"].iloc[0] in first
    assert_equals_forecasts(table, frame, 6)


def test_a_coarser_past_may_be_forecast_beyond_the_last_row():
    times = pd.date_range("2005", periods=40, freq="QS").append(pd.date_range("2014-11", periods=14, freq="MS"))
    frame = pd.DataFrame({"unique_id": "a", "ds": times, "y": 100 + noise(54)})
    table = backtest(frame, 14, n_windows=1)
    assert table["y"].notna().tolist() == [True] * 4 + [False] * 10
    assert_equals_forecasts(table, frame, 14)


@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_early_windows_of_business_hours_keep_their_dates_for_holidays(zone):
    hours = pd.date_range("2021-01-04", periods=48, freq="bh", tz=zone)
    table = backtest(pd.Series(100 + noise(48), hours), 8, n_windows=5, holidays="US")
    assert table["ds"].tolist() == hours[8:].tolist()
    assert_allclose(table["forecast"], 100, atol=3)

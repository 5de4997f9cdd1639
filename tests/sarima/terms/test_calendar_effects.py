"""Calendar effects. Their columns are rebuilt here from pandas' dates, one day at a time."""

import sys
import warnings

import dask.dataframe
import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from statsmodels.tsa.arima.model import ARIMA

from skgacf import SARIMAOrderSelector, explain, find_outliers, forecast, identify_sarima

from support import ar1, bands_of, long_frame, noise, wide_frame

MONTHS = pd.period_range("2008-01", periods=156, freq="M")
DAYS = pd.date_range("2019-01-01", periods=1200)


def by_period(periods, of_day):
    days = pd.date_range(periods[0].start_time, periods[-1].end_time)
    return pd.Series([float(of_day(day)) for day in days]).groupby(days.to_period(periods.freq)).sum().to_numpy()


def working_days(periods):
    return by_period(periods, lambda day: 1 if day.dayofweek < 5 else -2.5)


def before_easter(periods):
    return by_period(periods, lambda day: (1 <= (easter(day.year) - day.date()).days <= 8) / 8)


def relative_error(pattern, index, horizon, **options):
    """The largest one over the horizon, for a series with 2% noise."""
    y = pd.Series(pattern * np.exp(0.02 * noise(len(index))), index)
    assert np.ptp(pattern[-horizon:]) > 0
    return np.abs(bands_of(y[:-horizon], horizon, **options)[0, 0] / pattern[-horizon:] - 1).max()


def test_the_estimates_are_those_of_statsmodels():
    leap = np.select([MONTHS.days_in_month == 29, MONTHS.month == 2], [0.75, -0.25])
    exog = pd.DataFrame({"working days": working_days(MONTHS), "Easter[8]": before_easter(MONTHS), "leap year": leap})
    y = 20 + exog.to_numpy() @ [0.5, 8, 6] + ar1(0.6, 1, 156)[0]
    options = {"p": 1, "d": 0, "q": 0, "season_length": 1, "log": False, "calendar": True}
    row = identify_sarima(pd.Series(y, MONTHS), coefficients=True, **options).iloc[0]
    assert row["calendar"] == "working days, Easter[8], leap year"
    theirs = ARIMA(y, exog, (1, 0, 0)).fit(cov_type="oim")
    assert_allclose(row[theirs.params.index].to_numpy(float), theirs.params, rtol=2e-3)
    assert row["llf"] == pytest.approx(theirs.llf, abs=0.01)
    report = explain(pd.Series(y, MONTHS), method="sarima", **options)
    assert_allclose(report.model.coefficients["std_error"][exog.columns], theirs.bse[exog.columns], rtol=0.05)
    assert "calendar effects: working days" in str(report)


@pytest.mark.parametrize(
    "index",
    [
        MONTHS.to_timestamp(),
        MONTHS.to_timestamp(how="end").normalize(),
        pd.Index(MONTHS.year * 100 + MONTHS.month, name="ds"),
    ],
    ids=["starts", "ends", "digits"],
)
def test_every_spelling_of_months_gets_the_weekdays(index):
    saturdays = by_period(MONTHS, lambda day: int(day.dayofweek == 5) - int(day.dayofweek == 1))
    assert relative_error(100 + 10 * saturdays, index, 12) < 0.04


@pytest.mark.parametrize("how", ["start", "end"])
def test_quarters_and_easter(how):
    quarters = pd.period_range("1990Q1", "2019Q4", freq="Q")
    assert relative_error(100 + 30 * before_easter(quarters), quarters.to_timestamp(how=how).normalize(), 16) < 0.04


def test_effects_mend_the_orders_and_are_seldom_invented():
    X = ar1(0.6, 60, 156)
    clean = identify_sarima(wide_frame(X, start="2008"), calendar=True)
    assert (clean["calendar"] != "").mean() <= 0.07
    bent = wide_frame(X + 0.5 * working_days(MONTHS), start="2008")
    assert (identify_sarima(bent, calendar=True)[list("pdq")] == (1, 0, 0)).all(axis=1).mean() > 0.75
    assert (identify_sarima(bent)[list("pdq")] == (1, 0, 0)).all(axis=1).mean() < 0.3
    for X in (bent.T, dict(bent.items())):
        assert (SARIMAOrderSelector(calendar=True).predict(X)[:, :3] == (1, 0, 0)).all(axis=1).mean() > 0.75
    assert "calendar=True" in explain(bent["s0"]).advice["calendar"]
    assert "calendar" not in explain(bent["s0"], method="sarima", calendar=True).advice


PEAKS = {
    "day 15 of the month": DAYS.day == 15,
    "month end": DAYS.is_month_end,
    "March 8": (DAYS.month == 3) & (DAYS.day == 8),
    "Easter-47": np.array([(easter(day.year) - day.date()).days == 47 for day in DAYS]),
    "second Monday of March": (DAYS.month == 3) & (DAYS.dayofweek == 0) & (DAYS.day > 7) & (DAYS.day < 15),
}


@pytest.mark.parametrize("name", PEAKS)
def test_a_date_that_recurs_is_named_and_forecast(name):
    pattern = 100 * np.where(DAYS.dayofweek < 5, 1, 0.7) * np.where(PEAKS[name], 2, 1)
    y = pd.Series(pattern * np.exp(0.02 * noise(1200, seed=1)), DAYS)
    assert identify_sarima(y, calendar=True)["calendar"].item() == name
    assert find_outliers(y, calendar=True).empty
    assert relative_error(pattern, DAYS, 60) < 0.05


def test_one_sighting_is_an_outlier():
    y = pd.Series(noise(1200, seed=1) + 30 * (DAYS == "2020-03-08"), DAYS)
    assert find_outliers(y, calendar=True)[["ds", "calendar"]].to_numpy().tolist() == [[pd.Timestamp("2020-03-08"), ""]]


def test_a_week_that_recurs():
    weeks = pd.date_range("2014-01-06", periods=365, freq="W-MON")
    has_date = np.array([((pd.date_range(week, periods=7).strftime("%m-%d")) == "11-11").any() for week in weeks])
    assert relative_error(np.where(has_date, 300.0, 100), weeks, 52) < 0.15


def test_holidays_seen_once_tell_about_the_next():
    days = pd.date_range("2023-03-01", "2023-12-31")
    is_off = np.array([day in holidays.country_holidays("DE", "BY") for day in days]) & (days.dayofweek < 5)
    pattern = 100 * np.where(is_off | (days.dayofweek > 4), 0.4, 1)
    assert relative_error(pattern, days, 70, holidays="DE-BY") < 0.06


def test_a_holiday_that_differs_and_the_day_before_it():
    is_off = np.array([day in holidays.country_holidays("US") for day in DAYS[:1096]])
    is_eve = (DAYS[:1096].month == 12) & (DAYS[:1096].day == 24)
    is_feast = np.array(["Thanksgiving" in holidays.country_holidays("US").get(day, "") for day in DAYS[:1096]])
    pattern = np.select([is_feast, is_off], [10, 60], 100) * np.where(is_eve, 2, 1)
    assert relative_error(pattern[:1070], DAYS[:1070], 30, holidays="US") < 0.1


def test_a_moving_holiday_counts_towards_its_month():
    new_years = [
        day
        for day, name in holidays.country_holidays("TW", years=range(2008, 2022), language="en_US").items()
        if name == "Chinese New Year's Eve"
    ]
    share = by_period(MONTHS, lambda day: any(0 < (own - day.date()).days <= 15 for own in new_years) / 15)
    assert relative_error(100 + 40 * share, MONTHS, 24, holidays="TW") < 0.06


def test_own_events_keep_their_names_and_windows():
    sales = DAYS[:400][np.arange(400) % 45 == 20]
    events = pd.DataFrame({"holiday": "p", "ds": sales.strftime("%Y-%m-%d"), "upper_window": 2})
    y = pd.Series(
        noise(400) + 9 * DAYS[:400].isin(sales) - 5 * DAYS[:400].isin(sales + pd.Timedelta(days=2)), DAYS[:400]
    )
    row = identify_sarima(y, holidays=events, coefficients=True).iloc[0]
    assert row["calendar"] == "p, p+2"
    assert row[["p (calendar)", "p+2"]].tolist() == pytest.approx([9, -5], abs=1)


SALES = DAYS[[60, 255, 420, 640, 790, 950, 1160]]


def sales_pattern(shape, lengths=31):
    pattern = np.full(1200, 100.0)
    for start, length in zip(DAYS.get_indexer(SALES), np.broadcast_to(lengths, 7), strict=True):
        pattern[start : start + length] += shape[:length]
    return pattern


@pytest.mark.parametrize(
    "shape", [np.full(31, 40), 40 * (np.arange(31) < 14), np.linspace(60, 0, 31)], ids=["even", "shorter", "fading"]
)
@pytest.mark.parametrize("days_a_step", [1, 7])
def test_a_long_window_reaches_the_forecast(shape, days_a_step):
    events = pd.DataFrame({"holiday": "sale", "ds": SALES, "lower_window": -5, "upper_window": 30})
    pattern = sales_pattern(shape)[6:1196].reshape(-1, days_a_step).sum(axis=1)  # from a Monday
    assert relative_error(pattern, DAYS[6:1196:days_a_step], 42 // days_a_step, holidays=events) < 0.08


def test_each_row_has_its_own_window():
    lengths = np.array([5, 20, 3, 25, 12, 30, 9])
    events = pd.DataFrame({"holiday": "sale", "ds": SALES, "upper_window": lengths - 1})
    assert relative_error(sales_pattern(np.full(31, 40), lengths), DAYS, 42, holidays=events) < 0.04


def test_a_window_counts_towards_its_months():
    starts = MONTHS[::7].to_timestamp() + pd.to_timedelta(np.arange(23) * 11 % 28, "D")
    events = pd.DataFrame({"holiday": "sale", "ds": starts, "lower_window": -10, "upper_window": 25})
    n_days = by_period(MONTHS, lambda day: any(-10 <= lag <= 25 for lag in (day - starts).days))
    assert relative_error(100 + 3 * n_days, MONTHS, 18, holidays=events) < 0.04


@pytest.mark.parametrize("anchor", ["WED", "THU", "FRI", "SAT", "SUN"])
def test_a_weekly_period_covers_its_own_days(anchor):
    weeks = pd.period_range(DAYS[0], DAYS[-1], freq=f"W-{anchor}")
    days = DAYS[20::53]
    events = pd.DataFrame({"holiday": "sale", "ds": days})
    assert relative_error(100 + 80 * weeks.isin(days.to_period(weeks.freq)), weeks, 40, holidays=events) < 0.05


@pytest.mark.parametrize("end", ["2021-12-31", "2022-12-31"], ids=["before", "across"])
def test_the_weekend_is_that_of_the_date(end):
    days = pd.date_range(end=end, periods=1000)
    known = holidays.country_holidays("AE", years=range(2019, 2023))
    is_weekend = np.where(days.year < 2022, days.dayofweek.isin([4, 5]), days.dayofweek > 4)
    is_off = is_weekend | [day in known for day in days]
    assert relative_error(np.where(is_off, 50, 100), days, 200, holidays="AE") < 0.08


def test_working_days_are_the_countrys():
    working = by_period(MONTHS, lambda day: -2.5 if day.dayofweek in (4, 5) else 1)
    y = pd.Series(100 + working + noise(156), MONTHS)
    assert identify_sarima(y, holidays="EG")["calendar"].item() == "working days"


def test_years_that_the_package_lacks_keep_the_fixed_holidays_and_are_reported():
    last = holidays.country_holidays("LK").end_year
    days = pd.date_range(f"{last - 1}-01-01", f"{last}-12-31")
    known = holidays.country_holidays("LK", years=[last - 1, last])
    y = pd.Series(100 - 40 * np.array([day in known for day in days]) + noise(len(days)), days)
    forecast(y[:-10], 10, holidays="LK")
    with pytest.warns(UserWarning, match=f"knows 'LK' from \\d+ to {last}"):
        ahead = forecast(y, 40, holidays="LK").set_index("ds")["forecast"]
    assert ahead[f"{last + 1}-02-04"] == pytest.approx(60, abs=3)  # Independence Day


def test_each_series_has_its_own_dates_and_zone():
    def local(zone, start):
        hours = pd.date_range(start, periods=24 * 130, freq="h", tz=zone)[::6]
        return pd.Series(noise(len(hours)) + 20 * (hours.day == 1), hours)

    data = {"tokyo": local("Asia/Tokyo", "2023-03-20"), "lima": local("America/Lima", "2021-05-22"), "none": noise(50)}
    table = forecast(data, 24)
    for name in ("tokyo", "lima"):
        own = table[table["unique_id"] == name]
        is_first = np.array([time.day == 1 for time in own["ds"]])
        assert is_first.sum() == 4
        assert_allclose(own["forecast"], 20 * is_first, atol=2)


def test_below_a_day_the_week_is_tried_as_the_season():
    hours = pd.date_range("2024-01-01", periods=7 * 84, freq="2h")
    pattern = 100.0 + 300 * (hours.hour.isin([8, 16]) & (hours.dayofweek < 5))
    assert relative_error(pattern, hours, 84) < 0.05
    y = pd.Series(pattern + noise(len(hours)), hours)
    assert [identify_sarima(y, calendar=own)["season_length"].item() for own in (False, True)] == [12, 84]


def test_the_forecast_can_go_without():
    y = pd.Series(100 + working_days(MONTHS) + noise(156), MONTHS)
    assert_allclose(bands_of(y, 6, calendar=False), bands_of(y.to_numpy(), 6, season_length=12))
    assert_allclose(bands_of(y, 6, average=False), bands_of(y.to_numpy(), 6, season_length=12, average=False))


def test_dask_gives_the_same():
    frame = long_frame(ar1(0.5, 4, 156) + [[0], [1], [1], [0]] * working_days(MONTHS), times=MONTHS.to_timestamp())
    lazy = dask.dataframe.from_pandas(frame, 3)
    for call in (lambda data: identify_sarima(data, calendar=True, coefficients=True), lambda data: forecast(data, 3)):
        assert_frame_equal(call(lazy).compute(), call(frame))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"holidays": "Narnia"}, "'Narnia' is not a code"),
        ({"holidays": "US-QQ"}, "'US-QQ' is not a code"),
        ({"holidays": ["2020-01-01"]}, 'the columns "holiday" and "ds"'),
        ({"holidays": pd.DataFrame({"holiday": ["a"], "ds": ["01/02/2020"]})}, "must hold dates"),
        ({"holidays": pd.DataFrame({"holiday": ["a"], "ds": [None]})}, "missing date"),
        ({"calendar": "yes"}, "^calendar"),
        ({"calendar": True}, "need the dates of each series, and these have none: 0"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        forecast(noise(40), 1, **options)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "holidays", None)
    with pytest.raises(ImportError, match="pip install holidays"), warnings.catch_warnings():
        forecast(pd.Series(noise(156), MONTHS), 1, holidays="FR")

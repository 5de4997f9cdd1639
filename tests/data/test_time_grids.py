"""Timestamps are continued as they would have gone on. pandas' own offsets give the expected dates."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from skgacf import forecast, long_to_panel, read_series
from skgacf._data.columns import Columns
from skgacf._data.forms import panel_of_data

from support import noise

pytestmark = pytest.mark.filterwarnings("error")
BERLIN = "Europe/Berlin"


def frame_of(*series):
    ids = np.repeat(range(len(series)), list(map(len, series)))
    return pd.DataFrame({"unique_id": ids, "ds": series[0].append(list(series[1:])), "y": noise(len(ids))})


def calendar_of(*series):
    return panel_of_data(frame_of(*series), Columns()).calendar


def assert_continued(*series, horizon, dropped=()):
    """The last ``horizon`` timestamps of each series follow from the others, and the ``dropped`` ones are gaps."""
    calendar = calendar_of(*(times[:-horizon].delete(list(dropped)) for times in series))
    ahead = calendar.ahead(horizon)[0]
    assert ahead.dtype == series[0].dtype
    assert ahead.tolist() == [time for times in series for time in times[-horizon:]]
    assert calendar.times(0).tolist() == series[0][:-horizon].tolist()
    return calendar


def digits(times, form):
    return times.strftime(form).astype("int64").unique()


DAYS = pd.date_range("2019-10-01", "2027-02-01")
SUNDAY_WEEKS = pd.date_range("2013-06-05", "2021-03-01", freq="W-WED")  # a week has the year of its Wednesday
CODES = {
    "ISO weeks": (digits(DAYS, "%G%V"), 52.1775),
    "CDC weeks": (100 * SUNDAY_WEEKS.year.astype("int64") + (SUNDAY_WEEKS.day_of_year - 1) // 7 + 1, 52.1775),
    "52 weeks": (pd.Index([100 * year + week for year in range(2013, 2028) for week in range(1, 53)]), 52),
    "weeks from 0": (digits(DAYS, "%Y%W"), 53.0375),
    "Sunday weeks from 0": (digits(DAYS, "%Y%U"), 53.0325),
    "fortnights": (digits(DAYS, "%G%V")[::2], 26.0888),
    "quarters": (pd.Index([10 * year + q for year in range(1990, 2030) for q in range(1, 5)]), 4),
    "padded quarters": (pd.Index([100 * year + q for year in range(1990, 2030) for q in range(1, 5)]), 4),
    "days of the year": (digits(DAYS[:500], "%Y%j"), 7),
    "hours": (digits(pd.date_range("2020-12-25", periods=200, freq="h"), "%Y%m%d%H"), 24),
    "quarter hours": (digits(pd.date_range("2020-12-30", periods=250, freq="15min"), "%Y%m%d%H%M"), 96),
    "seconds": (digits(pd.date_range("2020-12-31 23:57", periods=200, freq="s"), "%Y%m%d%H%M%S"), 60),
}


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("dropped", [[], [5, 31]])
def test_numbers_that_spell_a_time_go_on_by_the_calendar(name, dropped):
    times, season = CODES[name]
    calendar = assert_continued(times, horizon=60, dropped=dropped)
    assert_allclose(calendar.seasons(0, 1)[0, 0], season, atol=0.01)


def test_week_53_is_followed_by_week_1():
    result = forecast(frame_of(pd.Index(range(202010, 202053))), 3)
    assert result["ds"].tolist() == [202053, 202101, 202102]


def test_a_short_series_has_weeks_if_its_column_has():
    short = pd.Index(range(202401, 202413))
    assert calendar_of(short).ahead(1)[0].tolist() == [202501]
    assert calendar_of(short, pd.Index(range(202301, 202353))).ahead(1)[0].tolist() == [202413, 202401]


@pytest.mark.parametrize(
    "counter",
    [range(200001, 200054), range(202001, 202400), range(2000001, 2000367), range(1701011200, 1705011200, 86400)],
)
def test_a_counter_is_no_code(counter):
    calendar = assert_continued(pd.Index([*counter, counter[-1] + counter.step]), horizon=1, dropped=[5])
    assert np.isnan(calendar.seasons(0, 1)).all()


def test_a_week_that_does_not_exist_is_named():
    weeks = CODES["ISO weeks"][0]
    with pytest.raises(ValueError, match="has the timestamp 202099"):
        long_to_panel(frame_of(weeks.where(weeks != 202020, 202099)))


@pytest.mark.parametrize("freq", ["BME", "BMS", "BQE", "BQS", "ME", "MS"])
def test_every_row_counts_towards_the_day_of_the_month(freq):
    dates = pd.date_range("2000", periods=130, freq=freq)
    other = pd.date_range("2000", periods=33, freq="D")  # so that the column as a whole says nothing
    assert_continued(*(dates[start : start + 40] for start in range(90)), other, horizon=12)


@pytest.mark.parametrize(("freq", "length"), [("BME", 2), ("BMS", 2), ("B", 3)])
def test_a_short_series_keeps_the_business_days_of_its_column(freq, length):
    dates = pd.date_range("2021-03-01", periods=50, freq=freq)
    assert_continued(dates, *(dates[start : start + length + 12] for start in range(30)), horizon=12)


def test_a_day_of_the_month_may_have_changed_or_met_a_holiday():
    months = pd.date_range("2010", periods=126, freq="MS")
    changed = months + pd.to_timedelta(np.where(np.arange(126) < 115, 14, 19), "D")
    assert_continued(changed, horizon=6)
    ends = pd.date_range("2015", "2024-09-30", freq="BME")
    assert_continued(ends.where(ends != "2024-03-29", pd.Timestamp("2024-03-28")), horizon=6)


@pytest.mark.parametrize("hours", [2, 3, 4, 6, 8, 12, 36])
@pytest.mark.parametrize("start", ["2021-03-10", "2020-10-20"], ids=["before a change", "across one"])
def test_zoned_hours_keep_to_elapsed_time(hours, start):
    times = pd.date_range(start, "2021-04-05", freq=f"{hours}h", tz=BERLIN)
    assert_continued(times, horizon=int((times > "2021-03-27").sum()), dropped=[3])


def test_zoned_hours_that_have_kept_to_the_wall_clock_go_on_so():
    times = pd.date_range("2020-10-20", "2021-04-05", freq="6h").tz_localize(BERLIN)
    assert_continued(times, times[-70:], horizon=40)


def test_two_zoned_quarters_are_not_counted_in_days():
    assert_continued(pd.date_range("2022-12-31", periods=6, freq="QE", tz=BERLIN), horizon=4)


def test_a_repeated_hour_that_was_recorded_once_leaves_a_gap():
    hours = pd.date_range("2021-10-30", periods=60, freq="h", tz=BERLIN)
    assert_continued(hours, horizon=3, dropped=[27])


@pytest.mark.parametrize(
    ("freq", "zone"),
    [("5min", None), ("h", None), ("h", BERLIN), ("D", None), ("D", BERLIN), ("B", None), ("W", None), ("MS", None)],
)
def test_a_few_stray_timestamps_are_moved_onto_the_grid(freq, zone):
    times = pd.date_range("2021-03-01", periods=65, freq=freq, tz=zone)
    errors = np.zeros(60)
    errors[[0, 17, 18, 59]] = np.array([1, -1, 1, -1]) * (1 if freq == "5min" else 7)
    with pytest.warns(UserWarning, match="moved onto it: 4 in all, such as 2021-03"):
        calendar = calendar_of((times[:60] + pd.to_timedelta(errors, "min")).delete(40))
    assert calendar.times(0).append(calendar.ahead(5)[0]).tolist() == times.tolist()


HOURS = pd.date_range("2021", periods=60, freq="h")


@pytest.mark.parametrize(
    ("times", "freq"),
    [
        (HOURS.insert(9, HOURS[8] + pd.Timedelta(minutes=3)), "h"),
        (HOURS.where(HOURS[8] != HOURS, HOURS[8] + pd.Timedelta(minutes=25)), "h"),
        (HOURS[0] + pd.to_timedelta(np.random.default_rng(0).integers(1, 10**5, 60).cumsum(), "s"), "D"),
        (HOURS.insert(9, HOURS[8] + pd.Timedelta(milliseconds=200)), "h"),
    ],
    ids=["an extra reading", "far off", "a log", "two readings in a second"],
)
def test_other_irregular_timestamps_are_refused_with_a_frequency(times, freq):
    with pytest.raises(ValueError, match=f"irregular spacing.*freq='{freq}'.*read_series"):
        long_to_panel(frame_of(times))
    resampled = long_to_panel(read_series(frame_of(times), freq=freq, duplicates="mean"))
    assert len(resampled.iloc[0]) == len(pd.date_range(times[0].floor(freq), times[-1], freq=freq))


def stored_in_utc(zone, freq, start="2021-01-04", periods=400):
    return pd.date_range(start, periods=periods, freq=freq).tz_localize(zone).tz_convert("UTC")


@pytest.mark.parametrize("zone", [BERLIN, "Europe/London", "America/New_York", "Australia/Adelaide", "Asia/Tokyo"])
@pytest.mark.parametrize(("freq", "periods", "season"), [("D", 400, 7), ("B", 300, 5), ("MS", 40, 12), ("BME", 40, 12)])
def test_local_midnights_stored_in_utc(zone, freq, periods, season):
    times = stored_in_utc(zone, freq, periods=periods)
    calendar = assert_continued(times, horizon=periods // 2, dropped=[5])
    assert calendar.seasons(0, 1)[0, 0] == season


def test_times_in_utc_need_not_say_so_nor_be_midnights():
    assert_continued(stored_in_utc(BERLIN, "W").tz_localize(None), horizon=60)
    assert_continued(stored_in_utc("America/New_York", "B", "2021-01-04 16:00"), horizon=200)


def test_series_stored_in_utc_may_be_short_or_from_several_zones():
    berlin, london, chicago = (stored_in_utc(zone, "D") for zone in (BERLIN, "Europe/London", "America/Chicago"))
    assert_continued(berlin, berlin[:130], horizon=100)
    assert_continued(berlin, london, chicago, stored_in_utc("UTC", "D"), horizon=100)


def test_true_utc_stays_utc():
    days = stored_in_utc("UTC", "D", "2021-01-04 23:00")
    assert_continued(days, days - pd.Timedelta(hours=1), horizon=100, dropped=[5])
    assert_array_equal(calendar_of(days).seasons(0, 1), [[7, 365.25, 0]])

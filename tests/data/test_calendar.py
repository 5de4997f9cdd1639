from dataclasses import dataclass

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

from skgacf import identify, long_to_panel
from skgacf._data.columns import Columns, check_regressors
from skgacf._data.forms import panel_of_data
from skgacf._data.time import timegrid
from skgacf._data.time.timelines import Timelines
from skgacf._run.dispatch import run_job
from skgacf._sarima.terms.categories import coming_regressors

from support import long_frame, noise


def dates(freq, start="2021-01-01", periods=90, **options):
    return pd.date_range(start, periods=periods, freq=freq, **options)


def only(times, keep):
    return times[keep(times)]


HOURS, DAYS, MONTHS = dates("h", "2021-03-01", 24 * 70), dates("D", periods=140), dates("MS")
OFFICE = only(HOURS, lambda t: (t.day_of_week < 5) & (t.hour >= 10) & (t.hour <= 16))
NONE = [np.nan] * 3
CALENDARS = {
    "month starts": (MONTHS, [12, 0, 0]),
    **{
        str(freq): (dates(freq), [12, 0, 0])
        for freq in ("ME", "BME", "BMS", "WOM-3FRI", pd.offsets.LastWeekOfMonth(weekday=3))
    },
    "thirtieths": (
        dates("MS", "2019-03").map(lambda t: t + pd.DateOffset(day=30)),
        [12, 0, 0],
    ),
    "quarters": (dates("QE"), [4, 0, 0]),
    "two months": (dates("2MS"), [6, 0, 0]),
    "years": (dates("YS"), [0, 0, 0]),
    **{freq: (dates(freq), [24, 0, 0]) for freq in ("SMS", "SME", "SMS-16")},
    "weeks": (dates("W"), [52.1775, 0, 0]),
    "days": (DAYS, [7, 365.25, 0]),
    "zoned days": (dates("D", "2021-01-05", tz="Europe/Berlin"), [7, 365.25, 0]),
    "business days": (dates("B"), [5, 260.89, 0]),
    "six hours": (dates("6h"), [4, 28, 1461]),
    "hours": (dates("h"), [24, 168, 8766]),
    "zoned hours": (dates("h", "2021-10-28", tz="Europe/Berlin"), [24, 168, 8766]),
    "half hours": (dates("30min").as_unit("s"), [48, 336, 17532]),
    "minutes": (dates("min"), [60, 1440, 10080]),
    "office hours": (OFFICE, [7, 35, 1826.2125]),
    "zoned office hours": (OFFICE.tz_localize("America/New_York"), [7, 35, 1826.2125]),
    "lunch break": (OFFICE[OFFICE.hour != 13], [6, 30, 1565.325]),
    "short Fridays": (OFFICE[(OFFICE.day_of_week < 4) | (OFFICE.hour < 13)], [31, 1617.5025, 0]),
    "twice a day": (only(HOURS, lambda t: t.hour.isin([9, 16])), [2, 14, 730.485]),
    "no Sundays": (DAYS[DAYS.day_of_week < 6], [6, 313.065, 0]),
    "no Sundays, periods": (DAYS[DAYS.day_of_week < 6].to_period("D"), [6, 313.065, 0]),
    "no Sundays, digits": (DAYS[DAYS.day_of_week < 6].strftime("%Y%m%d").astype("int64"), [6, 313.065, 0]),
    "monthly periods": (pd.period_range("1500-01", periods=90, freq="M"), [12, 0, 0]),
    "quarterly periods": (pd.period_range("2000Q1", periods=90, freq="Q-MAR"), [4, 0, 0]),
    "hourly periods": (dates("h").to_period("h"), [24, 168, 8766]),
    "yyyymm": (MONTHS.strftime("%Y%m").astype("int64"), [12, 0, 0]),
    "named years": (pd.Index(np.arange(1900, 1990), name="Year"), [0, 0, 0]),
    "steps": (pd.Index(np.arange(1900, 2350, 5)), NONE),
    "durations": (pd.to_timedelta(np.arange(90), "min"), NONE),
}


def panel_at(times, values=None):
    values = noise(len(times)) if values is None else values
    name = times.name or "ds"
    return panel_of_data(pd.DataFrame({"unique_id": "a", name: times, "y": values}), Columns(time_col=name))


@pytest.mark.parametrize("name", CALENDARS)
@pytest.mark.parametrize("dropped", [[], [5, 31]])
def test_a_calendar_knows_its_seasons_gaps_and_future(name, dropped):
    times, seasons = CALENDARS[name]
    calendar = panel_at(times[:-18].delete(dropped)[::-1]).calendar
    assert_allclose(calendar.seasons(0, 1)[0], seasons)
    assert calendar.times(0).equals(times[:-18])
    later = calendar.at(np.zeros(18, int), np.arange(len(times) - 18, len(times)))
    assert later.equals(times[-18:])
    assert later.dtype == times.dtype


@pytest.mark.parametrize(
    ("times", "following"),
    [
        (pd.Index(range(202401, 202413)), 202501),
        (dates("YS", periods=3), pd.Timestamp("2024")),
        (dates("YS", "2022", periods=3), pd.Timestamp("2025")),
        (dates("MS", "2021-07", 3), pd.Timestamp("2021-10")),
        (pd.Index(["2021-01-30", "2021-01-31"]), pd.Timestamp("2021-02")),
        (pd.period_range("2021", periods=1, freq="Q"), pd.Period("2021Q2")),
    ],
)
def test_a_few_even_timestamps_go_on_by_their_calendar(times, following):
    assert panel_at(times).calendar.ahead(1)[0].tolist() == [following]


def test_decimal_years():
    calendar = panel_at(pd.Index(np.round(1990 + np.arange(30) / 12, 2))).calendar
    assert calendar.seasons(0, 1).tolist() == [[12, 0, 0]]
    assert_allclose(calendar.ahead(12)[0], 1990 + np.arange(30, 42) / 12, atol=0.005)


def test_dates_never_wrap_round():
    with pytest.raises(ValueError, match="run past"):
        panel_at(dates("YS").as_unit("ns")).calendar.ahead(200)


def test_every_form_keeps_its_calendar():
    monthly, quarterly = (pd.Series(noise(90), CALENDARS[name][0]) for name in ("ME", "quarterly periods"))
    for data in (monthly, monthly.to_frame("a").assign(b=1), {"a": monthly[5:], "b": monthly}):
        assert set(panel_of_data(data, Columns()).calendar.ahead(1)[0]) == {pd.Timestamp("2028-07-31")}
    mixed = {"m": monthly, "bare": noise(9), "bad": monthly.iloc[[0, 0]], "q": quarterly, "lone": monthly[:1]}
    calendar = panel_of_data(mixed, Columns()).calendar
    assert_array_equal(calendar.seasons(0, 5)[:, 0], [12, np.nan, np.nan, 4, 12])
    ahead = calendar.ahead(1)[0]
    assert ahead.isna().tolist() == [False, False, True, False, False]
    assert ahead.dropna().tolist() == [
        pd.Timestamp("2028-07-31"),
        9,
        quarterly.index[-1] + 1,
        pd.Timestamp("2021-02-28"),
    ]
    assert panel_of_data(noise(2, 9), Columns()).calendar.times(1).tolist() == list(range(9))


def test_a_row_without_a_value_and_a_holiday_are_gaps():
    blank = np.where(HOURS.isin(OFFICE), 1.0, np.nan)
    assert panel_at(HOURS, blank).offsets[1] == len(HOURS)
    assert panel_at(OFFICE[OFFICE.day_of_year != 75]).offsets[1] == len(OFFICE)


@pytest.mark.parametrize(("times", "missing"), [(DAYS[:16], 3), (DAYS[:30], 6), (HOURS[:60], 10), (HOURS[:400], 120)])
def test_rows_missing_at_random_are_not_closed_time(times, missing):
    rng, inner = np.random.default_rng(0), np.arange(1, len(times) - 1)
    kept = [times.delete(rng.choice(inner, missing, replace=False)) for _ in range(200)]
    panel = panel_of_data({i: pd.Series(1.0, index) for i, index in enumerate(kept)}, Columns())
    assert (np.diff(panel.offsets) == len(times)).mean() >= 0.99


YEARS_OF_DAYS = dates("D", "2018-01-01", 1826)
WORKDAYS = YEARS_OF_DAYS[YEARS_OF_DAYS.day_of_week < 5]


@pytest.mark.parametrize(
    ("times", "older"),
    [
        (WORKDAYS, YEARS_OF_DAYS[:730]),
        (WORKDAYS, YEARS_OF_DAYS[5:6]),
        (WORKDAYS, pd.to_datetime(["2017-12-31"])),
        (OFFICE, pd.to_datetime(["2021-03-06 11:00", "2021-03-09 22:00"])),
    ],
)
def test_closed_time_is_judged_by_the_recent_rows(times, older):
    rows = times[:-9].union(older)
    with pytest.warns(UserWarning, match=f"Left out {len(rows) - len(times) + 9} older"):
        panel = panel_at(rows, rows.day.to_numpy(float))
    assert panel.calendar.ahead(9)[0].equals(times[-9:])
    assert_array_equal(panel.chunk(0, 1).values, times[:-9].day)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weekends", [YEARS_OF_DAYS[-100:], YEARS_OF_DAYS[YEARS_OF_DAYS.month == 7]])
def test_weekends_of_the_last_year_stay_open(weekends):
    assert panel_at(WORKDAYS.union(weekends)).calendar.seasons(0, 1)[0, 0] == 7


def test_one_long_outage_is_not_closed_time():
    assert panel_at(HOURS[:100].append(HOURS[850:900])).offsets[1] == 900


@pytest.mark.parametrize("spell", [lambda times: times, lambda times: times.astype(str)])
def test_the_wall_clock_skips_an_hour_and_averages_another(spell):
    spring, autumn = (dates("h", day, 6, tz="Europe/Berlin") for day in ("2021-03-28", "2021-10-31"))
    times = spell(spring.append(autumn))
    frame = pd.DataFrame({"unique_id": np.repeat([1, 2], 6), "ds": times, "y": np.arange(12.0), "x": np.arange(12) * 2})
    panel = panel_of_data(frame, Columns(regressors=("x",)))
    wall = panel.on_wall_clock()
    assert panel.offsets.tolist() == [0, 6, 12]
    assert_array_equal(wall.chunk(0, 2).values, [0, 1, np.nan, 2, 3, 4, 5, 6, 7, 8.5, 10, 11])
    assert_array_equal(wall.chunk(1, 2).regressors[:, 0], [12, 14, 17, 20, 22])
    assert wall.calendar.times(1).hour.tolist() == [0, 1, 2, 3, 4]
    assert wall.on_wall_clock() is wall
    in_utc = panel_at(spring.tz_convert("UTC"))
    assert in_utc.on_wall_clock() is in_utc


@pytest.mark.parametrize(("day", "leads"), [("2021-03-27", [1, 2, 4, 5]), ("2021-10-30", [1, 2, 3, 3])])
def test_the_future_on_the_wall_clock(day, leads):
    hours = dates("h", day, 28, tz="Europe/Berlin")
    times, found = panel_at(hours[:24]).on_wall_clock().calendar.ahead(4)
    assert (times.tolist(), found.tolist()) == (hours[24:].tolist(), [leads])


def test_only_a_season_follows_the_wall_clock():
    hours = dates("h", "2021-10-17", 24 * 28, tz="Europe/Berlin")
    wide = pd.DataFrame(10.0 * np.isin(hours.hour, [8, 17])[:, None] + noise(len(hours), 3), hours)
    assert identify(wide)["n_obs"].tolist() == [672] * 3
    assert identify(wide, season_length=24)[["D", "n_obs"]].to_numpy().tolist() == [[1, 671]] * 3


def test_sort_keys_do_not_rely_on_default_integers(monkeypatch):
    n = 40_000  # series times distinct timestamps passes 2**31
    frame = pd.DataFrame({"unique_id": np.repeat(range(n), 2), "ds": np.arange(2 * n)[::-1], "y": np.arange(2.0 * n)})
    arange = np.arange
    monkeypatch.setattr(np, "arange", lambda *limits, dtype=np.int32: arange(*limits, dtype=dtype))
    panel = long_to_panel(frame)
    monkeypatch.undo()
    assert_array_equal(np.stack(panel), frame["y"].to_numpy().reshape(n, 2)[:, ::-1])


SALES = long_frame(noise(2, 10), ["a", "b"], MONTHS[:10]).assign(price=np.arange(20.0), promo=True)
WITH_PRICE = Columns(regressors=("price", "promo"))
FUTURE = long_frame(noise(3, 14), ["c", "b", "a"], MONTHS[:14]).assign(price=np.arange(42.0), promo=0)


def test_regressors_lie_on_the_grid_of_the_values():
    frame = SALES.assign(price=SALES["price"].replace({4: np.nan, 5: np.inf})).drop(index=2)
    chunk = panel_of_data(frame.iloc[::-1], WITH_PRICE).chunk(1, 2)
    assert_array_equal(chunk.regressors[:, 0], [0, 1, np.nan, 3, np.nan, np.nan, 6, 7, 8, 9])
    assert_array_equal(np.isnan(chunk.values), np.isnan(chunk.regressors[:, 0]))
    one = panel_of_data(SALES[:10].set_index("ds").drop(columns="unique_id").rename(columns={"y": "sold"}), WITH_PRICE)
    assert (one.index.tolist(), one.regressor_names) == (["sold"], ("price", "promo"))
    assert_array_equal(coming_regressors(one, FUTURE[:14].set_index("ds"), 2)[0, :, 0], [10, 11])


@pytest.mark.parametrize(
    ("data", "regressors", "message"),
    [
        (SALES, "cost", "no column named 'cost'"),
        (SALES.assign(note=1j), ["note"], "Regressor 'note' holds complex"),
        (SALES, ["y"], "'y' names a column that already has another role"),
        (SALES, ["price", "price"], "'price' twice"),
        (SALES, SALES[["price"]], "list of names"),
        (noise(2, 20), "price", "no columns"),
    ],
)
def test_bad_regressors_are_named(data, regressors, message):
    with pytest.raises(ValueError, match=message):
        panel_of_data(data, Columns(regressors=check_regressors(regressors)))


def test_future_regressors_are_looked_up_by_id_and_date():
    panel = panel_of_data(SALES, WITH_PRICE)
    for future in (FUTURE.sample(frac=1, random_state=0), pl.from_pandas(FUTURE), FUTURE.astype({"ds": str})):
        assert_array_equal(coming_regressors(panel, future, 2)[..., 0], [[38, 39], [24, 25]])
    with pytest.raises(ValueError, match="'price' for series 'b' at 2021-12-01"):
        coming_regressors(panel, FUTURE.drop(index=25), 2)
    with pytest.raises(ValueError, match="several rows for series 'b' at 2021-12-01"):
        coming_regressors(panel, pd.concat([FUTURE, FUTURE[25:26]]), 2)
    faulty = panel_of_data(pd.concat([SALES, SALES[:1]]), WITH_PRICE)
    assert_array_equal(coming_regressors(faulty, FUTURE[:28], 1)[:, 0, 0], [np.nan, 24])
    ordered = panel_of_data(SALES, WITH_PRICE._replace(time_col=None))
    assert_array_equal(coming_regressors(ordered, FUTURE, 2)[..., 0], [[28, 29], [14, 15]])


@dataclass(frozen=True)
class NextTwo:
    on_error: str = "warn"
    n_jobs: int = 1
    long = True

    def run(self, panel, progress=False):
        rows = np.repeat(np.arange(len(panel)), 2)
        return panel.id_frame(rows).assign(**{panel.time_name: panel.calendar.ahead(2)[0]})

    empty = run


@pytest.mark.parametrize(
    "data",
    [long_frame(noise(7, 10), range(7, 0, -1), MONTHS[:10]), SALES.set_index("ds")[:10][["y", "price"]], noise(7, 10)],
)
def test_a_long_result_is_the_same_on_dask(data):
    lazy = da.from_array(data, 3) if isinstance(data, np.ndarray) else dd.from_pandas(data, npartitions=3, sort=False)
    result, expected = run_job(lazy, NextTwo(), Columns()), run_job(data, NextTwo(), Columns())
    assert expected.columns.tolist() == result.columns.tolist() == ["unique_id", "ds"]
    assert result.dtypes["ds"] == expected.dtypes["ds"]
    assert_frame_equal(result.compute(scheduler="sync"), expected, check_dtype=False)


@pytest.mark.parametrize("block_rows", [1, 70, 200])
@pytest.mark.parametrize("shuffled", [False, True])
def test_placing_by_blocks_changes_nothing(monkeypatch, block_rows, shuffled):
    kinds = [MONTHS, DAYS, MONTHS, OFFICE, MONTHS.delete([4, 30]), DAYS[[0, 1, 1, 2]], MONTHS[::-1], OFFICE[5:], MONTHS]
    parts = [pd.DataFrame({"unique_id": i, "ds": times, "y": np.arange(len(times))}) for i, times in enumerate(kinds)]
    frame = pd.concat(parts).sample(frac=1, random_state=0) if shuffled else pd.concat(parts)
    monkeypatch.setattr(timegrid, "_BLOCK_ROWS", block_rows)
    panel = panel_of_data(frame, Columns())
    assert panel.index[list(panel.faults)].tolist() == [5]
    ahead = panel.calendar.ahead(9)[0]
    for row, name in enumerate(panel.index):
        if name != 5:
            alone = panel_of_data(parts[name], Columns())
            assert_array_equal(panel.chunk(row, row + 1).values, alone.chunk(0, 1).values)
            assert_array_equal(panel.calendar.seasons(row, row + 1), alone.calendar.seasons(0, 1))
            assert ahead[9 * row : 9 * row + 9].equals(alone.calendar.ahead(9)[0])


def test_complete_months_need_no_table_of_places():
    assert Timelines.of(MONTHS.append(MONTHS), np.array([0, 90, 180])).grids.rows is None

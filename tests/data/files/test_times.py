"""A time means the same in a cell, a header, a frame and a file."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from skgacf import long_to_panel, read_series
from skgacf._data.columns import Columns
from skgacf._data.forms import panel_of_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTHS = pd.date_range("2001-01", periods=14, freq="MS")
SPELLINGS = {
    "MS": ["%Y.%m", "%m.%Y", "%Y%m", "%Y-%m", "%m/%Y", "%b %Y", "%YM%m", "%Y %B", "%d.%m.%Y", "day count"],
    "D": ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y", "%Y/%m/%d", "day count"],
    "W-MON": ["%G-W%V", "%G%V", "%Y-%m-%d", "day count"],
    "h": ["%Y-%m-%d %H:%M", "%Y%m%d%H", "%Y-%m-%dT%H:%M:%S+01:00", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p"],
    "YS": ["%Y", "%Y-%m-%d"],
}


def spelled(times, form):
    return (times - pd.Timestamp("1899-12-30")).days.astype(str) if form == "day count" else times.strftime(form)


def csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def by_id(frame):
    return {key: dict(zip(own["ds"], own["y"], strict=True)) for key, own in frame.groupby("unique_id")}


@pytest.mark.parametrize(("freq", "form"), [(freq, form) for freq, forms in SPELLINGS.items() for form in forms])
def test_a_frame_of_text_and_its_file_read_alike(read, freq, form):
    rng = np.random.default_rng(list(form.encode()))
    for name in rng.permutation(["ds", "date", "Datum"]):
        start = pd.Timestamp("1975") + pd.Timedelta(days=rng.integers(9000))
        times = pd.date_range(start, periods=rng.integers(40, 60), freq=freq)
        values = rng.normal(size=len(times)).round(2)
        gap = rng.integers(1, len(times) - 1)
        frame = pd.DataFrame({"unique_id": "a", name: spelled(times, form), "y": values})
        needs_even_spacing = "%y" in form or (freq, form) == ("MS", "%d.%m.%Y")  # to tell day, month and year apart
        if not needs_even_spacing:
            frame, values[gap] = frame.drop(gap), np.nan
        frame = frame[:: rng.choice([1, -1])]
        from_file = read(frame.to_csv(index=False))
        assert_frame_equal(read_series(frame.astype(str)), from_file)
        direct, filed = (panel_of_data(data, Columns()) for data in (frame, from_file))
        assert_array_equal(direct.chunk(0, 1).values, values)
        assert_array_equal(filed.chunk(0, 1).values, values)
        if direct.calendar.times(0).dtype.kind == filed.calendar.times(0).dtype.kind:
            assert_array_equal(direct.calendar.seasons(0, 1), filed.calendar.seasons(0, 1))


@pytest.mark.parametrize("form", ["%Y.%m", "%Y%m", "day count"])
def test_numbers_in_a_frame_count_months_and_keep_their_type(form):
    numbers = pd.to_numeric(spelled(MONTHS, form))
    calendar = panel_of_data(pd.DataFrame({"date": numbers[:-1], "y": 1.0}), Columns()).calendar
    assert calendar.seasons(0, 1)[0, 0] == 12
    pd.testing.assert_index_equal(calendar.ahead(1)[0], numbers[-1:])


@pytest.mark.parametrize("form", SPELLINGS["MS"][:-1])
def test_a_header_spells_times_as_cells_do(read, form):
    text = csv(["Abbr", "Number", *spelled(MONTHS, form)], ["XX", 0, *np.arange(14) + 0.5])
    for options in ({}, {"layout": "rows"}):
        assert by_id(read(text, **options)) == {"XX": dict(zip(MONTHS, np.arange(14) + 0.5, strict=True))}


@pytest.mark.parametrize("options", [{}, {"layout": "rows"}])
def test_each_run_of_headings_is_a_series(read, options):
    header = ["iso", *(f"{name}_{year}" for name in ("gdp", "pop") for year in (2001, 2002, 2003))]
    text = csv(header, ["A", 1.5, 2, 3, 4, 5, 6], ["B", 7.5, 8, 9, 10, 11, 12])
    found = by_id(read(text, **options))
    assert list(found) == ["A/gdp", "A/pop", "B/gdp", "B/pop"]
    assert found["B/pop"] == {2001: 10, 2002: 11, 2003: 12}
    assert long_to_panel(pd.read_csv(io.StringIO(text)))["A/pop"].tolist() == [4, 5, 6]


def test_rows_without_a_run_of_headings_name_their_columns(read):
    with pytest.warns(UserWarning, match="'rank', 'a', 'b' were read as steps"):
        read("name,rank,a,b\nx,7,1.5,2\nz,3,2.5,4\n", layout="rows")


@pytest.mark.parametrize(("year", "last"), [(2014, 53), (2015, 52), (2015, 53), (2014, 52), (2017, 53)])
def test_a_year_and_a_week_follow_the_numbering_that_they_show(read, year, last):
    weeks = [(year, week, 1.5) for week in range(last - 3, last + 1)] + [(year + 1, week, 2.5) for week in (1, 2, 3)]
    assert read(csv(["YEAR", "WEEK", "cases"], *weeks))["ds"].diff()[1:].dt.days.tolist() == [7] * 6


@pytest.mark.parametrize("name", ["Month", "period"])
def test_day_counts_under_the_name_of_a_period_are_dates(read, name):
    frame = read(csv([name, "North"], *zip(spelled(MONTHS, "day count"), np.arange(14) + 0.5, strict=True)))
    assert frame["ds"].tolist() == MONTHS.tolist()
    sales = read(csv(["sales per month", "b"], *([30_000 + 97 * k**2 % 811, k + 0.5] for k in range(14))))
    assert sales["unique_id"].nunique() == 2


@pytest.mark.parametrize("name", ["month", "week", "day", "period"])
def test_a_counter_in_the_range_of_day_counts_stays_a_counter(read, name):
    counter = (12 * MONTHS.year + MONTHS.month).tolist()
    assert read(csv([name, "x"], *([month, 1.5] for month in counter)))["ds"].tolist() == counter
    assert np.isnan(panel_of_data(pd.DataFrame({name: counter, "y": 1.5}), Columns()).calendar.seasons(0, 1)).all()


def test_under_the_name_time_the_spacing_tells_day_counts_from_steps(read):
    hours = read(csv(["time", "x"], *([f"{44197 + k / 24:.6f}", 1.5] for k in range(30))))
    assert hours["ds"].tolist() == pd.date_range("2021", periods=30, freq="h").tolist()
    for step in (1, 0.5, 0.001, 30):
        numbers = (44197 + step * np.arange(30)).round(3)
        assert read(csv(["time", "x"], *([number, 1.5] for number in numbers)))["ds"].tolist() == numbers.tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Jahr,Jahr,N,S\n2001,year,1.5,3\n2002,year,2,4\n", {"N": [1.5, 2], "S": [3, 4]}),
        ("year,a,a\n2001,1.5,3\n2002,2,4\n", {"a": [1.5, 2], "a (column 3)": [3, 4]}),
        ("date,,2\n2001-01-01,1.5,3\n2001-01-02,2,4\n", {"2 (column 2)": [1.5, 2], "2": [3, 4]}),
        ("date,a,a,a 3\n2001-01-01,1.5,ok,3\n2001-01-02,2,ok,4\n", {"a": [1.5, 2], "a 3": [3, 4]}),
    ],
)
def test_columns_may_share_a_name(read, text, expected):
    assert {key: list(own.values()) for key, own in by_id(read(text)).items()} == expected


def test_a_repeated_name_is_reported_and_can_be_chosen(read):
    frame = pd.DataFrame([["a", 1, 5.5, 7.5], ["a", 2, 6.5, 8.5]], columns=["id", "ds", "y", "y"])
    with pytest.warns(UserWarning, match=r"called 'y \(column 4\)'"):
        assert read(frame.to_csv(index=False))["y"].tolist() == [5.5, 6.5]
    assert read_series(frame, value_col="y (column 4)")["y"].tolist() == [7.5, 8.5]


@pytest.mark.parametrize("years", [[2021], [2021, 2022]])
def test_a_column_may_be_named_in_the_upper_row_alone(read, years):
    upper = [cell for year in years for cell in (year, "", "", "")]
    values = np.arange(len(upper)) + 0.5
    lower = ["Q1", "Q2", "Q3", "Q4"] * len(years)
    text = csv(["", *upper, "Rank"], ["", *lower, ""], *([code, *values, k] for k, code in enumerate("ABC", 1)))
    quarters = pd.date_range("2021", periods=len(values), freq="QS")
    assert by_id(read(text)) == {code: dict(zip(quarters, values, strict=True)) for code in "ABC"}


def test_the_stamp_at_fault_is_named():
    days = pd.Series(pd.date_range("2010", periods=400).delete(7))
    days[[200, 300]] += pd.Timedelta(hours=7)
    with pytest.raises(ValueError, match=f"2 timestamp.*first {days[200]}"):
        long_to_panel(pd.DataFrame({"ds": days, "y": 1.0}))


def test_advice_to_resample_names_the_ids():
    times = pd.to_datetime("2020") + pd.to_timedelta([0, 7, 18, 31, 48] * 2, "h")
    with pytest.raises(ValueError, match=r"freq=.*id_col='shop'"):
        long_to_panel(pd.DataFrame({"shop": np.repeat(["a", "b"], 5), "ds": times, "y": 1.0}), id_col="shop")


def test_a_message_quotes_a_cell_as_it_is(read):
    with pytest.raises(ValueError, match="'run --sep 5'"):
        read("id,ds,y\na,1,1\na,2,run --sep 5\na,3,3\n")


@pytest.mark.parametrize(
    "odd", ["2020-01-02 01:00:00", "2020-01-02 01:00", "2020-01-02 01:00:00.5", "2020-01-02T01:00:00"]
)
def test_any_stamp_of_a_large_file_may_be_spelled_otherwise(read, odd):
    stamps = pd.date_range("2020", periods=2500, freq="min").astype(str).tolist()
    stamps[1500] = odd
    frame = read(csv(["time", "x"], *([stamp, 1.5] for stamp in stamps)))
    pd.testing.assert_index_equal(pd.Index(frame["ds"]), pd.to_datetime(stamps, format="ISO8601"), check_names=False)


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M:%S"])
def test_the_stamps_of_a_large_file_are_those_of_pandas(read, form):
    stamps = pd.date_range("1900", periods=2500, freq="2345671s").strftime(form)
    frame = read(csv(["time", "x"], *([stamp, 1.5] for stamp in stamps)))
    pd.testing.assert_index_equal(pd.Index(frame["ds"]), pd.to_datetime(stamps), check_names=False)


@pytest.mark.parametrize(
    "odd",
    [
        *(f"{day} 01:00:00" for day in ("2020-01-32", "2021-02-29", "2020-13-01", "2020-00-01", "2020-01-00")),
        *(f"2020-01-02 {clock}" for clock in ("25:00:00", "01:60:00", "01:00:62", "01:00:00Z", "01:00:0x")),
        "",
    ],
)
def test_a_faulty_stamp_in_a_large_file_is_named(read, odd):
    stamps = pd.date_range("2020", periods=2500, freq="min").astype(str).tolist()
    stamps[1500] = odd
    with pytest.raises(ValueError, match=r"line 1502|no time zone"):
        read(csv(["time", "x"], *([stamp, 1.5] for stamp in stamps)))

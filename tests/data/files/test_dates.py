import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def dates(read):
    def dates(cells, **options):
        return read("date,x\n" + "".join(f'"{cell}",1\n' for cell in cells), **options)["ds"].tolist()

    return dates


@pytest.mark.parametrize(
    "form",
    [
        "%Y/%m/%d",
        "%Y%m%d",
        "%d.%m.%Y",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d-%b-%Y",
        "%B %d, %Y",
        "%a, %d %b %Y",
        "%d%b%Y",
        "%Y-%m-%d 00:00 EST",
        "%Y-%m-%dT00:00:00Z",
        "%m/%d/%Y 12:00:00 AM",
        "%Y-%m-%d 00:00:00+05:30",
    ],
)
def test_days(dates, form):
    days = pd.date_range("2020-12-30", periods=5)
    assert dates(days.strftime(form)) == days.tolist()


@pytest.mark.parametrize("form", ["%Y-%m", "%Y%m", "%YM%m", "%b %Y", "%B %Y", "%Y %b", "%m/%Y", "%m.%Y"])
def test_months(dates, form):
    months = pd.date_range("2020-09-01", periods=6, freq="MS")
    assert dates(months.strftime(form)) == months.tolist()


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2020Q2", "2020-04-01"),
        ("2020-q4", "2020-10-01"),
        ("Q3 2020", "2020-07-01"),
        ("3Q2020", "2020-07-01"),
        ("2020K2", "2020-04-01"),
        ("2020-H2", "2020-07-01"),
        ("2020M02D03", "2020-02-03"),
        ("3 août 2020", "2020-08-03"),
        ("2020年2月3日", "2020-02-03"),
        ("Feb 2020 (p)", "2020-02-01"),
        ("2020-01-06 to 2020-01-12", "2020-01-06"),
        ("202001312359", "2020-01-31 23:59"),
        ("20200131:0010", "2020-01-31 00:10"),
        ("2020-W02", "2020-01-06"),
        ("August 1st, 2020", "2020-08-01"),
        ("13/1/2020 1:05:30 PM", "2020-01-13 13:05:30"),
    ],
)
def test_one_spelling(dates, cell, expected):
    assert dates([cell]) == [pd.Timestamp(expected)]


def test_a_year_of_months_or_twelve_days(dates):
    cells = [f"01/{n:02}/2020" for n in range(1, 13)]
    with pytest.raises(ValueError, match=r"line 3.*'01/02/2020'.*date_format='%d/%m/%Y'.*'%m/%d/%Y'"):
        dates(cells)
    assert dates(cells, date_format="%d/%m/%Y")[-1] == pd.Timestamp("2020-12-01")
    assert dates(cells, date_format="%m/%d/%Y")[-1] == pd.Timestamp("2020-01-12")


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y"])
def test_even_spacing_settles_the_order(dates, form):
    months = pd.date_range("2020-01-01", periods=14, freq="MS")
    with pytest.warns(UserWarning, match=form):
        assert dates(months.strftime(form)) == months.tolist()


@pytest.mark.parametrize("form", ["%d.%m.%y", "%b-%y", "%d-%b-%y"])
def test_two_digit_years_stay_in_one_run(dates, form):
    months = pd.date_range("1960-01-01", "2010-01-01", freq="MS")
    with pytest.warns(UserWarning, match="1960 to 2010|evenly"):
        assert dates(months.strftime(form)) == months.tolist()


@pytest.mark.parametrize("date_format", [None, "%Y-%m-%d %H:%M:%S%z"])
def test_daylight_saving_keeps_the_spacing(dates, date_format):
    days = pd.date_range("2020-10-24", periods=3, tz="Europe/Berlin")
    assert dates(days, date_format=date_format) == days.tz_localize(None).tolist()
    hours = pd.date_range("2020-10-25", periods=6, freq="h", tz="Europe/Berlin")
    assert dates(hours, date_format=date_format) == hours.tolist()


@pytest.mark.parametrize(
    "cells",
    [
        ["2020-02-28", "2020-02-30"],
        ["2020-01-01", "02/01/2020"],
        ["13/01/2020", "01/14/2020"],
        ["2020-01-01", "today"],
        ["2020-01-01 10:00", "2020-01-01 25:00"],
        ["2020-01-01 10:00Z", "2020-01-01 11:00"],
    ],
)
def test_refused(dates, cells):
    with pytest.raises(ValueError, match=f"line 3, column 'date': '{cells[1]}'"):
        dates(cells)


def test_spreadsheet_serial_numbers(dates):
    with pytest.warns(UserWarning, match="spreadsheet date"):
        assert dates([43831, 43862]) == [pd.Timestamp("2020-01-01"), pd.Timestamp("2020-02-01")]


def test_days_without_a_year_are_not_years(dates):
    with pytest.raises(ValueError, match="a day or a year"):
        dates(["Jan 29", "Jan 30", "Jan 31", "Feb 01"])


@pytest.mark.parametrize("date_format", ["mixed", "%Q", "%Y%d%d", "%d/%m/%Y"])
def test_wrong_date_format(dates, date_format):
    with pytest.raises(ValueError, match="date_format"):
        dates(["2020-01-01"], date_format=date_format)

"""The table is found among whatever surrounds it. The layouts are those of public sources; the values are made up."""

import re

import numpy as np
import pandas as pd
import pytest

from skgacf import identify, long_to_panel, read_series

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MONTHS = pd.date_range("2001-01-01", periods=36, freq="MS")
DAYS = pd.date_range("2020-01-01", periods=36)
HOURS = pd.date_range("2020-01-01", periods=72, freq="h")
VALUES = [20 + k * k % 37 / 2 for k in range(72)]
GERMAN = [
    "Januar",
    "Februar",
    "März",
    "April",
    "Mai",
    "Juni",
    "Juli",
    "August",
    "September",
    "Oktober",
    "November",
    "Dezember",
]


def lines(form, times, **more):
    """``form`` has the time as t, the value as y, and the row's number as k."""
    text = ""
    for k, time in enumerate(times):
        cells = {name: column[k % len(column)] for name, column in more.items()}
        text += form.format(t=time, y=VALUES[k], k=k + 1, **cells) + "\n"
    return text


def across(form, times):
    return lines(form, times).replace("\n", "")


def by_years(form):
    return "".join(f"{2001 + k}" + "".join(map(form.format, VALUES[12 * k : 12 * k + 12])) + "\n" for k in range(3))


# name: (text, the one series that it holds, its times)
DOWNLOADS = {
    "metadata under the header": (
        "Description,Bill rate\nUnit:,Percent\nMultiplier:,1\nTime Period,R1\n" + lines("{t:%m/%d/%Y},{y}", DAYS),
        "R1",
        DAYS,
    ),
    "dates under Series ID": (
        ",Employed\nUnit,000\nSeries Start,Jan-2001\nNo. Obs,36\nSeries ID,A8\n" + lines("{t:%b-%Y},{y}", MONTHS),
        "A8",
        MONTHS,
    ),
    "prose, and a second table": (
        "Made from the 200312 database.\nReturns are from Smith, Inc.\n\n,Mkt\n"
        + lines("{t:%Y%m},  {y}", MONTHS)
        + "\n Annual factors\n,Mkt\n2001,1.5\n2002,2.5\n2003,3.5\n\nCopyright 2004 A. Person\n",
        "Mkt",
        MONTHS,
    ),
    "a table of the site above": (
        "latitude,longitude,zone\n52.5,13.4,GMT\n\ntime,heat\n" + lines("{t:%Y-%m-%dT%H:%M},{y}", HOURS),
        "heat",
        HOURS,
    ),
    "a long legend above": (
        "FG = mean wind, (in 0.1 m/s), daily\n" * 250 + "\n# STN,YYYYMMDD,FG\n\n" + lines("260,{t:%Y%m%d},{y}", DAYS),
        "FG",
        DAYS,
    ),
    "unnamed years and month names": (
        "Table 6\nPrices;;\n;;Index\n;;2015=100\n" + lines("{t:%Y};{m};{y}", MONTHS, m=GERMAN) + "_____\n© Office\n",
        "Index",
        MONTHS,
    ),
    "the year only beside January": (
        "Year,Month,Food\n" + re.sub(r"\d{4}(?=,(?!Jan))", "", lines("{t:%Y,%b},{y}", MONTHS)),
        "Food",
        MONTHS,
    ),
    "the year only before January": (
        "Period,Food\n" + re.sub(r"\d{4} (?!Jan)", "", lines("{t:%Y %b},{y}", MONTHS)),
        "Food",
        MONTHS,
    ),
    "the year above January": (
        "Period,Food\n" + re.sub(r"\d{4},\n(?!Jan)", "", lines("{t:%Y},\n{t:%B},{y}", MONTHS)),
        "Food",
        MONTHS,
    ),
    "Roman quarters": (
        "Year,Quarter,x\n" + lines("{t:%Y},{q},{y}", MONTHS[::3], q=["I", "II", "III", "IV"]),
        "x",
        MONTHS[::3],
    ),
    "a date of release at both ends": (
        "As of,2024-01-01\n\nid,date,101\n" + lines("a,{t:%Y%m},{y}", MONTHS) + "\nUpdated,2024-01-01\n",
        "a",
        MONTHS,
    ),
    "no header": (lines("{t:%Y;%m};{d:.3f};{y};1", MONTHS, d=2001.04 + np.arange(36) / 12), "4", MONTHS),
    "no header, with days": (lines("{t:%Y %m %d} {y}", DAYS), "4", DAYS),
    "no header, one month": (lines("{t:%Y %m %d} {y}", DAYS[:20]), "4", DAYS[:20]),
    "no header, years by months": (" 2001 2003\n" + by_years("{:7}") + " -99.99\nfrom the lab\n", "y", MONTHS),
    "fixed width, with flags and remarks": (
        "Airport\nLocation 5078E 1767N, Lat 51.4 Lon -0.4\nEstimates have a * after the value.\n"
        + " yyyy  mm   tmax\n            degC\n"
        + lines(" {t:%Y  %m}   {y}{f}", MONTHS, f=["", "*", "#  Provisional"])
        + "Site closed\n",
        "tmax",
        MONTHS,
    ),
    "rows of separators": (
        "Date;Time;CO;;,,,\n" + lines("{t:%d/%m/%Y;%H}.00.00;{y};;,", HOURS) + ";;;;,,,\n" * 5,
        "CO",
        HOURS,
    ),
    "a header on every page": (
        "".join(("day,x\n" if k % 12 == 0 else "") + f"{t:%Y-%m-%d},{VALUES[k]}\n" for k, t in enumerate(DAYS)),
        "x",
        DAYS,
    ),
    "subtotals and a bare total": (
        "month,x\n" + re.sub(r"(-12,.*\n)(?=.)", r"\1Total for the year,9\n", lines("{t:%Y-%m},{y}", MONTHS)) + ",99\n",
        "x",
        MONTHS,
    ),
    "many headings such as Jan-01": (
        "Products" + across("\t{t:%b-%y}", MONTHS) + "\nFood" + across("\t{y}", MONTHS),
        "Food",
        MONTHS,
    ),
    "headings with a prefix": (
        "group" + across(";Index {t:%YM%m}", MONTHS) + "\nFood" + across(";{y}", MONTHS),
        "Food",
        MONTHS,
    ),
    "years above months, and footnotes": (
        "Prices\n"
        + re.sub(r"(\d{4})(,\1)+", r"\1" + "," * 11, across(",{t:%Y}", MONTHS))
        + "\n"
        + across(",{t:%B}", MONTHS)
        + "\nFood"
        + across(",{y}", MONTHS)
        + "\n\nFootnotes:\n"
        + lines("{k},An index is no cost", HOURS),
        "Food",
        MONTHS,
    ),
    "spans": ("MTU,load,zone\n" + lines("{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59,{y}", HOURS), "load", HOURS),
    "a start and an end": ("from,to,x\n" + lines("{t},{t:%Y-%m-%d %H}:59,{y}", HOURS), "x", HOURS),
    "hours as spans": (";Hours;SYS\n" + lines("{t:%d-%m-%Y;%H} - 00;{y}", HOURS), "SYS", HOURS),
    "settlement periods": (
        "DAY_OF_SUPPLY,SETTLEMENT_PERIOD,ND\n" + lines("{t:%d-%b-%Y},{p},{y}", HOURS, p=range(1, 25)),
        "ND",
        HOURS,
    ),
    "days of the year": ("YEAR,DOY,T2M\n" + lines("{t:%Y},{k},{y}", DAYS), "T2M", DAYS),
    "October as 2001.1": ("Date,P\n" + lines("{t:%Y.%m},{y}", MONTHS).replace(".10,", ".1,"), "P", MONTHS),
    "years, quarters and months": (
        "Title,CPI\nCDID,D7\n2001,1\n2002,2\n2001 Q1,3\n2001 Q2,4\n" + lines("{t:%Y %b},{y}", MONTHS),
        "CPI",
        MONTHS,
    ),
    "a thirteenth month": (
        "series_id,year,period,value\n" + lines("A,{t:%Y,M%m},{y}", MONTHS) + "A,2001,M13,7\n",
        "A",
        MONTHS,
    ),
    "a station number and its quality": (
        "STATIONS_ID;MESS_DATUM;QN_9;TT;Q_TT;eor\n" + lines("44;{t:%Y%m%d%H};3;{y};{q};eor", HOURS, q=[0, 0, 9]),
        "TT",
        HOURS,
    ),
    "coordinates and a record number": (
        "stamp,RECORD,Latitude,x\n" + lines("{t},{k},43.6,{y}", HOURS),
        "x",
        HOURS,
    ),
    "a leading counter": ("instant,dteday,x\n" + lines("{k},{t:%Y-%m-%d},{y}", DAYS), "x", DAYS),
    "a status that changes once": (
        "date,x,cd\n" + lines("{t:%Y-%m-%d},{y},{s}", DAYS, s="A" * 20 + "P" * 16),
        "x",
        DAYS,
    ),
}


@pytest.mark.parametrize("name", DOWNLOADS)
def test_a_download_needs_no_options(read, name):
    text, series, times = DOWNLOADS[name]
    assert read(text).to_dict("list") == {
        "unique_id": [series] * len(times),
        "ds": times.tolist(),
        "y": VALUES[: len(times)],
    }


def test_empty_cells_in_columns_of_fixed_width(rows):
    text = "year     a     b     c\n" + "".join(f"{year}   1.5   2.5   3.5\n" for year in (2001, 2002, 2003))
    assert [row[2] for row in rows(text + "2004   4.5         6.5\n") if row[1] == 2004] == [4.5, None, 6.5]


def test_the_advice_for_a_smaller_table_works(tmp_path):
    first, second = (
        f"{name}\ndate,x\n" + lines("{t:%Y-%m},{y}", MONTHS[:n]) for name, n in (("Big", 36), ("Small", 5))
    )
    (tmp_path / "a.csv").write_text(first + "\n" + second + "\n" + first)
    with pytest.warns(UserWarning, match="Another table of 5 rows begins at line 41. Pass skip_rows=40"):
        assert len(read_series(tmp_path / "a.csv")) == 36
    assert read_series(tmp_path / "a.csv", skip_rows=40)["y"].tolist() == VALUES[:5]


def test_skipped_lines_may_hold_anything_and_keep_their_numbers(read):
    text = 'He said\n"look\ndate,x\n2020-01-01,1\n2020-01-02,2\n'
    with pytest.raises(ValueError, match=r"line 2.*skip_rows"):
        read(text)
    assert read(text, skip_rows=2)["y"].tolist() == [1, 2]
    with pytest.raises(ValueError, match=r"line 6.*'oops'"):
        read(text + "2020-01-03,oops\n", skip_rows=2)


@pytest.mark.parametrize("skip_rows", [-1, 1.5, "2", True, 3, 10**12])
def test_wrong_skip_rows(read, skip_rows):
    with pytest.raises(ValueError, match="skip_rows"):
        read("x\n1\n2\n", skip_rows=skip_rows)


@pytest.mark.parametrize("row", ["2020-O1-09,5", "soon,5", ",5", "foo,bar", "2020-01-09,1,234"])
def test_a_faulty_row_does_not_cut_the_table(read, row):
    body = lines("{t:%Y-%m-%d},{y}", DAYS).splitlines()
    with pytest.raises(ValueError, match="line 10"):
        read("\n".join(["date,x", *body[:8], row, *body[9:]]))


def test_numbered_regions_are_not_silently_months(read):
    def table(count):
        return "year,zone,x\n" + "".join(f"{2001 + k // count},{k % count + 1},1.5\n" for k in range(3 * count))

    with pytest.raises(ValueError, match="set id_col"):
        read(table(7))
    with pytest.warns(UserWarning, match="'zone' was read as a part of the date.*id_col"):
        read(table(12))
    assert read(table(12), id_col="zone")["unique_id"].nunique() == 12


def test_a_flag_does_not_tell_a_repeated_hour_apart(read):
    text = "time,x,mark\n" + lines("{t},{y},A", HOURS) + f"{HOURS[5]},1,E\n"
    assert read(text)["unique_id"].unique().tolist() == ["x"]


@pytest.mark.parametrize("name", ["Row", "Sample"])
def test_a_frame_with_a_row_counter_is_read_like_its_file(tmp_path, name):
    frame = pd.DataFrame({name: range(1, 37), "a": VALUES[:36], "b": VALUES[36:]})
    frame.to_csv(tmp_path / "a.csv", index=False)
    for data in (frame, tmp_path / "a.csv"):
        assert identify(data)["n_obs"].to_dict() == {"a": 36, "b": 36}


@pytest.mark.parametrize("top", ["who,101\n", "Sales 2020,\n,\nstore,101\n", "Version,2\n\n"])
def test_a_header_of_a_word_and_a_number_is_no_series(read, top):
    with pytest.warns(UserWarning, match="read as the column names"):
        frame = read(top + "a,\na,NA\na,9.5\nb,-2.5\nb,NA\nb,11.5\n")
    assert frame["unique_id"].tolist() == list("aaabbb")
    np.testing.assert_array_equal(frame["y"], [np.nan, np.nan, 9.5, -2.5, np.nan, 11.5])


@pytest.mark.parametrize("first", ["a,101", "c,1.5"])
def test_a_first_row_like_the_others_is_data(read, first):
    assert len(read(first + "\na,1\na,2\nb,3\nb,4\n")) == 5


def test_a_column_without_values_keeps_its_name(read):
    assert set(read(",a\n0,\n1,NA\n2,\n")["unique_id"]) == {"a"}


def test_whole_numbers_over_fractions_are_doubted(read):
    text = "# by hand\n101 102 105\n2.5 3.5 4.5\n1.5 6.5 0.5\n7.5 2.5 1.5\n"
    with pytest.warns(UserWarning, match="skip_rows=2"):
        read(text)
    assert len(read(text, skip_rows=2)) == 9


def test_unnamed_numbers_in_runs_are_doubted(read):
    text = "".join(f"{store},{step},{VALUES[step + store]}\n" for store in (1, 2) for step in range(9))
    with pytest.warns(UserWarning, match="If it holds ids, pass id_col"):
        read(text)
    assert len(read(text, id_col="1", time_col="2")) == 18


def _local_spans(path, start):
    """Four days of hours on the Central European clock, each with its position as its value."""
    hours = pd.date_range(start, periods=96, freq="h", tz="Europe/Berlin").tz_localize(None)
    lines = [f"{hour:%d.%m.%Y %H:%M} - {hour + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}" for hour in hours]
    path.write_text("MTU (CET/CEST),Price\n" + "".join(f"{line},{k}.0\n" for k, line in enumerate(lines)))
    return path


def test_spans_repeat_an_hour_in_autumn(tmp_path):
    path = _local_spans(tmp_path / "prices.csv", "2020-10-23")
    with pytest.raises(ValueError, match="duplicates='mean'"):
        long_to_panel(read_series(path))
    values = long_to_panel(read_series(path, duplicates="mean"))["Price"]
    np.testing.assert_array_equal(values, [*range(50), 50.5, *range(52, 96)])


def test_spans_skip_an_hour_in_spring(tmp_path):
    values = long_to_panel(read_series(_local_spans(tmp_path / "prices.csv", "2020-03-27")))["Price"]
    np.testing.assert_array_equal(values, [*range(50), np.nan, *range(50, 96)])


def test_an_id_like_a_column_name_is_kept_among_numbered_ids(read):
    lines = [f"{name},{day:%Y-%m-%d},1.5\n" for name in ("1", "2", "3", "y") for day in DAYS]
    assert len(read("id,date,y\n" + "".join(lines))) == len(lines)


def test_a_header_with_a_number_is_found_over_ids_like_numbers(read):
    frame = read("store,101\n3M,NA\n3M,11.5\n3M,NA\n10K,9.5\n10K,19.5\n10K,-11.5\n")
    assert frame["unique_id"].tolist() == ["3M"] * 3 + ["10K"] * 3

"""Layouts of public downloads, with made-up values."""

import gzip
import io
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from skgacf import identify, read_series
from skgacf._cli import main
from skgacf._data.files import delimited, limits, packed, quick

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

BODY = "2020-01-01,1.5\n2020-01-02,2\n"
FLOW = [("flow", "2020-01-01", 1.5), ("flow", "2020-01-02", 2)]
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


@pytest.mark.parametrize(
    "text",
    [
        "date,flow\n,m3/s\n" + BODY,
        "Details,Values\ndate,flow\n" + BODY,
        "```\ndate,flow\n" + BODY + "```\n",
        "date,flow\n20d,14n\n" + BODY,
        "Price,flow\nTicker,ABC\nDate,\n" + BODY,
        "Title,flow\nUnit,%\nRelease date,soon\nImportant notes,\n" + BODY,
        "# Gauge 12, 1990, 2020\n#\n" * 150 + "when,flow\n" + BODY,
        "# by hand\n# date,flow\n" + BODY,
        "date,flow\n2020-01-01,1.5\n# moved, on 2 May, by 3 m\n2020-01-02,2\n",
        "date,flow\n" + BODY + "\nSpecial value,\n:,not available\nLast updated,2021-05-01\n",
        "date,flow\n" + BODY + ":,not available\n",
        "# date  flow\n" + BODY.replace(",", "   "),
    ],
)
def test_text_around_the_data(rows, text):
    assert rows(text) == FLOW


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("V1,V2,V3,V4\nH1,5,6,7\nH2,8\n", [("H1", 2, 5), ("H1", 3, 6), ("H1", 4, 7), ("H2", 2, 8)]),
        ("id,item_id,d_1,d_2,d_3\nx_a,x,0,1,\nx_b,x,,,\n", [("x_a", 1, 0), ("x_a", 2, 1), ("x_b", 1, None)]),
        ("id,1990 01,1990 02,1990 03\n,-,-,-\n7,,5,\n", [("7", "1990-02-01", 5)]),
        ("a,5,6,7\nb,8\n", [("a", 2, 5), ("a", 3, 6), ("a", 4, 7), ("b", 2, 8)]),
        ("who,1,2,3,4\na,,6,,\n", [("a", 2, 6)]),
        (
            "Source,Almanac,\n\nUpdated,2018-01-25,\n\nName,Code,1990,1991,1992,1993,\nAruba,ABW,,5,,6,\n",
            [("Aruba", 1991, 5), ("Aruba", 1992, None), ("Aruba", 1993, 6)],
        ),
        (
            "Province,Country,Lat,1/22/20,1/23/20,1/24/20\n,Peru,1.5,1,,\nA,Chad,2.5,,2,\nB,Chad,2.5,,,3\nA,Peru,1,4,,\n",
            [
                ("Peru", "2020-01-22", 1),
                ("A/Chad", "2020-01-23", 2),
                ("B/Chad", "2020-01-24", 3),
                ("A/Peru", "2020-01-22", 4),
            ],
        ),
        (
            "unit,geo\\time\t2019Q1 \t2019Q2 \t2019Q3 \nPC,AT\t: \t1.5 p\t2 \n",
            [("PC,AT", "2019-04-01", 1.5), ("PC,AT", "2019-07-01", 2)],
        ),
        (
            f"Land and sea\nYear,{MONTHS},J-D\n2020,{'***,' * 11}.5,***\n2021,-.1,{'***,' * 11}***\n",
            [("y", "2020-12-01", 0.5), ("y", "2021-01-01", -0.1)],
        ),
        ("Month,2019,2020,2021\nNov,,,\nDec,1,,\n", [("y", "2019-12-01", 1)]),
        (
            "year,month,decimal date,co2\n1990,1,1990.04,5\n1990,2,1990.13,6\n",
            [("co2", "1990-01-01", 5), ("co2", "1990-02-01", 6)],
        ),
        ("series_id,year,period,value\nA,2020,M02,5\n", [("A", "2020-02-01", 5)]),
        ("year,mo,dy,hr,minute,x\n2020,1,2,3,5,7\n", [("x", "2020-01-02 03:05:00", 7)]),
        ("date,store,item,sales\n1,1,1,5\n1,1,2,6\n1,2,1,7\n", [("1/1", 1, 5), ("1/2", 1, 6), ("2/1", 1, 7)]),
        ("date,region,store,sales\n1,N,a,5\n1,N,b,6\n1,S,c,7\n", [("a", 1, 5), ("b", 1, 6), ("c", 1, 7)]),
        ("date,x,status\n1,5,A\n2,6,A\n3,7,P\n", [("x", 1, 5), ("x", 2, 6), ("x", 3, 7)]),
        (
            "Price,Close,Close\nTicker,A,B\nDate,,\n2020-01-01,1,2\n",
            [("Close/A", "2020-01-01", 1), ("Close/B", "2020-01-01", 2)],
        ),
        ("a,b\nm,kg\n1.5,2\n1,3\n", [("a", 0, 1.5), ("a", 1, 1), ("b", 0, 2), ("b", 1, 3)]),
        ("Details,Values\nid,y\na,5\n", [("a", 0, 5)]),
        ("```csv\nx\n5\n```\n", [("x", 0, 5)]),
        ("x,Remarks\n5,\n6,late\n", [("x", 0, 5), ("x", 1, 6)]),
        ("id,y\n#1,5\n#1,\n\nAll in euros\n", [("#1", 0, 5), ("#1", 1, None)]),
        ("set1,gen 12\n1.5,2\n", [("set1", 0, 1.5), ("gen 12", 0, 2)]),
        ("race,x\n5K,1\n5K,2\n10K,3\n10K,4\n", [("5K", 0, 1), ("5K", 1, 2), ("10K", 0, 3), ("10K", 1, 4)]),
        ("id,y\n#1,5\n#1,6\n", [("#1", 0, 5), ("#1", 1, 6)]),
        ("id,y\nZ\u00fc,5\nZu\u0308,6\n", [("Z\u00fc", 0, 5), ("Z\u00fc", 1, 6)]),
        ("x\n#DIV/0!\n1\n***\n:\n", [("x", 0, None), ("x", 1, 1), ("x", 2, None), ("x", 3, None)]),
        ("Year,x\n1999/00,5\n2000/01,6\n", [("x", "1999-01-01", 5), ("x", "2000-01-01", 6)]),
        ("year,month,x\n1999.0,2.0,5\n", [("x", "1999-02-01", 5)]),
        ("unix,Date,Time,x\n7,2020-01-01,18.00.00,5\n", [("x", "2020-01-01 18:00:00", 5)]),
        ("date,x\n43831.0416666,5\n", [("x", "2020-01-01 01:00:00", 5)]),
    ],
)
def test_layouts(rows, text, expected):
    assert rows(text) == expected


def test_series_that_take_turns_but_not_weekdays(read):
    days = pd.date_range("2020", periods=70)
    frame = pd.DataFrame({"date": days, "what": ["a", "b"] * 35, "x": 1.5})
    assert read(frame.to_csv(index=False))["unique_id"].unique().tolist() == ["a", "b"]
    assert read(frame.assign(what=days.day_name()).to_csv(index=False))["unique_id"].unique().tolist() == ["x"]


def test_digits_under_any_name_are_dates(read):
    frame = read("when,x\n" + "".join(f"{202001 + k},1.5\n" for k in range(12)))
    assert frame["ds"].tolist() == pd.date_range("2020", periods=12, freq="MS").tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("k,t,x\n" + "".join(f"{k // 20},{k % 20},1.5\n" for k in range(40)), "set id_col"),
        ("wk,s1,s2,s3\n" + "".join(f"week {k},1.5,2,3\n" for k in range(40)), "layout='wide'"),
    ],
)
def test_what_could_be_misread_is_refused(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_ids_that_differ_in_case_earn_a_warning(read):
    with pytest.warns(UserWarning, match=r"'Oslo' and 'OSLO.' were read as two"):
        read("id,y\nOslo,1\nOSLO.,2\n")


def test_numbered_months_need_a_word(read):
    text = "year," + ",".join(map(str, range(1, 13))) + "\n2020" + ",5.5" * 12 + "\n"
    with pytest.warns(UserWarning, match="layout='grid'"):
        assert read(text)["unique_id"].nunique() == 12
    assert read(text, layout="grid")["ds"].tolist() == pd.date_range("2020", periods=12, freq="MS").tolist()


def test_durations(read):
    expected = pd.to_timedelta([0, 90, 1500], "min").tolist()
    for cells in (["0:00", "1:30", "25:00"], ["0 days 00:00:00", "0 days 01:30:00", "1 days 01:00:00"]):
        assert read("elapsed,x\n" + "".join(f"{cell},1\n" for cell in cells))["ds"].tolist() == expected


@pytest.mark.parametrize("years", [2, 40])
def test_mixed_periods_are_named(read, years):
    times = [*range(1980, 1980 + years), "1980 Q1", "1980 Q2", "1980 JAN"]
    text = "Title,Prices\nCDID,D7G7\nRelease date,16-01-2019\n" + "".join(f"{time},1.5\n" for time in times)
    with pytest.raises(ValueError, match=r"mix yearly \('1980'\), quarterly \('1980 Q1'\) and monthly"):
        read(text)


@pytest.mark.parametrize(
    ("values", "options", "missing"),
    [
        ([315, 316, -99.99, 317], {}, [2]),
        ([0, 300, 0, -99.9, 12], {}, [3]),
        ([1, 2, 3, 9999], {}, [3]),
        ([-500, 400, -99.99, 20], {}, []),
        ([400, 500, 999, 450], {}, []),
        ([315, 316, -99.99, 317], {"na_values": []}, []),
        ([5, "M", "-1.0", 7], {"na_values": ["M", -1]}, [1, 2]),
    ],
)
def test_codes_for_missing_values(tmp_path, recwarn, values, options, missing):
    (tmp_path / "a.csv").write_text("x\n" + "\n".join(map(str, values)))
    assert np.flatnonzero(read_series(tmp_path / "a.csv", **options)["y"].isna()).tolist() == missing
    assert any("na_values" in str(warning.message) for warning in recwarn) == bool(missing and not options)


@pytest.mark.parametrize(("how", "merged"), [("mean", 3), ("sum", 6), ("first", 2), ("last", 4)])
def test_repeated_times_merge_on_request(rows, how, merged):
    assert rows("time,x\n1,2\n2,\n1,4\n", duplicates=how) == [("x", 1, merged), ("x", 2, None)]


def test_regressors_are_kept(read):
    frame = read("store,date,sales,Price\na,1,5,2.5\na,2,6,\n", regressors=("price",))
    assert frame.fillna(0).to_dict("list") == {"unique_id": ["a", "a"], "ds": [1, 2], "y": [5, 6], "price": [2.5, 0]}


@pytest.mark.parametrize("text", ["id,date,price\n7,3,2.5\n", "date,price\n3,2.5\n"])
def test_a_file_of_regressors_alone(read, text):
    frame = read(text, regressors=("price",), has_values=False)
    assert frame.drop(columns="unique_id").to_dict("list") == {"ds": [3], "price": [2.5]}


def test_flags_for_ids_codes_and_repeats(tmp_path, capsys):
    lines = [f"{k % 2},{k % 3},{k // 6},{-1 if k == 20 else k * k % 17}\n" for k in range(120)]
    (tmp_path / "a.csv").write_text("a,b,t,v\n" + "".join(lines + lines[:1]))
    for ids in (["--id-col", "a,b"], ["--id-col", "a", "--id-col", "b"]):
        assert main(["identify", str(tmp_path / "a.csv"), *ids, "--na-values", "-1", "--duplicates", "mean"]) == 0
        counts = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)["n_obs"]
        assert counts.to_dict() == {"0/0": 20, "1/1": 20, "0/2": 19, "1/0": 20, "0/1": 20, "1/2": 20}


def test_tsf(rows):
    head = "# About\n@relation M\n@attribute series_name string\n"
    dated = head + "@attribute start_timestamp date\n@frequency {}\n@data\nT1:1990-10-01 00-00-00:5,?\n"
    assert rows(dated.format("quarterly"), "a.tsf") == [("T1", "1990-10-01", 5), ("T1", "1991-01-01", None)]
    assert rows(dated.format("10_minutes"), "a.txt")[1][1] == "1990-10-01 00:10:00"
    assert rows(head + "@data\nT1:5\nT2:6,7\n", "a.tsf") == [("T1", 0, 5), ("T2", 0, 6), ("T2", 1, 7)]
    with pytest.raises(ValueError, match=r"line 5.*'x'"):
        rows(head + "@data\nT1:5,x\n", "a.tsf")


def archive(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as packed:
        for name, text in members.items():
            packed.writestr(f"{name}.csv", text)
    return buffer.getvalue()


def test_an_archive_of_several_files(rows):
    assert rows(archive(Metadata="about", data="date,flow\n" + BODY), "a.zip") == FLOW
    both = archive(a="x\n1\n", b="date,flow\n" + BODY)
    with pytest.raises(ValueError, match=r"'a.csv', 'b.csv'.*sheet"):
        rows(both, "a.zip")
    assert rows(both, "a.zip", sheet="b.csv") == FLOW


def test_a_partitioned_parquet_folder(tmp_path):
    frame = pd.DataFrame({"store": ["007", "007", "a b"], "ds": [1, 2, 1], "y": [5.0, 6, 7], "tags": [[1], [], [2]]})
    frame.to_parquet(tmp_path, partition_cols=["store"])
    assert read_series(tmp_path).to_numpy().tolist() == frame.iloc[:, :3].to_numpy().tolist()


def test_hours_with_offsets_keep_both_clocks(tmp_path):
    hours = pd.date_range("2021-10-17", periods=24 * 28, freq="h", tz="America/Santiago") - pd.Timedelta(weeks=30)
    pd.Series(np.arange(len(hours)) ** 2 % 31, hours, name="load").to_csv(tmp_path / "a.csv")
    assert [identify(tmp_path / "a.csv", season_length=s)["n_obs"].item() for s in (None, 24)] == [672, 671]


def test_twenty_thousand_columns(read):
    text = "date," + ",".join(f"sensor_{k}" for k in range(20_000)) + "\n2020-01-01" + ",1.5" * 20_000 + "\n"
    assert read(text)["y"].sum() == 30_000


def test_limits(read, monkeypatch):
    with pytest.raises(ValueError, match="line 2 is longer than the limit of 16 MB"):
        read(b"x\n" + b"1," * 9_000_000, sep=",")
    with pytest.raises(ValueError, match="line 1 has 300,001 fields"):
        read(b"1," * 300_000, sep=",")
    monkeypatch.setattr(limits, "ALWAYS_UNPACKED", 2**20)
    with pytest.raises(ValueError, match="unpacks to more than 1 MB"):
        read(gzip.compress(b"1\n" * 2**20))


def test_a_file_meets_the_unpacking_limit_before_it_fills_the_memory(read, monkeypatch):
    monkeypatch.setattr(packed, "_KEPT_UNMEASURED", 2**16)
    monkeypatch.setattr(packed, "_PIECE", 2**16)
    assert read(gzip.compress(b"1\n" * 2**16))["y"].sum() == 2**16
    monkeypatch.setattr(limits, "MAX_UNPACKED", 2**23)
    data = gzip.compress(b"1\n" * 2**23, 1)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="unpacks to more than 8 MB"):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < 2**21
    finally:
        tracemalloc.stop()


LINES = [f"{k // 500:03},{2001 + k % 500 // 12}-{k % 500 % 12 + 1:02},{k * k % 97 / 4}\n" for k in range(2500)]


@pytest.mark.parametrize(
    ("odd", "is_quick"),
    [
        ("002,2030-01,\n", True),
        ('"0,2",2030-01,"7"\n', True),
        ("002,2030-01,0.000000000000000000123\n", True),
        ("002,2030-13,1\n", True),
        *((line, False) for line in ("002,2030-01\n", "002,2030-01,1,2\n", "002,2030-01,x\n", "002,2030-01,.\n")),
        *((line, False) for line in ("\n", ",,\n", "# a note\n", '"0\n2",2030-01,1\n', '"002,2030-01,1\n')),
    ],
)
@pytest.mark.parametrize("continental", [False, True])
def test_a_large_file_reads_as_a_small_one_would(read, monkeypatch, odd, is_quick, continental):
    text = "Sales\n\nid,date,x\n" + "".join([*LINES[:1200], odd, *LINES[1200:]]) + "Source: tills\n"
    text = text.replace(",", ";").replace(".", ",") if continental else text
    quickly, tables, results = delimited.read_quickly, [], []
    for reader in (lambda *given: tables.append(quickly(*given)) or tables[-1], lambda *given: None):
        monkeypatch.setattr(delimited, "read_quickly", reader)
        try:
            results.append(read(text))
        except ValueError as error:
            results.append(pd.DataFrame([str(error)]))
    assert (tables[0] is not None) == is_quick
    assert_frame_equal(*results, check_exact=True)


@pytest.mark.parametrize("odd", ["007,1500,1.5", "7, 1500, 1.5", " 7,1500, NA", '"7", "1500",1.5', "7,1500,1.5,9"])
def test_a_row_far_down_a_large_file_reads_as_in_a_small_one(read, monkeypatch, odd):
    lines = ["store,ds,y", *(f"{k // 100},{k % 100},{k % 7}.5" for k in range(3000))]
    lines[2000] = odd
    monkeypatch.setattr(quick, "_BLOCK", 1000)

    def outcome():
        try:
            return read("\n".join(lines)).to_csv()
        except ValueError as error:
            return str(error)

    large = outcome()
    monkeypatch.setattr(delimited, "read_quickly", lambda *given: None)
    assert outcome() == large

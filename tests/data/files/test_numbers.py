import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def table(cells, sep):
    return f"year{sep}x\n" + "".join(f'{year}{sep}"{cell}"\n' for year, cell in enumerate(cells, 2000))


@pytest.mark.parametrize(
    ("cells", "sep", "decimal", "expected"),
    [
        (["1.234", "2"], ",", None, [1.234, 2]),
        (["1.234", "2.345"], "\t", None, [1.234, 2.345]),
        (["1.234", "0.345"], ";", None, [1.234, 0.345]),
        (["1.234", "2,5"], ";", None, [1234, 2.5]),
        (["1,234", "2.5"], ",", None, [1234, 2.5]),
        (["1,234", "1,234,567", "1,23,456"], ",", None, [1234, 1234567, 123456]),
        (["1.234.567,5", "1,5E-3"], ";", None, [1234567.5, 0.0015]),
        (["1\xa0234,5", "1'000"], ";", None, [1234.5, 1000]),
        (["1.234"], ";", ",", [1234]),
        (["1,234"], ";", ",", [1.234]),
        (["1,234"], ";", ".", [1234]),
        (["\u22121.5", "+.5", "-Inf"], ",", None, [-1.5, 0.5, -np.inf]),
        (["$1,200.50", "-$3", ""], ",", None, [1200.5, -3, np.nan]),
        (["1", "NA", "n/a", "NULL", "#N/A", "NaN", " None "], ",", None, [1] + [np.nan] * 6),
        (["\uff11\uff0e\uff15", "2"], ",", None, [1.5, 2]),
        (["0.30000000000000004"], ",", None, [0.1 + 0.2]),
    ],
)
def test_spellings(read, cells, sep, decimal, expected):
    np.testing.assert_array_equal(read(table(cells, sep), decimal=decimal)["y"], expected)


@pytest.mark.parametrize(
    ("cells", "sep", "message"),
    [
        (["5", "1,234"], ",", "decimal"),
        (["5", "1.234"], ";", "decimal"),
        (["5", "1.234"], "\t", "decimal"),
        (["1.5", "2,5"], ";", "decimal"),
        (["1", "oops", "3"], ",", "not a number"),
        (["1", "oops"], ",", "not a number"),
        (["1", "1_0"], ",", "not a number"),
        (["1", "1 2"], ",", "not a number"),
        (["1", "5%"], ",", "not a number"),
    ],
)
def test_refused(read, cells, sep, message):
    with pytest.raises(ValueError, match=f"line 3, column 'x': '{cells[1]}'.*{message}"):
        read(table(cells, sep))


def test_a_dash_is_missing_with_a_warning(rows):
    with pytest.warns(UserWarning, match="line 3.*'-'"):
        assert rows("x\n1\n-\n") == [("x", 0, 1), ("x", 1, None)]


def test_another_column_settles_the_mark(read):
    assert read("a;b\n1.234;2,5\n")["y"].tolist() == [1234, 2.5]


def test_one_column_with_decimal_commas(read):
    with pytest.warns(UserWarning, match="one number"):
        assert read("x\n1,5\n2\n-3,25\n")["y"].tolist() == [1.5, 2, -3.25]
    with pytest.raises(ValueError, match=r"line 1: '1,5'.*decimal.*sep"):
        read("1,5\n2,5\n")
    assert read("1,5\n2,5\n", decimal=",")["y"].tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["(3)", "3-", "(1,200.5)", "4"], [-3, -3, -1200.5, 4]),
        (["$(3.50)", "($4)", "$ -  ", "$5", "0"], [-3.5, -4, np.nan, 5, 0]),
        (["950", "1.1K", "2.01M", "-1.5B"], [950, 1100, 2_010_000, -1.5e9]),
        (["12.0*", "13#", "1.5 p", "2.5e", "3 (r)", "4[p]"], [12, 13, 1.5, 2.5, 3, 4]),
        (["ND"] * 20 + ["1", "<1", ": c"], [np.nan] * 20 + [1, np.nan, np.nan]),
        (["1", "2", "3", "4", "M", "M", "M"], [1, 2, 3, 4] + [np.nan] * 3),
    ],
)
@pytest.mark.usefixtures("recwarn")
def test_adornments(read, cells, expected):
    np.testing.assert_array_equal(read(table(cells, ","))["y"], expected)


@pytest.mark.parametrize("cell", ["(-3)", "-3-", "(3", "$3%", "3m", "1 K K"])
def test_contradictory_adornments(read, cell):
    with pytest.raises(ValueError, match=r"line 3.*not a number"):
        read(table(["1", cell, "2"], ","))


@pytest.mark.parametrize(
    "text",
    [
        "year,a,b,c\n2020,$1,2%,3\n2021,$4,5%,6\n",
        "id,year,y\na,2020,$1\na,2021,$4\nb,2020,2%\nb,2021,5%\nc,2020,3\nc,2021,6\n",
    ],
)
def test_each_series_has_its_own_unit(read, text):
    assert read(text)["y"].tolist() == [1, 4, 2, 5, 3, 6]


READINGS = [10 + k * k % 47 for k in range(46)]


@pytest.mark.parametrize(
    ("values", "outcome"),
    [
        ([*READINGS, -200, -200], "read as missing"),
        ([20 * value for value in READINGS] + [-200, -200], "read as missing"),
        (READINGS + [-1] * 30, "read as missing"),
        ([*READINGS, -1, -1], "were kept"),
        ([*READINGS, 8888, 8888], "were kept"),
        ([*READINGS, -200], None),
        ([1000 + value for value in READINGS] + [0] * 9, None),
        ([min(value, 40) for value in READINGS], None),
        ([max(value - 30, -10) for value in READINGS], None),
        ([-200, 1, 2] * 9, None),
    ],
)
def test_a_value_that_recurs_far_outside_its_series(read, recwarn, values, outcome):
    found = read("x\n" + "\n".join(map(str, values)))["y"]
    is_code = np.equal(values, values[-1]) & (outcome == "read as missing")
    np.testing.assert_array_equal(found, np.where(is_code, np.nan, values))
    assert [outcome in str(warning.message) for warning in recwarn] == ([True] if outcome else [])


def test_refunds_are_summed(read):
    text = "date,x\n" + "".join(f"2020-01-01,{value}\n" for value in [*READINGS, -200, -200])
    with pytest.warns(UserWarning, match="were kept"):
        assert read(text, duplicates="sum")["y"].tolist() == [sum(READINGS) - 400]

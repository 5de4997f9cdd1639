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
        (["0.30000000000000004"], ",", None, [0.1 + 0.2]),
    ],
)
def test_spellings(read, cells, sep, decimal, expected):
    np.testing.assert_array_equal(read(table(cells, sep), decimal=decimal)["y"], expected)


@pytest.mark.parametrize(
    ("cells", "sep", "message"),
    [
        (["5", "1,234"], ",", "--decimal"),
        (["5", "1.234"], ";", "--decimal"),
        (["5", "1.234"], "\t", "--decimal"),
        (["1.5", "2,5"], ";", "--decimal"),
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
    with pytest.raises(ValueError, match=r"line 1: '1,5'.*--decimal.*--sep"):
        read("1,5\n2,5\n")
    assert read("1,5\n2,5\n", decimal=",")["y"].tolist() == [1.5, 2.5]

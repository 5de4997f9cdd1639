import gzip
import io

import pytest

from skgacf._data.files.read import read_file
from skgacf._data.table.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "date,café,b\n2020-01-01,1.5,2\n2020-01-02,,4\n"
EXPECTED = [
    ("café", "2020-01-01", 1.5),
    ("café", "2020-01-02", None),
    ("b", "2020-01-01", 2),
    ("b", "2020-01-02", 4),
]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,,\n")),
        *(CLEAN.replace(",", sep) for sep in ("\t", ";", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
    ],
)
def test_saved_otherwise(rows, content):
    assert rows(content) == EXPECTED


@pytest.mark.parametrize(
    "title",
    [
        "Sales\n",
        "Sales,,\n,,\n",
        "Sales, by region, 2020\n",
        "# made by hand\n",
        "Report\nAs of,2024-01-01\n\n",
    ],
)
def test_title(rows, title):
    with pytest.warns(UserWarning, match="above the table: line 1"):
        assert rows(title + CLEAN) == EXPECTED


@pytest.mark.parametrize("footer", ["Source: tills\n", "\nAll in euros,,\n", "Total,1.5,6\n", "(2 rows)\n"])
def test_footer(rows, footer):
    with pytest.warns(UserWarning, match="below the table"):
        assert rows(CLEAN + footer) == EXPECTED


def test_title_above_one_column(rows):
    with pytest.warns(UserWarning, match="above the table"):
        assert rows("Monthly report\nsales\n1\n") == [("sales", 0, 1)]


def test_a_series_may_be_called_total(rows):
    assert rows("id,y\na,1\nTotal,2\nTotal,3\n") == [("a", 0, 1), ("Total", 0, 2), ("Total", 1, 3)]


def test_code_page(rows):
    with pytest.warns(UserWarning, match="encoding"):
        assert rows(CLEAN.encode("cp1252")) == EXPECTED
    assert rows("цена\n1\n".encode("cp1251"), encoding="cp1251") == [("цена", 0, 1)]


def test_separator_inside_ids(rows):
    assert rows("id,y\na|b,1\na|b,2\n") == [("a|b", 0, 1), ("a|b", 1, 2)]
    assert rows("id;y\nLee, J;1,5\nLee, J;2,5\n") == [("Lee, J", 0, 1.5), ("Lee, J", 1, 2.5)]


def test_spaces_as_separator(rows):
    assert rows("year   x\n1990  1.5\n", sep="space") == [("x", 1990, 1.5)]


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    assert read_file("-", ReadOptions())["y"].sum() == 7.5


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("\ufeff \n", {}, "empty"),
        (",,\n", {}, "empty"),
        ("a,b\n", {}, "no data rows"),
        (bytes(range(256)), {}, "binary"),
        (gzip.compress(b"1\n2\n", mtime=0)[:-5], {}, "cannot be unpacked"),
        ("a,,b\n1,2,3\n", {}, "column 2 has values but no name"),
        ("a,b\n1,2\n3,4,5\n6,7\n", {}, "line 3.*sep"),
        ("a,b\n1,2\n3\n6,7\n", {}, "line 3.*sep"),
        ("a,b\n1,2,3\n4,5,6\n", {}, "line 2.*sep"),
        ('id,y\n"a,1\n"b,2\nc,3\n', {}, "line 2.*quote"),
        ('id,y\n"a\nb",1\nc,x\nc,2\n', {}, "line 4.*'x'"),
        (CLEAN, {"encoding": "klingon"}, "encoding='klingon'"),
        (CLEAN, {"encoding": "ascii"}, "line 1.*encoding"),
        ("цена\n1\n".encode("cp1251"), {}, "line 1.*encoding"),
        (CLEAN.encode() + b"\xe9", {}, "line 4.*encoding"),
        ("<!DOCTYPE html>\n<p>Not found", {}, "web page"),
        (CLEAN, {"sep": ";;"}, "sep"),
        (CLEAN, {"sheet": "a"}, "sheet"),
    ],
)
def test_mistakes(read, content, options, message):
    with pytest.raises(ValueError, match=rf"data\.csv: .*{message}"):
        read(content, **options)


@pytest.mark.parametrize("name", ["absent.csv", ""])
def test_not_a_file(tmp_path, name):
    with pytest.raises(OSError, match="Cannot read"):
        read_file(str(tmp_path / name), ReadOptions())

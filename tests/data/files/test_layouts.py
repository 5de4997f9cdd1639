import pytest

pytestmark = pytest.mark.filterwarnings("error")

LONG = [("b", "2020-01-02", 1.5), ("a", "2020-01-01", 2), ("b", "2020-01-01", None)]


@pytest.mark.parametrize(
    "header", ["unique_id,ds,y", "Unique ID,DS,Y", "id,date,value", "Series,Time,Value", "store,when,sales"]
)
def test_long_keeps_file_order(rows, header):
    assert rows(f"{header}\nb,2020-01-02,1.5\na,2020-01-01,2\nb,2020-01-01,\n") == LONG


def test_ids_stay_as_typed(rows):
    found = rows("unique_id,ds,y\n007,1,1\n7,1,2\n NA ,1,inf\n1e3,1,\n")
    assert found == [("007", 1, 1), ("7", 1, 2), ("NA", 1, float("inf")), ("1e3", 1, None)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("id,y\na,5\nb,6\na,7\nNew York,\n", [("a", 0, 5), ("b", 0, 6), ("a", 1, 7), ("New York", 0, None)]),
        (",id,y\n0,a,5\n1,b,6\n2,a,7\n", [("a", 0, 5), ("b", 0, 6), ("a", 1, 7)]),
        ("id,t,x\n1,4,5\n1,3,6\n", [("1", 4, 5), ("1", 3, 6)]),
        ("y,price,ds,id\n5,9,1,a\n6,9,2,a\n", [("a", 1, 5), ("a", 2, 6)]),
        ("store,year,sales\n1,2020,5\n2,2020,6\n", [("1", 2020, 5), ("2", 2020, 6)]),
        (
            "year,store,web\n2020,5,1\n2021,5,2\n",
            [("store", 2020, 5), ("store", 2021, 5), ("web", 2020, 1), ("web", 2021, 2)],
        ),
        ("date,007,NA\n2020-01-01,1,\n", [("007", "2020-01-01", 1), ("NA", "2020-01-01", None)]),
        ("a,b\n1.5,\n2,\n", [("a", 0, 1.5), ("a", 1, 2), ("b", 0, None), ("b", 1, None)]),
        ("Year,flow\n1871,5\n1873,6\n", [("flow", 1871, 5), ("flow", 1873, 6)]),
        (",x\n0,5\n1,6\n", [("x", 0, 5), ("x", 1, 6)]),
        ("Unnamed: 0,x\n0,5\n1,6\n", [("x", 0, 5), ("x", 1, 6)]),
        ('"","x"\n"1",5\n"2",6\n', [("x", 1, 5), ("x", 2, 6)]),
        (",0\n2020-01-01,5\n2020-01-02,6\n", [("0", "2020-01-01", 5), ("0", "2020-01-02", 6)]),
        ("id,y\n1,5\n2,6\n", [("y", 1, 5), ("y", 2, 6)]),
        ("row,date,x\n1,2020-01-01,5\n2,2020-01-02,6\n", [("x", "2020-01-01", 5), ("x", "2020-01-02", 6)]),
        ("date,T\n2020-01-01,5.5\n2020-01-02,6\n", [("T", "2020-01-01", 5.5), ("T", "2020-01-02", 6)]),
        ("year,month,x\n2019,12,5\n2020,1,6\n", [("x", "2019-12-01", 5), ("x", "2020-01-01", 6)]),
        ("Year,Month,x\n2019,May,5\n2020,May,6\n", [("x", "2019-05-01", 5), ("x", "2020-05-01", 6)]),
        ("year,quarter,x\n2019,Q4,5\n2020,Q1,6\n", [("x", "2019-10-01", 5), ("x", "2020-01-01", 6)]),
        ("year,month,day,x\n2019,2,3,5\n", [("x", "2019-02-03", 5)]),
        ("date,time,x\n2020-01-01,9:30,5\n", [("x", "2020-01-01 09:30:00", 5)]),
        ("1\n2\n3\n", [("y", 0, 1), ("y", 1, 2), ("y", 2, 3)]),
        ("t\n1\n2\n", [("t", 0, 1), ("t", 1, 2)]),
        ("id,ds,y\n1,1,2\n2,1,3\n", [("1", 1, 2), ("2", 1, 3)]),
        ("t,x\n0,1\n0.5,2\n1,4\n", [("x", 0, 1), ("x", 0.5, 2), ("x", 1, 4)]),
        ("id,y\na,1\na,2\nNew York City,\n", [("a", 0, 1), ("a", 1, 2), ("New York City", 0, None)]),
        ("x\nNA\n1\n", [("x", 0, None), ("x", 1, 1)]),
        ("store,x\nz,NA\na,1\na,2\n", [("z", 0, None), ("a", 0, 1), ("a", 1, 2)]),
        ("NA\n1\n", [("y", 0, None), ("y", 1, 1)]),
    ],
)
def test_layout_is_detected(rows, text, expected):
    assert rows(text) == expected


def test_one_empty_column_is_a_series(rows):
    with pytest.warns(UserWarning, match="missing values"):
        assert rows('x\n""\n""\n') == [("x", 0, None), ("x", 1, None)]


def test_a_line_under_an_ordinary_name_is_a_series(rows):
    with pytest.warns(UserWarning, match="time_col"):
        assert rows("a,b\n1,5\n2,3\n") == [("a", 0, 1), ("a", 1, 2), ("b", 0, 5), ("b", 1, 3)]


def test_notes_in_a_wide_file(rows):
    with pytest.warns(UserWarning, match="Not read as series: 'note'"):
        found = rows("year,a,b,note\n2020,1,3,ok\n2021,2,4,ok\n")
    assert found == [("a", 2020, 1), ("a", 2021, 2), ("b", 2020, 3), ("b", 2021, 4)]


def test_a_zero_that_may_be_pandas_header(read):
    with pytest.warns(UserWarning, match="If it is a header"):
        assert read("0\n0.5\n0.7\n")["y"].tolist() == [0, 0.5, 0.7]


def test_no_header(rows):
    with pytest.warns(UserWarning, match="no header|as ids"):
        assert rows("b,2020-01-02,1.5\na,2020-01-01,2\nb,2020-01-01,\n") == LONG
    with pytest.warns(UserWarning, match="no header"):
        assert rows("1990,5.5\n1991,6.5\n") == [("2", 1990, 5.5), ("2", 1991, 6.5)]


def test_flags_name_the_columns(rows):
    text = "k,w,u,v\n1,7,3,4\n1,8,5,6\n"
    assert rows(text, id_col="K", time_col="w", value_col="v") == [("1", 7, 4), ("1", 8, 6)]
    assert rows(text, value_col="u") == [("u", 0, 3), ("u", 1, 5)]
    assert rows("t,id\n1,7\n2,7\n", layout="wide") == [("id", 1, 7), ("id", 2, 7)]


@pytest.mark.parametrize("text", ["x\n1\n\n3\n\n\n", 'x\n1\n""\n3\n', "\nx\n\n1\n  \n3"])
def test_blank_line_in_one_column_is_a_gap(rows, text):
    with pytest.warns(UserWarning, match="missing values"):
        assert rows(text) == [("x", 0, 1), ("x", 1, None), ("x", 2, 3)]


def test_double_spacing_is_not_gaps(rows):
    with pytest.warns(UserWarning, match="spacing"):
        assert rows("x\n\n1\n\n2\n\n3\n\n") == [("x", 0, 1), ("x", 1, 2), ("x", 2, 3)]


def test_empty_row_without_times_is_a_gap(read):
    with pytest.warns(UserWarning, match="line 3"):
        assert read("a,b\n1.5,2\n,\n3,4\n")["y"].isna().tolist() == [False, True, False] * 2


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,ds,a,b\nx,1,2,3\n", {}, "'a', 'b'.*value_col"),
        ("a,b,y\np,q,3\np,r,3\ns,q,3\n", {}, "'a', 'b'.*id_col"),
        ("a,b\n1,2\n", {"value_col": "c"}, "'c'; set value_col to one of 'a', 'b'"),
        ("a,b\n1,2\n", {"value_col": "a", "time_col": "a"}, "another role"),
        ("a,b\n1,2\n", {"layout": "long"}, "id_col"),
        ("a,b\n1,2\n", {"layout": "tall"}, "layout"),
        ("id,ds,y\na,1,2\n,2,3\n", {}, "line 3.*id is missing"),
        ("id,ds,y\na,1,2\na,,3\n", {}, "line 3.*time is missing"),
        ("sales\n1\noops\n2\n3\n", {}, "line 3.*'oops'"),
        ("sales\noops\n2\n3\n", {}, "line 2.*'oops'"),
        ("net sales\n#OOPS!\n2\n3\n", {}, "line 2.*not a number"),
        ("store,x\na,oops\na,1\na,2\n", {}, "line 2.*'oops'"),
        ("id,ds\na,1\n", {}, "value_col"),
    ],
)
def test_unclear_roles_are_refused(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)

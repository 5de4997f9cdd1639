import json

import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DAYS, VALUES = ["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"], [1.5, None, 3, 4]
FRAME = pd.DataFrame({"date": pd.to_datetime(DAYS), "x": VALUES})
RECORDS = [{"date": day, "x": value} for day, value in zip(DAYS, VALUES, strict=True)]
EXPECTED = [("x", day, value) for day, value in zip(DAYS, VALUES, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        *(
            FRAME.to_json(orient=orient, date_format="iso")
            for orient in ("records", "columns", "index", "split", "table")
        ),
        "".join(json.dumps(record) + "\n" for record in RECORDS),
        json.dumps({"count": 4, "links": [{"to": "a"}], "observations": RECORDS}),
        json.dumps([{"page": 1}, RECORDS]),
        json.dumps({"units": {"x": "mm"}, "daily": {"time": DAYS, "x": VALUES}}),
        json.dumps({"rates": {record["date"]: {"x": record["x"]} for record in RECORDS}}),
        json.dumps({"series": [{"id": "x", "data": RECORDS}]}),
        json.dumps([["date", "x"], *([1577836800_000 + k * 86400_000, value] for k, value in enumerate(VALUES))]),
    ],
    ids=range(12),
)
def test_tables_are_found(rows, text):
    assert rows(text, "no_suffix") == EXPECTED


def test_one_of_several_tables(rows):
    text = json.dumps({"a": [{"t": k, "y": 1.5} for k in range(9)], "b": RECORDS})
    with pytest.warns(UserWarning, match="sheet='b'"):
        assert len(rows(text, "a.json")) == 9
    assert rows(text, "a.json", sheet="b") == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"x": 1},\n{"x": 2', "line 2.*not valid JSON"),
        ('{"error": "no key"}', "holds no table"),
        ("[" * 100_000, "nested too deeply|not valid JSON"),
        ('[{"x": 1}, {"x": "oops"}, {"x": 3}]', "record 2.*'oops'"),
    ],
    ids=range(4),
)
def test_mistakes(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "a.json")

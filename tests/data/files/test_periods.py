"""Transactions and irregular readings, put on a frequency."""

import io
import re

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_series_equal

from skgacf import read_series
from skgacf._cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RNG = np.random.default_rng(0)
STAMPS = pd.Timestamp("2024-02-20") + pd.to_timedelta(np.sort(RNG.integers(0, 70 * 1440, 200)), "min")
ORDERS = pd.DataFrame(
    {
        "Order ID": [f"A-{k // 2}" for k in range(200)],
        "Order Date": STAMPS.normalize(),
        "Product ID": RNG.integers(1000, 1090, 200),
        "Region": RNG.choice(["east", "west"], 200),
        "Sales": RNG.uniform(1, 90, 200).round(2),
        "Discount": RNG.choice([0, 0.1], 200),
    }
)


@pytest.mark.parametrize("freq", ["D", "6h", "W", "MS", "ME", "B"])
@pytest.mark.parametrize("how", ["sum", "mean", "last"])
def test_periods_are_those_of_resample(freq, how):
    readings = ORDERS["Sales"].set_axis(STAMPS)
    found = read_series(readings.iloc[::-1], freq=freq, duplicates=how).set_index("ds")["y"]
    assert_series_equal(found, readings.resample(freq).agg(how), check_names=False, check_freq=False)


def test_only_named_ids_split_series():
    options = {"value_col": "Sales", "freq": "W", "duplicates": "sum"}
    with pytest.warns(UserWarning, match="merged whatever their .*'Region'"):
        assert read_series(ORDERS, **options)["unique_id"].unique().tolist() == ["Sales"]
    for frame in (
        read_series(ORDERS, id_col="Region", **options),
        read_series(ORDERS.rename(columns={"Region": "unique_id"}), **options),
    ):
        assert_series_equal(
            frame.groupby("unique_id")["y"].sum(), ORDERS.groupby("Region")["Sales"].sum(), check_names=False
        )


def test_keys_are_not_summed():
    assert read_series(ORDERS, freq="W", duplicates="sum")["unique_id"].unique().tolist() == ["Sales", "Discount"]


@pytest.mark.parametrize("columns", [ORDERS.columns, ORDERS.columns[:-1], ["Order Date", "Sales", "Discount"]])
def test_the_advice_for_orders_works(tmp_path, capsys, columns):
    ORDERS[columns].to_csv(tmp_path / "a.csv", index=False)
    assert main(["identify", str(tmp_path / "a.csv")]) == 1
    advice = capsys.readouterr().err.partition("If the rows are transactions")[2]
    flags = [word for pair in re.findall(r"(--(?:value-col|freq|duplicates)) '?(\w+)", advice) for word in pair]
    assert main(["identify", str(tmp_path / "a.csv"), *flags]) == 0
    counts = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col=0)["n_obs"]
    assert counts.to_dict() == {"Sales": len(pd.date_range(*ORDERS["Order Date"].iloc[[0, -1]]))}


def test_an_empty_period_is_zero_but_an_unknown_amount_is_not(read):
    frame = read(
        "date,x,price\n2024-01-01,1,2\n2024-01-01,2,4\n2024-01-03,,5\n",
        freq="D",
        duplicates="sum",
        regressors=("price",),
    )
    np.testing.assert_array_equal(frame[["y", "price"]], [[3, 3], [0, np.nan], [np.nan, 5]])


def test_unix_times_and_years(rows):
    assert rows("timestamp,x\n1704067205,1\n1704240007,2\n", freq="D") == [
        ("x", "2024-01-01", 1),
        ("x", "2024-01-02", None),
        ("x", "2024-01-03", 2),
    ]
    assert rows("year,x\n2020,1\n2021,2\n", freq="2YS", duplicates="sum") == [("x", "2020-01-01", 3)]


def test_the_frequency_picks_among_mixed_periods(read):
    text = "Title,CPI\n2001,1\n2002,2\n2003,7\n2001 Q1,3\n2001 Q2,4\n2001 Q3,5\n"
    assert read(text, freq="YS")["y"].tolist() == [1, 2, 7]
    assert read(text, freq="QS")["y"].tolist() == [3, 4, 5]


@pytest.mark.parametrize(
    ("text", "freq", "message"),
    [
        ("date,x\n2024-01-01,1\n2024-01-02,2\n", "MS", "duplicates='sum'"),
        ("date,x\n2024-01-01,1\n2024-03-02,2\n", "ms", "longer period"),
        ("t,x\n1,1\n2,2\n", "D", "needs dates"),
        *(("date,x\n2024-01-01,1\n", freq, "pandas frequency") for freq in ("daily", "0D", "-1D", "", 7)),
    ],
)
def test_refusals(read, text, freq, message):
    with pytest.raises(ValueError, match=message):
        read(text, freq=freq)

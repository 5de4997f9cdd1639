import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from sklearn.model_selection import cross_val_predict

from skgacf import ARMAOrderSelector, SeriesWarning, identify, long_to_panel
from skgacf._data import grouping
from skgacf._data.columns import Columns
from skgacf._data.forms import panel_of_data
from skgacf._data.time import timegrid

from support import long_frame, noise

N = 60
VALUES = np.arange(N, dtype=float)
MONTHS, DAYS = pd.date_range("2019-11-01", periods=N, freq="MS"), pd.date_range("2024-02-10", periods=N)
GRIDS = {
    "integers": np.arange(N) + 10**15,
    "every fifth": np.arange(N) * 5,
    "unsigned": np.arange(N, dtype=np.uint8),
    "nullable": pd.array(range(N), "Int64"),
    "numbers as text": np.arange(N).astype(str),
    "decimal years": np.round(1990 + np.arange(N) / 12, 2),
    "yyyymm": MONTHS.strftime("%Y%m").astype(int),
    "yyyymmdd": DAYS.strftime("%Y%m%d").astype(int),
    "ISO text": DAYS.strftime("%Y-%m-%d"),
    "categorical text": pd.Categorical(MONTHS.strftime("%Y-%m")),
    "date objects": DAYS.date,
    "arrow dates": pd.array(DAYS.date, "date32[pyarrow]"),
    "periods": pd.period_range("2000Q1", periods=N, freq="Q"),
    "durations": pd.to_timedelta(np.arange(N), "min"),
    "days across daylight saving": DAYS.tz_localize("Europe/Berlin"),
    "hours across daylight saving": pd.date_range("2024-10-26", periods=N, freq="h", tz="Europe/Berlin"),
    **{
        freq: pd.date_range("2001-01-01", periods=N, freq=freq)
        for freq in ("5min", "B", "W", "4W", "MS", "ME", "BME", "QE", "YS")
    },
}


@pytest.mark.parametrize("grid", GRIDS)
@pytest.mark.parametrize("dropped", [[], [1, 20, 21, 22, 58]])
def test_shuffled_rows_find_their_places_and_gaps_stay_gaps(grid, dropped):
    frame = long_frame([VALUES, -VALUES], ["a", "b"], GRIDS[grid]).drop(index=dropped).sample(frac=1, random_state=0)
    panel = long_to_panel(frame)
    assert_array_equal(panel["a"], np.where(np.isin(VALUES, dropped), np.nan, VALUES))
    assert_array_equal(panel["b"], -VALUES)
    assert panel.index.tolist() == frame["unique_id"].unique().tolist()


def test_each_series_has_its_own_grid():
    frame = pd.concat([long_frame([VALUES], [name], GRIDS[name]).drop(index=9) for name in ("5min", "B", "W", "ME")])
    for values in long_to_panel(frame):
        assert_array_equal(values, np.where(VALUES == 9, np.nan, VALUES))


def test_a_missing_row_of_a_wide_frame_is_a_gap():
    wide = pd.DataFrame(noise(N, 3).cumsum(axis=0), MONTHS)
    holed = wide.drop(index=MONTHS[[5, 30]])
    pd.testing.assert_frame_equal(identify(holed, method="learned"), identify(holed.reindex(MONTHS), method="learned"))
    assert identify(holed[0], method="learned")["confidence"][0] == identify(holed, method="learned")["confidence"][0]


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "7"],
        [2**62 + 1, 2**62],
        pd.Categorical(["b", "a"]),
        pd.to_datetime(["2020", "2019"]),
        [1, "1"],
        [(1, 2), (1, 3)],
    ],
)
@pytest.mark.parametrize("order", ["unique_id", "ds"])
def test_ids_keep_their_type(ids, order):
    column = pd.Series(ids)
    frame = pd.DataFrame({"unique_id": column.repeat(N), "ds": np.tile(np.arange(N), 2), "y": noise(2 * N)})
    index = identify(frame.sort_values("ds", kind="stable") if order == "ds" else frame).index
    assert (index.tolist(), index.dtype, index.name) == (column.tolist(), column.dtype, "unique_id")


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (DAYS.insert(3, DAYS[3]), "duplicate timestamps, first at 2024-02-13"),
        (np.zeros(N, int), "duplicate timestamps"),
        (DAYS.insert(3, DAYS[2] + pd.Timedelta(hours=12)), "irregular spacing.* first 2024-02-12 12:00"),
        (np.cumsum(np.resize([2, 3], N)), "irregular spacing"),
        (np.cumsum(np.random.default_rng(0).random(N)), "irregular spacing"),
        (DAYS.insert(0, pd.NaT), "missing timestamp"),
        (pd.Series([None, *DAYS.strftime("%Y-%m-%d")]), "missing timestamp"),
        (np.r_[np.arange(N - 1), 10**15], "limit of 100 points a row"),
    ],
)
def test_faulty_timestamps_name_the_series_and_spare_the_rest(times, message):
    bad = long_frame([noise(N)], ["bad"], times)
    good = long_frame([noise(N)], ["good"], range(N) if bad["ds"].dtype.kind in "if" else DAYS.astype(bad["ds"].dtype))
    frame = pd.concat([bad, good])
    with pytest.warns(SeriesWarning, match=f"Series 'bad' .*{message}"):
        assert identify(frame)["status"].tolist() == ["invalid", "ok"]
    for call in (
        lambda: identify(frame, on_error="raise"),
        lambda: long_to_panel(bad),
        lambda: identify(bad.set_index("ds")["y"].rename("bad")),
    ):
        with pytest.raises(ValueError, match=f"Series 'bad' .*{message}"):
            call()


def test_the_order_of_day_and_month_is_never_guessed():
    assert_array_equal(long_to_panel(long_frame([VALUES], times=DAYS.strftime("%d/%m/%Y")))[0], VALUES)
    with pytest.raises(ValueError, match=r"'01/02/2020' could be .*date_format='%d/%m/%Y'.*read_series"):
        identify(long_frame([VALUES[:10]], times=MONTHS[2:].strftime("%d/%m/%Y")))


def test_a_missing_id_is_refused():
    with pytest.raises(ValueError, match="no id in row"):
        identify(long_frame([VALUES, VALUES], ["a", None]))


def test_the_panel_works_in_cross_validation():
    series = [noise(n, seed=n).cumsum() for n in range(40, 52)]
    panel = long_to_panel(pl.from_pandas(long_frame(series, range(100, 88, -1))))
    assert panel.index.tolist() == list(range(100, 88, -1))
    assert_array_equal(cross_val_predict(ARMAOrderSelector(), panel, cv=3), ARMAOrderSelector().predict(series))


@pytest.mark.parametrize("arrange", [lambda f: f.sort_values("ds"), lambda f: f.sample(frac=1, random_state=0)])
@pytest.mark.parametrize("dtype", [object, "category", "string[pyarrow]"])
def test_grouping_by_blocks_changes_nothing(monkeypatch, arrange, dtype):
    names = ["Zürich", "a", "b", "c"]
    frame = long_frame(noise(4, N), names, DAYS).drop(index=[7, 70]).astype({"unique_id": dtype})
    expected = long_to_panel(frame)
    monkeypatch.setattr(grouping, "_SMALLEST_BLOCK", 1)
    found = long_to_panel(arrange(frame))
    assert found.index.tolist() == arrange(frame)["unique_id"].unique().tolist()
    assert_array_equal(np.stack(found[names]), np.stack(expected))


def test_a_frame_sorted_by_date_is_read_in_less_memory_than_it_takes(monkeypatch):
    monkeypatch.setattr(grouping, "_SMALLEST_BLOCK", 2**12)
    monkeypatch.setattr(timegrid, "_BLOCK_ROWS", 2**13)
    ids, months = np.tile(np.arange(5000), N), np.repeat(MONTHS, 5000)
    frame = pd.DataFrame({"unique_id": ids, "ds": months, "y": 1.0})[noise(len(ids)) < 2]
    panel_of_data(frame[:20_000], Columns())  # loads the kernel
    tracemalloc.start()
    try:
        panel_of_data(frame, Columns())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20 * len(frame)  # bytes; a row of the frame has 24

"""Dask gives what pandas gives, in the types that it declared, however a frame is partitioned."""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from skgacf import SeriesWarning, find_outliers, forecast, identify, identify_sarima
from skgacf._run.dask import whole_frame

from support import noise

QUICK = {"p": 1, "d": 0, "q": 0, "season_length": 1, "outliers": False}
DAYS = pd.date_range("2024-02-27", periods=40)
MONTHS = pd.date_range("2020", periods=40, freq="MS")
# Each series' rows among those 40. By itself, a short one would be read in another way or not at all.
SPANS = {"long": range(40), "gappy": [*range(9), *range(11, 30)], "short": range(3, 7), "pair": [4, 5], "lone": [5]}


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="sync", dataframe__shuffle__method="tasks"):
        yield


def panel(**time_columns):
    rows = np.concatenate(list(SPANS.values()))
    ids = np.repeat(list(SPANS), list(map(len, SPANS.values())))
    times = {name: pd.Series(cells).take(rows).array for name, cells in time_columns.items()}
    return pd.DataFrame({"unique_id": ids, **times, "y": 20 + noise(len(rows))})


def partitionings(frame, seed):
    """Cuts at random, some partitions empty, into rows that are in order or shuffled."""
    rng = np.random.default_rng(seed)
    for rows, n_cuts in ((frame, 2), (frame.sample(frac=1, random_state=seed), 5)):
        edges = [0, *np.sort(rng.integers(0, len(rows), n_cuts)), len(rows), len(rows)]
        yield dd.from_map(lambda a, b, rows=rows: rows.iloc[a:b], edges[:-1], edges[1:], meta=rows.iloc[:0])


def assert_same(call, lazy):
    expected, result = call(lazy.compute()), call(lazy)
    computed = result.compute()
    assert_frame_equal(computed, expected, check_index_type=False)
    assert list(map(str, result.dtypes)) == list(map(str, computed.dtypes))


def two_ahead(data, **options):
    return forecast(data, 2, level=(), **QUICK, **options)


WEEKS = pd.date_range("2020-12-01", periods=40, freq="W").strftime("%G%V").astype("int64")
FRAMES = {
    "months": panel(ds=MONTHS),
    "business month ends": panel(ds=pd.date_range("2020-11", periods=40, freq="BME")),
    "periods": panel(ds=MONTHS.to_period("Q").unique()[0] + np.arange(40)),
    "weeks": panel(ds=WEEKS),
    "years as text": panel(ds=np.arange(1990, 2030).astype(str)),
    "day first": panel(ds=DAYS.strftime("%d/%m/%Y")),
    "text in Tokyo": panel(ds=DAYS.tz_localize("Asia/Tokyo").astype(str)),
    "text across a clock change": panel(ds=DAYS.tz_localize("Europe/Berlin").astype(str)),
    "midnights in UTC": panel(ds=DAYS.tz_localize("America/New_York").tz_convert("UTC")),
    "Arrow dates": panel(ds=pd.array(DAYS.date, "date32[pyarrow]")),
    "Arrow times": panel(ds=pd.array(DAYS.tz_localize("Asia/Tokyo"), "timestamp[us, tz=Asia/Tokyo][pyarrow]")),
    "categories": panel(ds=pd.Categorical(DAYS.strftime("%d.%m.%Y"))).astype({"unique_id": "category"}),
    "year and month": panel(year=MONTHS.year, month=MONTHS.month),
    "other names": panel(day=DAYS.strftime("%d/%m/%Y")).rename(columns={"unique_id": "shop", "y": "sold"}),
    "two ids, in the index": panel(date=DAYS).assign(store=1).rename(columns={"unique_id": "item"}).set_index("date"),
    "wide, Arrow dates": pd.DataFrame({"ds": pd.array(DAYS.date, "date32[pyarrow]"), "a": noise(40), "b": 1.0}),
    "wide, under years": pd.DataFrame({"season": np.arange(1980, 2020), "a": noise(40)}),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("seed", "name"), list(enumerate(FRAMES)))
def test_forecasts_do_not_depend_on_the_partitions(seed, name):
    in_order, shuffled = partitionings(FRAMES[name], seed)
    assert_same(two_ahead, in_order if name == "wide, under years" else shuffled)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("call", [identify, identify_sarima, find_outliers])
def test_nor_do_the_other_results(call):
    frame = FRAMES["day first"].copy()
    frame.loc[20, "y"] += 30
    assert_same(call, next(partitionings(frame, 0)))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["text in Tokyo", "years as text"])
def test_a_saved_forecast_keeps_its_times(name, tmp_path):
    two_ahead(next(partitionings(FRAMES[name], 0))).to_parquet(tmp_path)
    assert list(map(str, pd.read_parquet(tmp_path)["ds"])) == list(map(str, two_ahead(FRAMES[name])["ds"]))


def test_one_unusable_series_is_invalid_even_if_it_has_a_partition_to_itself():
    frame = pd.DataFrame({"unique_id": np.repeat([1, 2, 3], 40), "ds": np.tile(DAYS, 3), "y": 20 + noise(120)})
    frame.loc[0, "y"] = -1
    frame.loc[40, "ds"] = DAYS[1]
    with pytest.warns(SeriesWarning):
        result = identify_sarima(dd.from_pandas(frame, npartitions=8), log=True, **QUICK).compute()
    assert result["status"].tolist() == ["invalid", "invalid", "ok"]
    with pytest.raises(ValueError, match="log=True needs positive values"):
        identify_sarima(dd.from_pandas(frame[:40], npartitions=2), log=True).compute()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_errors_about_the_whole_frame_are_raised_too():
    frame = FRAMES["months"]
    with pytest.raises(ValueError, match="duplicate timestamps"):
        identify(dd.from_pandas(pd.concat([frame, frame]), npartitions=3)).compute()
    two = frame[frame["unique_id"].isin(["long", "gappy"])].assign(price=lambda rows: noise(len(rows), seed=1))
    future = pd.DataFrame({"ds": pd.date_range("2020", periods=50, freq="MS"), "price": 1.0})
    with pytest.raises(ValueError, match="no column holds ids"):
        two_ahead(dd.from_pandas(two, npartitions=8), regressors="price", future=future).compute()


def test_a_large_frame_is_sampled_at_the_same_rows(monkeypatch):
    monkeypatch.setattr(whole_frame, "_STRETCH_CELLS", 0)
    monkeypatch.setattr(whole_frame, "_FEWEST_ROWS", 10)
    for lazy in partitionings(FRAMES["other names"], 0):
        expected = lazy.compute().iloc[[*range(10), *range(32, 42), *range(65, 75)]]
        assert_frame_equal(whole_frame.sample_rows(lazy, whole_frame.Columns()), expected)

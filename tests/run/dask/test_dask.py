import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal

from skgacf import identify
from skgacf.datasets import load_us_macro, make_arma_panel

from support import long_frame

X = make_arma_panel(23, 70, random_state=0)[0]
X[3], X[5] = 1.0, X[5].cumsum()
DATES = pd.date_range("2020", periods=70, freq="MS")


@pytest.fixture(scope="module", autouse=True)
def cluster():
    options = {"n_workers": 2, "threads_per_worker": 1, "processes": True, "host": "127.0.0.1"}
    with LocalCluster(dashboard_address="127.0.0.1:0", **options) as workers, Client(workers):
        yield


def assert_lazy_and_equal(lazy_data, local_data, **options):
    result = identify(lazy_data, **options)
    assert isinstance(result, dd.DataFrame)
    # Dask stores text in its own string type.
    computed, expected = result.compute(), identify(local_data, **options)
    assert computed.index.tolist() == expected.index.tolist()
    assert computed.index.name == expected.index.name
    assert_frame_equal(computed.reset_index(drop=True), expected.reset_index(drop=True))


@pytest.mark.parametrize("ids", [[f"{i:03}" for i in range(23, 0, -1)], range(23, 0, -1)])
def test_series_may_span_partitions_in_any_order(ids):
    frame = long_frame(X, ids, DATES).sample(frac=0.97, random_state=0)
    assert_lazy_and_equal(dd.from_pandas(frame, npartitions=5, sort=False), frame, method="learned", max_q=3)


@pytest.mark.parametrize("index", ["unique_id", "ds"])
def test_ids_or_times_may_be_the_index(index):
    frame = long_frame(X, times=DATES).sort_values(index, kind="stable").set_index(index)
    assert_lazy_and_equal(dd.from_pandas(frame, npartitions=3), frame)


def test_more_partitions_than_series_and_no_time_column():
    frame = long_frame(X[:2], ["b", "a"]).drop(columns="ds")
    assert_lazy_and_equal(dd.from_pandas(frame, npartitions=6), frame, time_col=None)


def test_many_small_parquet_files_keep_their_order(tmp_path):
    frame = long_frame(X, range(23, 0, -1), DATES).assign(unused=np.arange(23 * 70))
    dd.from_pandas(frame, npartitions=9).to_parquet(tmp_path)
    assert_lazy_and_equal(dd.read_parquet(tmp_path), frame)


@pytest.mark.parametrize(("data", "chunks"), [(X, (5, 70)), (X, (7, 16)), (X[:, None], (9, 1, 30)), (X[0], 20)])
def test_arrays(data, chunks):
    assert_lazy_and_equal(da.from_array(data, chunks), data)


@pytest.mark.parametrize(
    "frame", [load_us_macro().to_timestamp(), pd.DataFrame(X).rename(columns=str), load_us_macro().to_timestamp()["m1"]]
)
def test_other_frames(frame):
    assert_lazy_and_equal(dd.from_pandas(frame, npartitions=3), frame)


def test_nothing_runs_until_compute_but_mistakes_show_at_once():
    def fail(part):
        raise RuntimeError("computed")

    frame = dd.from_pandas(long_frame(X), npartitions=2)
    assert identify(frame.map_partitions(fail, meta=long_frame(X)[:0])).columns[:3].tolist() == ["p", "d", "q"]
    with pytest.raises(ValueError, match="value_col"):
        identify(frame, value_col="sales")


def test_text_dates_are_parsed_once_for_all_workers():
    frame = long_frame(X[:2], times=pd.date_range("2020", periods=70).strftime("%d/%m/%Y"))[:75]
    assert_lazy_and_equal(dd.from_pandas(frame, npartitions=4), frame)

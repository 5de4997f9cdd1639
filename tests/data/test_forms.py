"""One panel, in every layout and container."""

import bz2
import gzip
import io
import lzma
import unicodedata
import zipfile

import dask
import dask.dataframe as dd
import narwhals as nw
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.compose import make_column_transformer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from skgacf import ARMAOrderSelector, GACFTransformer, explain, identify, long_to_panel, read_series
from skgacf._data.columns import Columns
from skgacf._run.dispatch import load_panel
from skgacf._sarima.terms.categories import coming_regressors
from skgacf.datasets import make_arma_panel

from support import noise, with_gaps

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_panel(seed):
    """Whole years of months, a series a column."""
    rng = np.random.default_rng(seed)
    n, years = rng.integers(3, 7), rng.integers(3, 6)
    values = with_gaps(make_arma_panel(n, 12 * years, random_state=seed)[0] * 10 + 100, 0.05, seed).round(2)
    values[:, [0, -1]] = 100
    months = pd.date_range(f"{rng.integers(1950, 2020)}-01-01", periods=12 * years, freq="MS", name="date")
    return pd.DataFrame(values.T, months, [f"{letter}ton" for letter in rng.permutation(list("ABCDEÖÉ"))[:n]])


def long(wide):
    return wide.reset_index().melt("date", var_name="town", value_name="sales")


def rows(wide, heads, **labels):
    return pd.concat([pd.DataFrame(labels), pd.DataFrame(wide.to_numpy().T, columns=heads)], axis=1)


def two_ids(wide):
    numbers = np.repeat(np.arange(wide.shape[1]), len(wide))
    return long(wide).drop(columns="town").assign(store=numbers // 2, item=numbers % 2)


def grid(wide):
    frame = long(wide).assign(Year=lambda f: f["date"].dt.year, month=lambda f: f["date"].dt.strftime("%b"))
    cells = frame.set_index(["town", "Year", "month"])["sales"].unstack()
    return cells.loc[wide.columns, frame["month"].unique()].rename_axis(["town", "Year"]).reset_index()


LAYOUTS = {
    "standard": lambda w: long(w).set_axis(["ds", "unique_id", "y"], axis=1),
    "long": long,
    "long by date": lambda w: long(w).sort_values("date", ascending=False, kind="stable"),
    "long without blanks": lambda w: long(w).dropna(),
    "long with labels": lambda w: long(w).assign(short=lambda f: f["town"].str[:2], unit="kg"),
    "two ids": two_ids,
    "wide": lambda w: w.reset_index(),
    "wide by year": lambda w: w.reset_index(drop=True).assign(year=np.arange(len(w)) + 1900),
    "wide by year and month": lambda w: w.reset_index(drop=True).assign(year=w.index.year, month=w.index.month),
    "wide with a decimal date": lambda w: w.reset_index().assign(decimal_date=w.index.year + w.index.month / 12 - 0.04),
    "wide, months in words": lambda w: w.reset_index().assign(date=w.index.strftime("%b %Y")),
    "rows under dates": lambda w: rows(w, w.index.strftime("%Y-%m"), id=np.arange(w.shape[1]) + 101),
    "rows under years": lambda w: rows(w, [str(1900 + k) for k in range(len(w))], Name=w.columns, Unit="t"),
    "rows under counters": lambda w: rows(w, [f"V{k + 2}" for k in range(len(w))], V1=w.columns),
    "grid": grid,
}


def zipped(data, name="table.csv"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return buffer.getvalue()


def saved(name, encode):
    def save(frame, folder):
        (folder / name).write_bytes(encode(frame))
        return folder / name

    return save


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


def xlsx(frame):
    frame.to_excel(buffer := io.BytesIO(), index=False)
    return buffer.getvalue()


def parquet_folder(frame, folder):
    (folder / "parts").mkdir()
    for k, part in enumerate(np.array_split(np.arange(len(frame)), 3)):
        frame.iloc[part].to_parquet(folder / "parts" / f"part.{9 + k}.parquet", index=False)
    return folder / "parts"


CONTAINERS = {
    "pandas": lambda frame, _: frame,
    "read_csv": lambda frame, _: pd.read_csv(io.BytesIO(csv(frame))),
    "read_series of a frame": lambda frame, _: read_series(frame),
    "polars": lambda frame, _: pl.from_pandas(frame),
    "narwhals, lazy": lambda frame, _: nw.from_native(pl.from_pandas(frame).lazy()),
    "Arrow": lambda frame, _: pa.Table.from_pandas(frame, preserve_index=False),
    "Dask": lambda frame, _: dd.from_pandas(frame.reset_index(drop=True), npartitions=3),
    "csv": saved("a.csv", csv),
    "continental csv": saved("b.csv", lambda frame: csv(frame, sep=";", decimal=",")),
    "gz": saved("a.tsv.gz", lambda frame: gzip.compress(csv(frame, sep="\t"))),
    "bz2": saved("a.csv.bz2", lambda frame: bz2.compress(csv(frame))),
    "xz": saved("a.csv.xz", lambda frame: lzma.compress(csv(frame), preset=0)),
    "zip": saved("a.zip", lambda frame: zipped(csv(frame))),
    "xlsx": saved("a.xlsx", xlsx),
    "Parquet": saved("a.parquet", lambda frame: frame.to_parquet(index=False)),
    "Parquet folder": parquet_folder,
}


def table_of(data, **options):
    with dask.config.set(scheduler="sync"):
        table = identify(data, method="learned", max_p=2, max_q=2, **options)
        return table.compute() if hasattr(table, "compute") else table


@pytest.mark.parametrize(("seed", "layout"), list(enumerate(LAYOUTS)))
def test_every_layout_in_every_container_gives_one_table(seed, layout, tmp_path):
    wide = random_panel(seed)
    expected = table_of(wide.to_numpy().T)
    for name, contain in CONTAINERS.items():
        table = table_of(contain(LAYOUTS[layout](wide), tmp_path))
        assert_frame_equal(table.reset_index(drop=True), expected, obj=name)
        assert layout in ("two ids", "rows under dates") or table.index.tolist() == wide.columns.tolist()


WIDE = random_panel(100)
LONG, MONTHS = long(WIDE), WIDE.index
ARRAY = xr.DataArray(WIDE.to_numpy(), {"time": MONTHS.to_numpy(), "town": WIDE.columns})
VIEWS = pa.table(LONG).cast(pa.schema({"date": pa.date32(), "town": pa.string_view(), "sales": pa.float64()}))
JUNK = {"tags": [[1]] * len(LONG), "meta": [{"a": 1}] * len(LONG), "raw": [b"\xff"] * len(LONG)}
RESPELLED = [unicodedata.normalize("NFD" if k % 2 else "NFC", f"é{town}") for k, town in enumerate(LONG["town"])]
IN_MEMORY = {
    "ids and dates in the index": lambda: LONG.set_index(["town", "date"]),
    "a stacked Series": lambda: WIDE.rename_axis(None).stack(future_stack=True),
    "categorical dates": lambda: WIDE.set_axis(pd.CategoricalIndex(MONTHS, name="x")),
    "periods as objects": lambda: WIDE.set_axis(MONTHS.to_period("M").astype(object).rename(None)),
    "offsets as text": lambda: WIDE.set_axis(MONTHS.tz_localize("Europe/Paris").astype(str).rename(None)),
    "durations as text": lambda: WIDE.set_axis(pd.to_timedelta(range(len(WIDE)), "h").astype(str)),
    "drifting times": lambda: WIDE.set_axis(
        pd.to_datetime(3600_000 * np.arange(len(WIDE)) - MONTHS.month % 3, unit="ms")
    ),
    "dates as columns": lambda: WIDE.T.iloc[:, ::-1],
    "Dask, text dates": lambda: dd.from_pandas(WIDE.set_axis(MONTHS.strftime("%Y-%m-%d").rename(None)), npartitions=4),
    "two spellings of an id": lambda: LONG.assign(town=RESPELLED),
    "Dask, two spellings": lambda: dd.from_pandas(LONG.assign(town=RESPELLED), npartitions=5),
    "string views": lambda: VIEWS,
    "string views in pandas": lambda: VIEWS.to_pandas(types_mapper=pd.ArrowDtype),
    "unused columns": lambda: LONG.assign(**JUNK),
    "unused columns in Arrow": lambda: pa.table(LONG.assign(**JUNK)),
    "unused columns in polars": lambda: pl.from_pandas(LONG.assign(**JUNK)),
    "xarray": lambda: ARRAY,
    "xarray, time last": lambda: ARRAY.T.expand_dims(level=[1]),
    "xarray on Dask": lambda: ARRAY.chunk(2),
    "xarray without coordinates": lambda: xr.DataArray(WIDE.to_numpy().T),
}


@pytest.mark.parametrize("form", IN_MEMORY)
def test_forms_in_memory(form):
    assert_frame_equal(table_of(IN_MEMORY[form]()).reset_index(drop=True), table_of(WIDE.to_numpy().T))


@pytest.mark.parametrize("contain", [lambda frame: frame, lambda frame: dd.from_pandas(frame, npartitions=3)])
def test_several_id_columns_make_a_multiindex(contain):
    frame = two_ids(WIDE).rename(columns={"store": "a", "item": "b"})
    index = table_of(contain(frame), id_col=["a", "b"], time_col="date", value_col="sales").index
    assert (index.names, index[:3].tolist()) == (["a", "b"], [(0, 0), (0, 1), (1, 0)])


def test_future_values_come_in_the_layout_of_the_past():
    frame = two_ids(WIDE).assign(price=np.arange(len(LONG)), year=LONG["date"].dt.year, month=LONG["date"].dt.month)
    is_past = frame.pop("date") < MONTHS[-2]
    panel = load_panel(frame[is_past], Columns(regressors=("price",)))
    found = coming_regressors(panel, frame[~is_past].drop(columns="sales")[::-1], 2)
    assert_array_equal(found.ravel(), frame["price"][~is_past])
    assert panel.id_frame(np.array([1])).to_dict("list") == {"store": [0], "item": [1]}


def test_a_past_from_a_file_finds_its_future_in_a_frame(tmp_path):
    frame = pd.DataFrame({"store": np.repeat([7, 3], 4), "date": np.tile(MONTHS[:4], 2), "price": np.arange(8)})
    is_past = frame["date"] < MONTHS[3]
    frame[is_past].assign(sold=1.5).to_csv(tmp_path / "a.csv", index=False)
    panel = load_panel(tmp_path / "a.csv", Columns(regressors=("price",)))
    assert coming_regressors(panel, frame, 1).ravel().tolist() == [3, 7]


def test_a_path_is_read_with_the_names_given(tmp_path):
    LONG.assign(cost=1.5).set_axis(list("tivc"), axis=1).to_csv(tmp_path / "a.csv", index=False)
    assert_frame_equal(table_of(tmp_path / "a.csv", id_col="i", value_col="v"), table_of(WIDE).rename_axis("unique_id"))
    with pytest.raises(ValueError, match=r"'v', 'c' could hold the values. Name one with value_col"):
        identify(str(tmp_path / "a.csv"))
    WIDE.iloc[:, 0].to_csv(tmp_path / "one.csv")
    assert explain(tmp_path / "one.csv").headline == explain(WIDE.iloc[:, 0]).headline


def test_years_in_a_file_have_no_season(tmp_path):
    LAYOUTS["wide by year"](WIDE).to_csv(tmp_path / "a.csv", index=False)
    assert load_panel(tmp_path / "a.csv", Columns()).calendar.seasons(0, 1).tolist() == [[0, 0, 0]]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(noise(20, 30), pd.RangeIndex(20, name="store")),
        pd.DataFrame(noise(20, 30), pd.RangeIndex(20, name="week")),
        pd.DataFrame(noise(20, 30), pd.Index([f"1-2-{k}" for k in range(20)], name="unique_id")).add_prefix("t"),
        pd.DataFrame(noise(20, 12), columns=[f"01/{k:02}/2020" for k in range(1, 13)]),
        pd.DataFrame(noise(20, 30), pd.MultiIndex.from_product([range(4), list("abcde")])),
    ],
)
def test_a_frame_of_numbers_keeps_one_series_a_row(frame):
    assert_frame_equal(identify(frame), identify(frame.to_numpy()).set_axis(frame.index))


@pytest.mark.parametrize(
    "index", [pd.Index([f"r{k}" for k in range(48)], name="id"), pd.Index([f"{k % 24}:00" for k in range(48)])]
)
def test_labels_do_not_split_one_series(index):
    series = pd.Series(noise(48), index, name="y")
    assert identify(series)["n_obs"].tolist() == identify(series.to_frame())["n_obs"].tolist() == [48]


def test_series_under_telling_names_stay_series():
    frame = pd.DataFrame((noise(60, 6) * 3 + 50).round(), MONTHS[:1].repeat(60) + pd.to_timedelta(range(60), "D"))
    frame.columns = ["store", "series", "t", "index", "hour", "time"]
    assert identify(frame).index.tolist() == frame.columns.tolist()


def test_the_advice_for_an_unclear_frame_works():
    frame = pd.DataFrame(noise(3, 9), columns=list("abcdefghi")).assign(who=["x", "y", "z"])
    with pytest.raises(ValueError, match=r"layout='rows'.*read_series"):
        identify(frame)
    assert long_to_panel(read_series(frame, layout="rows"))["y"].tolist() == noise(3, 9)[1].tolist()


@pytest.mark.parametrize("layout", ["wide", "wide by year", "wide by year and month"])
def test_estimators_refuse_series_in_columns(layout):
    frame = LAYOUTS[layout](WIDE)
    for X in (frame, dd.from_pandas(frame, npartitions=2), dd.from_pandas(WIDE, npartitions=2)):
        with pytest.raises(ValueError, match="runs down the rows in time"):
            ARMAOrderSelector().predict(X)


X = make_arma_panel(40, 80, max_p=1, max_q=1, random_state=0)[0]


@pytest.mark.parametrize("options", [{}, {"max_p": 2, "max_q": 1}])
@pytest.mark.parametrize(
    "wrap", [make_union, lambda step: make_column_transformer((step, slice(70)), remainder="passthrough")]
)
def test_features_that_lose_their_names_are_refused(wrap, options):
    pipeline = make_pipeline(wrap(GACFTransformer(**options)), ARMAOrderSelector(**options))
    with pytest.raises(ValueError, match=r"features .* lost their names"):
        pipeline.fit(X)
    expected = ARMAOrderSelector(**options).predict(X if wrap is make_union else X[:, :70])
    assert_array_equal(pipeline.set_output(transform="pandas").fit(X).predict(X), expected)


@pytest.mark.parametrize("scaler", [StandardScaler(), MinMaxScaler()])
def test_rescaled_features_earn_a_warning(scaler):
    ragged = [x[k:] for k, x in enumerate(X)]
    with pytest.warns(UserWarning, match="rescaled features"):
        make_pipeline(GACFTransformer(), scaler, ARMAOrderSelector()).fit(ragged)


@pytest.mark.filterwarnings("error")
def test_series_are_not_taken_for_features():
    counts = np.random.default_rng(0).poisson(30, (30, 200)) * (np.arange(200) % 7 > 0)
    for series in (counts, np.log1p(counts), np.log1p(counts[:1]), X - X[:, -1:], np.cumsum(X, axis=1) - X[:, :1]):
        assert len(ARMAOrderSelector().predict(series)) == len(series)

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from skgacf import ARMAOrderSelector, GACFTransformer
from skgacf.datasets import load_us_macro, make_arma_panel

from support import METHODS, batch_of, long_frame, noise

X = np.round(20 * make_arma_panel(30, 120, max_p=2, max_q=2, population="pacf", random_state=0)[0])
PADDED = np.pad(X, [(0, 0), (3, 5)], constant_values=np.nan)

FORMS = {
    "lists": lambda: X.tolist(),
    "tuple of Series": lambda: tuple(pd.Series(x, index=range(5_000_000, 5_000_120)) for x in X),
    "3-D": lambda: X[:, None],
    "Fortran": lambda: np.asfortranarray(X),
    "strided": lambda: np.repeat(X, 2, axis=1)[:, ::2],
    "big-endian": lambda: X.astype(">f8"),
    "float32": lambda: X.astype(np.float32),
    "int64": lambda: X.astype(np.int64),
    "int16": lambda: X.astype(np.int16),
    "object": lambda: X.astype(object),
    "frame": lambda: pd.DataFrame(X),
    "nullable": lambda: pd.DataFrame(PADDED).astype("Int64"),
    "arrow": lambda: pd.DataFrame(PADDED).astype("float64[pyarrow]"),
    "polars": lambda: pl.DataFrame(PADDED).fill_nan(None),
    "masked": lambda: np.ma.array(np.nan_to_num(PADDED, nan=7), mask=np.isnan(PADDED)),
    "dict": lambda: dict(enumerate(X)),
    "Series of arrays": lambda: pd.Series(list(X)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_features(form):
    assert_array_equal(GACFTransformer().transform(FORMS[form]()), GACFTransformer().transform(X))


@pytest.mark.parametrize("method", METHODS)
def test_scale_and_offset_do_not_matter(method):
    selector = ARMAOrderSelector(method, max_p=3, max_q=3)
    expected = selector.predict(X)
    for moved in (X * 1e6, X * -1e-6, X * 1e300, X * 1e-300, X + 1e12):
        assert_array_equal(selector.predict(moved), expected)


def test_input_is_left_unchanged_and_may_be_a_memory_map(tmp_path):
    gappy = PADDED.copy()
    gappy[:, 50] = np.nan
    np.save(tmp_path / "panel.npy", gappy)
    mapped = np.load(tmp_path / "panel.npy", mmap_mode="r")
    assert_array_equal(ARMAOrderSelector().predict(mapped), ARMAOrderSelector().predict(gappy))
    assert_array_equal(gappy, mapped)


@pytest.mark.parametrize("length", [8, 9, 15, 16, 23])
def test_standardizing_trims_centres_and_scales(length):
    x = 5 + 3 * noise(length)
    x[4] = np.nan
    batch = batch_of([noise(5), [np.nan, *x, np.nan, np.nan], noise(9)])
    assert (batch.lengths[1], batch.n_obs[1]) == (length, length - 1)
    assert_allclose(batch.series(1) * np.exp(batch.log_unit(1)), x - np.nanmean(x), atol=1e-13)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (X[0], r"pass \[x\] or x.reshape\(1, -1\)"),
        (pd.Series(X[0]), r"pass \[x\]"),
        (X[0].tolist(), r"pass \[x\]"),
        (X[0][:, None], "stood in a column"),
        (load_us_macro(), "pass X.T"),
        (pd.DataFrame(X.T, pd.date_range("2020", periods=120)), "pass X.T"),
        (long_frame(X[:2]), "long_to_panel"),
        (X.astype(str), "text"),
        ([["1.5", "2"]], "text"),
        (pd.DataFrame(X).assign(name="a"), "Column 'name' of X holds text"),
        (X + 1j, "complex"),
        ([X[0], X[:2]], "Series 1 must be one series"),
        ([], "no series"),
        (sparse.csr_array(X), "toarray"),
        ("sales.csv", "got str"),
        (None, "got NoneType"),
    ],
)
def test_bad_input_says_what_to_pass(bad, message):
    for estimator in (ARMAOrderSelector(), GACFTransformer()):
        with pytest.raises((ValueError, TypeError), match=message):
            estimator.fit(bad)


def test_an_order_belongs_to_one_channel():
    with pytest.raises(ValueError, match="2 channels"):
        ARMAOrderSelector().fit(X.reshape(15, 2, 120))

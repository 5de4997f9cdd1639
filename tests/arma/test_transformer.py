import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import skgacf
from skgacf import GACFTransformer, SeriesWarning
from skgacf.datasets import make_arma_panel

from support import ALL_BLOCKS, noise

X = make_arma_panel(12, 90, random_state=0)[0]


@pytest.mark.parametrize("row", [0, 1, 2, 9])
def test_columns_hold_what_their_names_say(row):
    x = X[row]
    features = GACFTransformer(3, 2, features=ALL_BLOCKS, compress=False).transform(X).iloc[row]
    bic, s_array = skgacf.criteria(x, 3, 2), skgacf.s_array(x, 4, 3, alternate=bool(skgacf.acf(x, 1)[1] > 0))
    expected = {
        "gacf_p3_q1": skgacf.gacf(x).loc[3, 1],
        "corner_depth1_p0_q2": skgacf.gacf_test(x).statistic.loc[0, 2],
        "corner_depth3_p2_q1": skgacf.gacf_test(x, depth=3).statistic.loc[2, 1],
        "s_array_p4_lag-4": s_array.loc[-4, 4],
        "s_array_p1_lag2": s_array.loc[2, 1],
        "gpac_p3_q2": skgacf.gpac(x).loc[2, 3],
        "bic_p1_q2": bic.loc[1, 2] - bic.min(axis=None),
        "esacf_p4_q3": skgacf.esacf(x).loc[4, 3],
        "scan_p2_q0": skgacf.scan(x).statistic.loc[2, 0],
        "log_n_obs": np.log(90),
        "status_code": 0,
    }
    assert_allclose(features[list(expected)], list(expected.values()), rtol=1e-7, atol=1e-9)


def test_compress_is_arcsinh_of_the_heavy_tailed_blocks():
    plain, tamed = (GACFTransformer(features=["gacf", "gpac"], compress=flag).transform(X) for flag in (False, True))
    assert_allclose(tamed.filter(like="asinh_gpac"), np.arcsinh(plain.filter(like="gpac")))
    assert_array_equal(tamed.filter(like="gacf"), plain.filter(like="gacf"))


@pytest.mark.parametrize("compress", [False, True])
def test_awkward_series_give_finite_float32_values(compress):
    t = np.arange(64.0)
    awkward = [
        t,
        t**2,
        t % 2,
        t == 9,
        t > 30,
        np.tile([1, 0, -1, 0], 16),
        2**t,
        noise(8),
        1e300 * noise(30),
        1e-310 * noise(30),
    ]
    with pytest.warns(SeriesWarning) as caught:
        features = GACFTransformer(features=ALL_BLOCKS, compress=compress).transform([*awkward, [1] * 9, [1, 2], []])
    assert len(caught) == 1
    assert np.isfinite(features.to_numpy(np.float32)).all()
    assert features["status_code"].tolist() == [0] * 10 + [2, 1, 3]
    assert (features.iloc[-3:, :-2] == 0).all(axis=None)


@pytest.mark.parametrize(("max_p", "max_q"), [(0, 0), (0, 3), (2, 0), (9, 11)])
def test_any_grid_has_matching_names(max_p, max_q):
    transformer = GACFTransformer(max_p, max_q, features=ALL_BLOCKS, depth=2).fit(X)
    features = transformer.transform(X[:2])
    assert features.columns.is_unique
    assert features.columns.tolist() == transformer.get_feature_names_out().tolist()
    assert np.isfinite(features).all(axis=None)


def test_the_index_is_kept_and_set_output_is_obeyed():
    frame = pd.DataFrame(X, index=list("abcdefghijkl"))
    assert GACFTransformer().fit_transform(frame).index.equals(frame.index)
    assert GACFTransformer().set_output(transform="pandas").fit_transform(frame).index.equals(frame.index)
    as_polars = GACFTransformer().set_output(transform="polars").fit_transform(X)
    assert isinstance(as_polars, pl.DataFrame)
    assert_array_equal(as_polars.to_numpy(), GACFTransformer().transform(X))


@pytest.mark.parametrize(
    "bad", [{"features": ["acf"]}, {"features": ()}, {"max_q": 31}, {"depth": 0}, {"compress": "no"}, {"n_jobs": 0}]
)
def test_bad_parameters_are_named_at_fit(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        GACFTransformer(**bad).fit(X)

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy.linalg import toeplitz
from scipy.stats import chi2

import skgacf
from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer

import reference
from support import ALL_BLOCKS, noise, with_gaps

TABLES = [skgacf.gacf, skgacf.gpac, skgacf.s_array, lambda *args, **more: skgacf.gacf_test(*args, **more).pvalue]


def multiplicative(season, phi=(), theta=(), Phi=(), Theta=()):
    def product(regular, seasonal):
        return np.convolve([1, *regular], np.kron([1, *seasonal], np.eye(season)[0]))[1:]

    return ARMAProcess(-product(-np.array(phi), -np.array(Phi)), product(theta, Theta))


@pytest.mark.parametrize("season", [2, 7, 12])
def test_sample_tables_match_the_obvious_version(season):
    x = multiplicative(season, [0.5], Phi=[0.6]).simulate(150, random_state=0)
    rho = reference.acf(x, 9 * season)
    every = rho[::season]

    def statistic(P, Q):
        b, last = np.kron(reference.ar_filter(every, P, Q), np.eye(season)[0]), Q * season + season // 2
        g = np.array([reference.filtered_covariance(rho, b, h) for h in range(-last, last + 1)])
        covariance = toeplitz([g[k * season :] @ g[: max(len(g) - k * season, 0)] for k in range(3)]) / g[last] ** 2
        row = np.array([reference.gacf_cell(every, P, Q + k) for k in range(3)])
        column = np.array([reference.gacf_cell(every, P + k, Q) for k in range(3)])
        return max(len(x) * v @ np.linalg.solve(covariance, v) for v in (row, column))

    table = skgacf.gacf(x, 2, 1, season_length=season)
    assert (table.index.name, table.columns.name) == ("P", "Q")
    assert_allclose(table, reference.table(lambda P, Q: reference.gacf_cell(every, P, Q), 2, 1))
    assert_allclose(skgacf.gacf_test(x, 2, 1, 3, season_length=season).statistic, reference.table(statistic, 2, 1))
    assert skgacf.gpac(x, 2, 1, season_length=season).loc[1, 2] == pytest.approx(-reference.ar_filter(every, 2, 1)[2])
    s_array = skgacf.s_array(x, 2, 1, True, season_length=season)
    assert_allclose(s_array[2], [reference.s_array_cell(every, 2, lag, True) for lag in s_array.index])


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("season", [4, 12, 52])
def test_a_short_regular_part_leaves_the_population_tables_of_the_seasonal_part(table, season):
    whole = multiplicative(season, theta=[0.7], Phi=[0.9, -0.4], Theta=[0.5])
    expected = table(ARMAProcess([0.9, -0.4], [0.5]), 4, 3)
    assert_allclose(table(whole, 4, 3, season_length=season), expected, rtol=1e-7)


@pytest.mark.parametrize(
    ("process", "season", "order"),
    [
        (ARMAProcess(theta=[0.5, 0.3]), 4, (0, 0)),
        (ARMAProcess([0.8]), 4, (1, 0)),
        (ARMAProcess([0.5]), 365, (0, 0)),
        (ARMAProcess([1.3, -0.6]), 3, (2, 1)),
        (multiplicative(4, [0.8], Phi=[-0.5]), 4, (2, 0)),
        (multiplicative(12, theta=[-0.4], Theta=[-0.6]), 12, (0, 1)),
    ],
)
def test_the_zeros_start_at_the_order_of_every_sth_value(process, season, order):
    zeros = np.zeros((4, 4), bool)
    zeros[order[0] :, order[1] :] = True
    assert_array_equal(skgacf.gacf(process, 3, 3, season_length=season) == 0, zeros)
    assert_array_equal(skgacf.gacf_test(process, 3, 3, 2, season_length=season).pvalue, zeros)


@pytest.mark.parametrize(
    ("parts", "cell"),
    [
        ({}, "P0_Q0"),
        ({"theta": [0.9]}, "P0_Q0"),
        ({"phi": [0.5], "Theta": [-0.6]}, "P0_Q1"),
        ({"theta": [-0.8], "Phi": [0.6]}, "P1_Q0"),
    ],
)
def test_a_true_seasonal_order_is_rejected_one_time_in_twenty(parts, cell):
    X = multiplicative(12, **parts).simulate(1200, 2000, random_state=0)
    statistics = GACFTransformer(0, 0, features=["corner"], depth=1, season_length=12).transform(X)
    assert 0.03 < (statistics[f"seasonal_corner_depth1_{cell}"] > chi2.isf(0.05, 1)).mean() < 0.065


@pytest.mark.parametrize("table", TABLES)
def test_no_season_a_bad_one_and_too_few(table):
    x = noise(40)
    assert_frame_equal(table(x, season_length=1), table(x))
    with pytest.raises(ValueError, match="season_length must be an integer"):
        table(x, season_length=2.5)
    with pytest.raises(ValueError, match=r"too short: it has 40 values.* seasons of 12"):
        table(x, 2, 2, season_length=12)


def test_the_seasonal_block_holds_the_tables_and_leaves_the_rest_alone():
    X = with_gaps(multiplicative(4, [0.5], Phi=[-0.6]).simulate(90, 11, random_state=0), 0.03)
    transformer = GACFTransformer(features=ALL_BLOCKS, compress=False, season_length=4, max_Q=1)
    features, x = transformer.transform(X), X[9]
    expected = {
        "seasonal_gacf_P2_Q1": skgacf.gacf(x, season_length=4).loc[2, 1],
        "seasonal_corner_depth3_P1_Q0": skgacf.gacf_test(x, depth=3, season_length=4).statistic.loc[1, 0],
        "seasonal_s_array_P3_lag-2": skgacf.s_array(x, season_length=4).loc[-2, 3],
        "seasonal_gpac_P2_Q1": skgacf.gpac(x, season_length=4).loc[1, 2],
    }
    assert_allclose(features.loc[9, list(expected)], list(expected.values()))
    assert features.columns.tolist() == transformer.get_feature_names_out().tolist()
    seasonal = features.filter(like="seasonal_")
    plain = GACFTransformer(features=ALL_BLOCKS, compress=False).transform(X)
    assert_frame_equal(features.drop(columns=seasonal.columns), plain, check_exact=True)
    assert_array_equal(ARMAOrderSelector().predict(features), ARMAOrderSelector().predict(X))
    with pytest.raises(ValueError, match="needs feature columns that X lacks"):
        ARMAOrderSelector(max_p=1, max_q=1).predict(seasonal)


@pytest.mark.parametrize("season", [2, 12, 100_000])
def test_seasonal_features_of_short_series_are_finite(season):
    X = [noise(8), noise(13), noise(30), np.arange(50) % 2, np.arange(48.0) % 12]
    features = GACFTransformer(season_length=season, compress=False).transform(X)
    assert np.isfinite(features.to_numpy(np.float32)).all()
    assert_allclose(features["seasonal_gacf_P0_Q0"], [reference.acf(x, min(season, 99))[-1] for x in X], atol=1e-14)


@pytest.mark.parametrize("bad", [{"season_length": 0}, {"max_P": -1}, {"season_length": 4, "features": ["bic"]}])
def test_bad_seasonal_parameters_are_named_at_fit(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        GACFTransformer(**bad).fit(noise(2, 30))

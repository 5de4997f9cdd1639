import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa import stattools

import skgacf
from skgacf import ARMAProcess
from skgacf.datasets import make_arma_panel

import reference
from support import EXAMPLE_2, noise, with_gaps

SAMPLES = make_arma_panel(6, (30, 400), population="mixed", random_state=0)[0]


@pytest.mark.parametrize("length", [2, 7, 8, 9, 16, 17, 33, 250])
def test_acf_at_every_lag(length):
    x = noise(length)
    assert_allclose(skgacf.acf(x, length - 1), reference.acf(x, length - 1), atol=1e-13)


def test_correlogram_matches_statsmodels():
    x = EXAMPLE_2.simulate(150, random_state=0)
    table = skgacf.correlogram(x, 20, alpha=0.1)
    values = stattools.acf(x, nlags=20)
    bartlett = [1.6448536 * np.sqrt((1 + 2 * np.sum(values[1:lag] ** 2)) / 150) for lag in range(1, 21)]
    assert_allclose(table["acf"], values, atol=1e-12)
    assert_allclose(table["bartlett_band"][1:], bartlett)
    assert_allclose(table["pacf"], stattools.pacf(x, 20, method="ldb"), atol=1e-10)
    assert_allclose(table["white_noise_band"][1:], 1.6448536 / np.sqrt(150))


@pytest.mark.parametrize("x", SAMPLES)
def test_the_recursion_matches_direct_solves(x):
    rho = reference.acf(x, 15)
    assert_allclose(skgacf.gacf(x, 4, 6), reference.table(lambda p, q: reference.gacf_cell(rho, p, q), 4, 6), atol=1e-8)
    last = reference.table(lambda p, q: -reference.ar_filter(rho, p, q)[-1], 4, 3)
    assert_allclose(skgacf.gpac(x, 4, 3), last[1:].T, rtol=1e-7)
    assert_allclose(skgacf.yule_walker(x, 3, 2), -reference.ar_filter(rho, 3, 2)[1:], rtol=1e-8)
    for depth in (1, 2, 4):
        expected = reference.table(lambda p, q, m=depth: reference.corner_statistic(rho, len(x), p, q, m), 3, 2)
        assert_allclose(skgacf.gacf_test(x, 3, 2, depth).statistic, expected, rtol=1e-6)


@pytest.mark.parametrize("alternate", [False, True])
@pytest.mark.parametrize("x", SAMPLES[:3])
def test_s_array_matches_its_determinants(x, alternate):
    rho = reference.acf(x, 12)
    expected = [[reference.s_array_cell(rho, k, lag, alternate) for k in range(1, 5)] for lag in range(-4, 4)]
    assert_allclose(skgacf.s_array(x, 4, 3, alternate), expected, rtol=1e-6)


def test_a_sample_with_an_exact_zero_needs_the_pivoted_solve():
    x = np.tile([1.0, 0, -1, 0, 2, 0, -2, 0], 6)
    rho = reference.acf(x, 8)
    assert rho[1] == 0
    assert skgacf.gacf(x, 3, 3).loc[1, 1] == 0
    assert np.isinf(skgacf.gpac(x, 3, 3).loc[1, 1])
    assert np.isinf(skgacf.yule_walker(x, 1, 1)).all()
    assert skgacf.gacf(x, 3, 3).loc[2, 1] == pytest.approx(reference.gacf_cell(rho, 2, 1))
    assert skgacf.gpac(x, 3, 3).loc[1, 2] == pytest.approx(-reference.ar_filter(rho, 2, 1)[2])


@pytest.mark.parametrize("seed", range(12))
def test_population_tables_show_the_order_and_no_noise(seed):
    rng = np.random.default_rng(seed)
    p, q = rng.integers(1, 4), rng.integers(0, 4)
    process = ARMAProcess(-np.poly(rng.uniform(0.2, 0.9, p))[1:], np.atleast_1d(np.poly(-rng.uniform(0.2, 1, q)))[1:])
    gacf, gpac = skgacf.gacf(process, 8, 8), skgacf.gpac(process, 8, 8)
    assert (gacf.loc[p:, q:] == 0).all(axis=None)
    assert gacf.loc[p - 1, q] != 0
    assert gacf.abs().max(axis=None) <= 1
    assert_allclose(gpac.loc[q:, p], process.phi[-1])
    assert (gpac.loc[q, p + 1 :] == 0).all()
    assert gpac.loc[q + 1 :, p + 1 :].isna().all(axis=None)
    assert (skgacf.gacf_test(process, 8, 8).pvalue.loc[p:, q:] == 1).all(axis=None)


@pytest.mark.parametrize("extra_zero", [0.3, 1 / 0.3])
def test_a_common_factor_cancels(extra_zero):
    padded = ARMAProcess(-np.poly([0.7, 0.3])[1:], np.poly([-0.4, extra_zero])[1:])
    assert_allclose(skgacf.gpac(padded), skgacf.gpac(ARMAProcess([0.7], [0.4])), atol=1e-9)


def test_tiny_population_values_are_not_taken_for_zeros():
    assert_allclose(skgacf.gpac(ARMAProcess([0.05]), 1, 20)[1], 0.05)
    assert skgacf.gacf(ARMAProcess([0.05]), 0, 20).loc[0, 20] == pytest.approx(0.05**21, rel=1e-9, abs=0)


def test_axes_are_named():
    x = SAMPLES[0]
    axes = [
        (table.index.name, table.columns.name, table.shape)
        for table in (f(x, 2, 3) for f in (skgacf.gacf, skgacf.gpac, skgacf.s_array))
    ]
    assert axes == [("p", "q", (3, 4)), ("q", "p", (4, 2)), ("lag", "p", (8, 2))]


def test_padding_is_ignored_and_gaps_are_filled():
    x = EXAMPLE_2.simulate(400, random_state=0)
    assert_allclose(skgacf.gacf(pd.Series([None, *x, pd.NA])), skgacf.gacf(x))
    assert_allclose(skgacf.acf(with_gaps(x, 0.05), 5), skgacf.acf(x, 5), atol=0.01)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: skgacf.gacf(noise(11)), "has 11 values and this needs at least 12"),
        (lambda: skgacf.acf([3.0] * 20, 2), "constant"),
        (lambda: skgacf.pacf([1, np.inf, 2], 1), "infinity"),
        (lambda: skgacf.gacf(noise(2, 50)), "one series"),
        (lambda: skgacf.gpac(noise(50), 0), "max_p must be an integer from 1"),
        (lambda: skgacf.gacf(noise(50), 2.5), "max_p"),
        (lambda: skgacf.gacf_test(noise(50), depth=0), "depth"),
        (lambda: skgacf.gacf_test(noise(50), n_obs=9), "ARMAProcess only"),
        (lambda: skgacf.correlogram(noise(50), 3, alpha=5), "alpha"),
        (lambda: skgacf.gacf(ARMAProcess([1.0])), "not stationary"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()

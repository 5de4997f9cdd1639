import numpy as np
import pytest
from numpy.testing import assert_allclose

from skgacf import ARMAOrderSelector, ARMAProcess, esacf, minic, scan
from skgacf.datasets import make_arma_panel

import reference
from support import noise

SAMPLES = [*make_arma_panel(3, (60, 300), population="mixed", random_state=3)[0], noise(120).cumsum()]


@pytest.mark.parametrize("x", SAMPLES)
def test_esacf_matches_the_obvious_version(x):
    assert_allclose(esacf(x, 4, 3), reference.table(lambda p, q: reference.esacf_cell(x, p, q), 4, 3), atol=1e-7)


@pytest.mark.parametrize("x", SAMPLES)
def test_scan_matches_the_obvious_version(x):
    expected = reference.table(lambda p, q: reference.scan_cell(x, p, q), 3, 4)
    assert_allclose(np.stack(scan(x, 3, 4), axis=-1), expected, atol=1e-6)


@pytest.mark.parametrize("x", SAMPLES)
def test_minic_matches_the_obvious_version(x):
    assert_allclose(minic(x, 3, 2), reference.minic(x, 3, 2), atol=1e-6)


def test_samples_tend_to_the_population_tables():
    process = ARMAProcess([1.0, -0.5], [0.6])
    x = process.simulate(200_000, random_state=0)
    assert_allclose(scan(x, 3, 3).statistic, scan(process, 3, 3).statistic, atol=0.01)
    assert_allclose(esacf(x, 2, 2), esacf(process, 2, 2), atol=0.03)


@pytest.mark.parametrize("method", ["esacf", "scan"])
def test_an_integrated_series_reports_p_plus_d(method):
    X = ARMAProcess([0.6], [0.6]).simulate(1000, 100, random_state=0).cumsum(axis=1)
    assert (ARMAOrderSelector(method).predict(X) == [2, 1]).all(axis=1).mean() > 0.7


def test_cells_that_a_short_series_cannot_fill_are_undefined():
    x = noise(12)
    for table in (esacf(x), scan(x).statistic, minic(x)):
        assert table.loc[:1, :1].notna().all(axis=None)
        assert np.isnan(table.loc[5, 5])


def test_collinear_lags_are_undefined_not_noise():
    assert scan(np.arange(60) % 2).statistic.loc[1:].isna().all(axis=None)

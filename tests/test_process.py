import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz
from statsmodels.tsa.arima_process import ArmaProcess

from skgacf import ARMAProcess

from support import EXAMPLE_2, EXAMPLE_3, METALS

PROCESSES = [ARMAProcess(), ARMAProcess(theta=[0.5, 1, 0.5], sigma2=3), EXAMPLE_2, EXAMPLE_3, METALS]


@pytest.mark.parametrize("process", PROCESSES)
def test_weights_and_autocovariances_match_statsmodels(process):
    peer = ArmaProcess(np.r_[1, -process.phi], np.r_[1, process.theta])
    assert_allclose(process.psi(20), peer.arma2ma(20), atol=1e-12)
    assert_allclose(process.autocovariance(19), process.sigma2 * peer.acovf(20), atol=1e-10)


@pytest.mark.parametrize("process", PROCESSES)
def test_the_spectrum_is_the_transform_of_the_autocovariances(process):
    omega = np.pi * (np.arange(4000) + 0.5) / 4000
    integrals = 2 * np.pi * np.mean(np.cos(np.outer(range(4), omega)) * process.spectrum(omega), axis=1)
    assert_allclose(integrals, process.autocovariance(3), atol=1e-9)


def test_gain_poles_and_zeros():
    process = ARMAProcess(phi=[0.5, 0], theta=[1.0])
    assert_allclose(process.gain([0, np.pi]), [4, 0], atol=1e-12)
    assert_allclose([process.poles, process.zeros], [[0.5], [-1]])
    assert (process.is_stationary, process.is_invertible) == (True, False)


@pytest.mark.parametrize("process", [ARMAProcess(phi=[0.999], sigma2=4), EXAMPLE_2, EXAMPLE_3, ARMAProcess(0.5, -0.5)])
def test_simulation_is_stationary_from_the_first_value(process):
    gamma = process.autocovariance(3)
    paths = process.simulate(4, 40_000, random_state=0)
    assert_allclose(np.cov(paths.T), toeplitz(gamma), atol=0.03 * gamma[0])


def test_simulation_is_seeded_and_survives_pickling():
    x = EXAMPLE_2.simulate(9, random_state=1)
    assert x.shape == (9,)
    assert_array_equal(x, pickle.loads(pickle.dumps(EXAMPLE_2)).simulate(9, random_state=1))
    assert not np.allclose(x, EXAMPLE_2.simulate(9, random_state=np.random.RandomState(1)))


@pytest.mark.parametrize("phi", [[1.0], [2, -1], [0.7, 0.3], [3, -3, 1], [1.1]])
def test_a_non_stationary_process_has_weights_but_no_autocovariances(phi):
    process = ARMAProcess(phi)
    assert not process.is_stationary
    assert process.psi(2)[1] == phi[0]
    for call in (process.autocovariance, process.simulate):
        with pytest.raises(ValueError, match="not stationary"):
            call(3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"phi": [np.nan]}, "finite"), ({"theta": [[1]]}, "1-D"), ({"phi": ["a"]}, "text"), ({"sigma2": 0}, "positive")],
)
def test_bad_coefficients(arguments, message):
    with pytest.raises(ValueError, match=message):
        ARMAProcess(**arguments)

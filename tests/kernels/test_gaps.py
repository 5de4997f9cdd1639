"""The filters for series with gaps, against dense algebra in as many digits as it takes."""

from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from skgacf._kernels.jit import kernel
from skgacf._kernels.likelihood.bridge import PLAIN, bridge_gaps, errors_of_filling, new_bridge
from skgacf._kernels.likelihood.exact import AR, ERRORS, MA, Trace, new_filter
from skgacf._kernels.likelihood.gappy import mark_counted, new_gaps, run_gappy_filter, set_differencing
from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._kernels.vector.memory import zeros
from skgacf._sarima.terms.gaps import filled

import reference
from support import noise


@kernel
def marked(x, d, seasonal_lag):
    counted = np.empty(len(x), np.bool_)
    mark_counted(x, counted, d, seasonal_lag)
    return counted


@kernel
def exact_sums(x, counted, ar, ma):
    order = max(len(ar), len(ma))
    kalman, gaps, lanes = new_filter(order), new_gaps(order, 0), zeros(len(x))
    for i in range(len(ar)):
        kalman.models[AR, i] = ar[i]
    for i in range(len(ma)):
        kalman.models[MA, i] = ma[i]
    for t in range(len(x)):
        lanes[t] = x[t]
    set_differencing(0, 0, gaps)
    trace = Trace(zeros(len(x)), zeros(len(x)), zeros(len(x)))
    sums = run_gappy_filter(lanes, counted, (len(ar) - 1, len(ma) - 1, np.int64(0)), kalman, gaps, trace)
    return sums.log_determinant[0], sums.squares[0]


@kernel
def bridged(innovations, counted, phi, theta, out):
    """``out`` gets the counted innovations, their scales, and the errors of filling."""
    n = len(counted)
    bridge, trace, gains = new_bridge(n), Trace(zeros(n), zeros(n), zeros(n)), np.empty((n, 8))
    for i in range(len(phi)):
        bridge.phi[PLAIN, i] = phi[i]
        bridge.theta[PLAIN, i] = theta[i]
    for t in range(n):
        trace.errors[t] = innovations[t]
        trace.scales[t] = 1.0
    for k in range(bridge_gaps(counted, (len(phi), len(theta)), bridge, trace, ERRORS, gains)):
        out[0, k] = trace.errors[k][0]
        out[1, k] = trace.scales[k][0]
    errors_of_filling(counted, len(phi), bridge, gains, out[2])


@pytest.mark.parametrize(("d", "season"), [(0, 0), (2, 0), (0, 4), (1, 4), (2, 4)])
def test_a_step_is_counted_unless_it_tells_of_the_starting_values(d, season):
    differencing = np.convolve(np.poly([1] * d), np.r_[1, np.zeros(season - 1), -1] if season else 1)
    starts = np.linalg.inv(toeplitz(np.r_[differencing, np.zeros(30 - len(differencing))], np.zeros(30)))
    starts = np.column_stack([np.zeros(30), starts[:, : d + season]])
    for seed in range(60):
        seen = np.flatnonzero(np.random.default_rng(seed).random(30) < 0.4)
        ranks = [np.linalg.matrix_rank(starts[seen[: k + 1]], 1e-7) for k in range(len(seen))]
        x = np.full(30, np.nan)
        x[seen] = 1.0
        assert_array_equal(np.flatnonzero(marked(x, d, season)), seen[np.diff(ranks, prepend=0) == 0])


def eliminated(matrix):
    """Gauss-Jordan elimination, in place. Returns the pivots."""
    pivots = []
    for k in range(len(matrix)):
        pivots.append(matrix[k, k])
        row = matrix[k] / matrix[k, k]
        matrix -= np.outer(matrix[:, k], row)
        matrix[k] = row
    return pivots


def sums_in_decimals(x, ar, ma):
    """The log determinant of the observed values' covariance, and their quadratic form in its inverse."""
    ar, ma, x = ([Decimal(value) for value in values] for values in (ar, ma, x))
    equations = np.full((len(ar), len(ar) + 1), Decimal(0))  # Yule and Walker's, for the AR part alone
    equations[0, -1] = Decimal(1)
    for lag, k in np.ndindex(len(ar), len(ar)):
        equations[lag, abs(lag - k)] += ar[k]
    eliminated(equations)
    gamma = list(equations[:, -1])
    while len(gamma) < len(x) + len(ma):
        gamma.append(-sum(ar[k] * gamma[-k] for k in range(1, len(ar))))
    pairs = list(np.ndindex(len(ma), len(ma)))
    covariances = [sum(ma[i] * ma[j] * gamma[abs(lag + i - j)] for i, j in pairs) for lag in range(len(x))]
    seen = [t for t, value in enumerate(x) if not value.is_nan()]
    system = np.array([[*(covariances[abs(t - u)] for u in seen), x[t]] for t in seen])
    log_determinant = sum(pivot.ln() for pivot in eliminated(system))
    return float(log_determinant), float(sum(x[t] * system[k, -1] for k, t in enumerate(seen)))


@pytest.mark.parametrize("gaps", [[20], [2, 3, 9, 14, 15, 21, 22, 30, 31, 40]])
@pytest.mark.parametrize("reflections", [[-0.5, 0.3], [-0.9999, 0.999, -0.9], [-0.999, 0.99, -0.999, 0.5]])
def test_the_exact_filter_keeps_its_digits_at_the_edge_of_stationarity(reflections, gaps):
    ar = reference.seasonal_polynomial(from_reflections(np.array(reflections)), [1, -0.9], 12)
    ma = np.array([1, 1.9, 0.95])
    x = lfilter(ma, ar, noise(400))[-50:]
    x[gaps] = np.nan
    with localcontext(prec=60):
        expected = sums_in_decimals(x, ar, ma)
    assert_allclose(exact_sums(x, ~np.isnan(x), ar, ma), expected, atol=0.004)


@pytest.mark.parametrize(("ar", "ma"), [([1, -1], [1, 0]), ([1, -1.5, 0.5], [1, -0.6, 0]), ([1, 0, 0], [1, 0.5, 0.4])])
def test_the_bridge_is_exact_without_seasonal_terms_whatever_the_filling(ar, ma):
    n = 40
    counted = ~np.isin(np.arange(n), [3, 4, 5, 12, 14, 30])
    x = lfilter(ma, ar, noise(n))
    stand_ins = np.where(counted, x, 7.0)
    out = np.zeros((3, n))
    bridged(lfilter(ar, ma, stand_ins), counted, -np.array(ar[1:], float), np.array(ma[1:], float), out)
    responses = lfilter(ma, ar, np.eye(n), axis=0)
    covariance = responses @ responses.T
    root = np.linalg.cholesky(covariance[counted][:, counted])
    assert_allclose(out[0, : counted.sum()], np.linalg.solve(root, x[counted]), atol=0.02)
    assert_allclose(out[1, : counted.sum()], 1 / np.diag(root), atol=0.01)
    expected = covariance[~counted][:, counted] @ np.linalg.solve(root @ root.T, x[counted])
    assert_allclose((stand_ins + out[2])[~counted], expected, atol=0.02)


def test_first_stand_ins_are_lines_around_the_pattern():
    assert_allclose(filled(np.array([np.nan, 1, np.nan, np.nan, 7, np.nan]), 1), [1, 1, 3, 5, 7, 7])
    x = np.tile([5.0, -3, 0, 9], 12)
    assert_allclose(filled(np.where(np.isin(np.arange(48), [5, 18, 19, 44]), np.nan, x), 4), x, atol=0.1)

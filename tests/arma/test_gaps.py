import numpy as np
import pytest
from numpy.testing import assert_allclose

from skgacf import ARMAOrderSelector, ARMAProcess, identify
from skgacf._kernels.prepare.gaps import HALF_NOISE_GAPS, ROUNDS, fixed_normals
from skgacf.datasets import make_arma_panel

import reference
from support import EXAMPLE_2, METHODS, batch_of, noise, with_gaps

X, Y = make_arma_panel(1500, 200, max_p=2, max_q=2, population="mixed", random_state=0)


@pytest.mark.parametrize("x", [EXAMPLE_2.simulate(90, random_state=0), noise(40), noise(70).cumsum()])
def test_filling_matches_dense_least_squares(x):
    x = x.copy()
    x[[1, 7, 8, 9, 15, 17, 30, -2]] = np.nan
    batch = batch_of([x])
    batch.fill_gaps()
    expected = reference.fill_gaps(x, ROUNDS, fixed_normals(8), 8 / (8 + HALF_NOISE_GAPS))
    assert_allclose(batch.series(0) * np.exp(batch.log_unit(0)), expected, atol=1e-6)
    assert batch.n_obs[0] == len(x) - 8


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"aic"}))
def test_five_percent_missing_costs_at_most_four_points(method):
    selector = ARMAOrderSelector(method, max_p=3, max_q=3)
    assert selector.score(X, Y) - selector.score(with_gaps(X, 0.05), Y) <= 0.04


def test_on_small_orders_a_fifth_missing_costs_learned_at_most_eight_points():
    selector = ARMAOrderSelector("learned", max_p=3, max_q=3)
    assert selector.score(X, Y) - selector.score(with_gaps(X, 0.2), Y) <= 0.08


def test_many_gaps_in_a_long_series_bias_nothing():
    long = with_gaps(ARMAProcess([0.7]).simulate(5000, 60, random_state=0), 0.2)
    assert ARMAOrderSelector("bic").score(long, [[1, 0]] * 60) > 0.85


def test_the_same_holds_for_integrated_series():
    levels = X.cumsum(axis=1)
    whole, gappy = (identify(data, method="bic", d=1, max_p=3, max_q=3) for data in (levels, with_gaps(levels, 0.05)))
    assert (whole[["p", "q"]] == Y).all(axis=1).mean() - (gappy[["p", "q"]] == Y).all(axis=1).mean() <= 0.04


def test_a_long_outage_invents_no_structure():
    white = noise(100, 700)
    white[:, 100:600] = np.nan
    assert ARMAOrderSelector("bic").score(white, np.zeros((100, 2))) > 0.85


def test_without_adjacent_values_nothing_can_be_tested():
    x = noise(200)
    x[::2] = np.nan
    assert identify(x)["status"].tolist() == ["too_short"]

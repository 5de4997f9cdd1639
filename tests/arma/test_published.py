"""Values printed by Woodward and Gray (1981, JASA 76) and Takemura (1984, Purdue report 84-16), and their laws."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import skgacf
from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer

from support import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3


def test_woodward_gray_table_4():
    table = skgacf.gpac(EXAMPLE_1, 8, 5)
    assert_allclose(table[1], [0.812, 0.540, 0.135, -3.458, 1.528, 0.915], atol=1.5e-3)
    assert_allclose(table[2], -0.65)
    assert (table.loc[0, 3:] == 0).all()
    assert table.loc[1:, 3:].isna().all(axis=None)


def test_woodward_gray_table_6():
    table = skgacf.gpac(EXAMPLE_2, 8, 5)
    assert_allclose(table.loc[0], [0.845, -0.706, 0.414, 0.299, -0.304, -0.145, 0.245, 0.062], atol=1e-3)
    assert_allclose(table.loc[1], [0.606, -0.458, 0.836, 0.683, -0.434, -0.646, 0.279, 0.848], atol=1e-3)
    assert_allclose(
        table.loc[2:, :3].T, [[0.391, 0.328, 1.356, 1.632], [-0.07, 2.073, -0.119, 5.367], [0.455] * 4], atol=1e-3
    )


def test_woodward_gray_table_8():
    table = skgacf.s_array(EXAMPLE_2, 6, 7, alternate=True)
    assert_allclose(table.loc[-8:-1, 1], [-2.872, -2.037, -1.613, -1.737, -4.052, -3.556, -2.651, -2.184], atol=1e-3)
    assert_allclose(table.loc[-4:3, 3], [-9.154, -9.154, -7.573, -10.75, -4.452, -6.334, -4.165, -4.165], atol=2e-3)
    assert_allclose(table.loc[1], [-1.606, 2.606, -6.334, -1.004, -3.527, -1.090], atol=2e-3)
    assert_allclose(table.loc[2, 3:], [-4.165, 4.165, -4.165, 4.165], atol=1e-3)
    assert np.isinf(table.loc[-3, 4:]).all()
    # These four are misprinted; the values follow from Table 6 through Theorem 2.
    assert_allclose(table.loc[-2:-1, 5:], [[8.135, -1.688], [7.148, 17.13]], atol=5e-3)


def test_woodward_gray_tables_10_and_11():
    table = skgacf.gpac(EXAMPLE_3, 6, 4)
    assert_allclose(table[1], [0, -np.inf, 0.5, -0.5, 1.5])
    assert_allclose(table[2], -0.5)
    assert_allclose(table.loc[0, 3:], [-0.333, -0.25, -0.2, -0.167], atol=1e-3)
    assert_allclose(skgacf.s_array(EXAMPLE_3, 2, 4)[2], [2, 2, 2, 2, 3, 1.5, 1, 1, 1, 1])


@pytest.mark.parametrize(("process", "order"), [(EXAMPLE_1, [2, 0]), (EXAMPLE_2, [3, 2]), (EXAMPLE_3, [2, 1])])
def test_the_s_array_rule_names_their_examples(process, order):
    chosen = ARMAOrderSelector("s_array").predict(process.simulate(20_000, 40, random_state=0))
    assert (chosen == order).all(axis=1).mean() >= 0.95


@pytest.mark.parametrize(("theta", "order"), [([], [0, 0]), ([0.7], [0, 1]), ([-0.3, 0.6], [0, 2])])
def test_the_s_array_rule_reads_the_acf_cut_off(theta, order):
    chosen = ARMAOrderSelector("s_array").predict(ARMAProcess(theta=theta).simulate(20_000, 40, random_state=0))
    assert (chosen == order).all(axis=1).mean() >= 0.95


def statistics(process, length, count, depth):
    X = process.simulate(length, count, random_state=0)
    features = GACFTransformer(3, 3, features=["corner"], depth=depth).transform(X)
    return features.filter(like=f"depth{depth}").to_numpy().reshape(count, 4, 4)


@pytest.mark.parametrize(
    ("process", "printed"),
    [
        (ARMAProcess([0.5], [1]), [[100, 100, 49, 19], [100, 8, 8, 3], [100, 6, 6, 3], [99, 5, 4, 3]]),
        (
            ARMAProcess([0.5, -0.5, 0.25], [0.5, 1, 0.5]),
            [[100, 100, 58, 12], [99, 87, 37, 8], [36, 10, 65, 7], [11, 54, 0, 8]],
        ),
    ],
)
def test_takemura_tables_1_and_2(process, printed):
    rate = (statistics(process, 200, 4000, 1) > stats.chi2.isf(0.1, 1)).mean(axis=0)
    assert (np.abs(rate - np.array(printed) / 100) < 0.02 + 3.5 * np.sqrt(rate * (1 - rate) / 100)).all()


@pytest.mark.parametrize(
    ("process", "p", "q"), [(ARMAProcess([0.5], [1]), 1, 1), (EXAMPLE_1, 2, 0), (ARMAProcess(theta=[0.8, 0.5]), 0, 2)]
)
def test_corollary_3_1_has_its_size(process, p, q):
    z_squared = statistics(process, 2000, 4000, 1)[:, p, q]
    assert np.mean(z_squared > stats.chi2.isf(0.05, 1)) == pytest.approx(0.05, abs=0.012)
    assert stats.kstest(z_squared, "chi2", [1]).pvalue > 0.001


def test_the_joint_test_is_between_one_and_two_tests_in_size():
    size = np.mean(statistics(ARMAProcess([0.5], [1]), 2000, 4000, 3)[:, 1, 1] > stats.chi2.isf(0.05, 3))
    assert 0.04 < size < 0.1


def test_partial_autocorrelations_past_p_are_independent_standard_normal():
    z = np.sqrt(4000) * np.array([skgacf.pacf(x, 6)[3:] for x in EXAMPLE_1.simulate(4000, 2000, random_state=0)])
    assert_allclose(z.mean(axis=0), 0, atol=0.15)
    assert_allclose(np.cov(z.T), np.eye(4), atol=0.1)
    assert stats.normaltest(z).pvalue.min() > 0.001

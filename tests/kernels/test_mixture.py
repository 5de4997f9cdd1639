"""The mixture's quantiles against SciPy's distributions."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import boxcox

from skgacf._kernels.decide.mixture import COMPONENT, mixture_quantiles

PROBABILITIES = np.array([0.005, 0.1, 0.5, 0.9, 0.975])


def quantiles(rows, tick=0.0):
    """A row is the weight, power, shift, centre, error, degrees of freedom and ceiling."""
    out = np.empty((1, 1, len(PROBABILITIES)))
    offsets = np.array([0, len(rows)])
    mixture_quantiles(np.array([rows], COMPONENT), offsets, np.array([tick]), stats.norm.ppf(PROBABILITIES), out)
    return out[0, 0]


def transformed_below(x, power, shift, centre, error, dof):
    return stats.t.cdf(boxcox(x + shift, power), dof, centre, error) if x + shift > 0 else 0.0


def test_levels_roots_logs_and_other_powers():
    others = [(0.0, 0.0, 1.5, 0.4, 9.0), (0.5, 1.0, 2.0, 0.5, 20.0), (0.3, 0.0, 1.0, 0.2, 12.0)]
    rows = [(0.4, 1, 0, 3, 2, 12, np.inf), (0, 1, 0, 1e9, 1, 12, np.inf), *((0.2, *own, np.inf) for own in others)]

    def below(x):
        return 0.4 * stats.t.cdf(x, 12, 3, 2) + 0.2 * sum(transformed_below(x, *own) for own in others)

    assert_allclose([below(x) for x in quantiles(rows)], PROBABILITIES, atol=5e-4)


def test_a_ceiling_cuts_a_component_off():
    found = quantiles([(1, 0, 0, 0, 1, 1e6, 2.0)])
    assert_allclose(found, np.minimum(np.exp(stats.norm.ppf(PROBABILITIES)), 2), rtol=1e-4)


def test_counts_are_negative_binomial_or_rounded():
    counts = np.arange(200)
    below = 0.5 * stats.nbinom.cdf(counts, 2, 0.25) + 0.2 * stats.poisson.cdf(counts, 9)
    below += 0.3 * np.array([transformed_below(2 * (count + 0.5), 0, 2, 2, 0.8, 15) for count in counts])
    rows = [
        (0.5, 1, 0, 12, 2 * np.sqrt(24), 15, np.inf),
        (0.2, 1, 0, 18, 5.5, 15, np.inf),
        (0.3, 0, 2, 2, 0.8, 15, np.inf),
    ]
    assert_array_equal(quantiles(rows, tick=2.0), 2 * below.searchsorted(PROBABILITIES))


def test_many_components_against_the_formula_of_gaver_and_kafadar():
    rng = np.random.default_rng(0)
    weights, powers = rng.dirichlet(np.ones(21)), rng.choice([1, 0.5, 0, -0.3], 21)
    centres, errors, dofs = rng.uniform(0.5, 1.5, 21), rng.uniform(0.05, 0.2, 21), rng.uniform(4, 3000, 21)
    found = quantiles(list(zip(weights, powers, [0] * 21, centres, errors, dofs, [1e6] * 21, strict=True)))[:, None]
    t = (np.where(powers == 1, found, boxcox(found, powers)) - centres) / errors
    z = np.sign(t) * (dofs - 1) * np.sqrt(np.log1p(t**2 / dofs) / (dofs - 1.5))
    assert_allclose(stats.norm.cdf(z) @ weights, PROBABILITIES, atol=2e-5)

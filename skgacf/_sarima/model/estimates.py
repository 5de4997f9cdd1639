"""The chosen models' exact maximum-likelihood coefficients, in the data's own units and statsmodels' signs."""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.estimate import estimate_models
from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._kernels.sarima.records import INTERCEPT, LONGEST, MOST_TERMS, N_FACTORS, SLOPE
from skgacf._kernels.sarima.workspace import run_kernel
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.layout import Betas
from skgacf._sarima.search.plans import span

_SIGNS = np.array([-1, 1, -1, 1])[:, None]  # an AR polynomial is 1 - phi B


class Terms(NamedTuple):
    """Coefficients, or their standard errors; NaN where a model lacks the term."""

    factors: np.ndarray  # [series, factor, k]
    betas: Betas
    sigma2: np.ndarray


class Estimates(NamedTuple):
    """``innovations`` lie like the chunk's values. Everything is on the model's scale, such as the logarithms."""

    found: Found  # with its first candidates refitted
    values: Terms
    errors: Terms
    llf: np.ndarray
    innovations: np.ndarray


def _factor_errors(candidates: np.ndarray, information: np.ndarray, present: np.ndarray) -> np.ndarray:
    """``[series, factor, k]``, by the delta method; a complex step differentiates the polynomials."""
    nudged = candidates["reflections"][:, :, None] + 1e-20j * np.eye(LONGEST)
    slopes = from_reflections(nudged)[..., 1:].imag * 1e20  # [series, factor, reflection, coefficient]
    slopes[~present] = 0
    diagonals = np.einsum("nii->ni", information)
    ridge = 1e-9 * (1 + diagonals)[:, None] * np.eye(MOST_TERMS)
    covariance = np.linalg.inv(information + ridge)  # [series, term, term]
    # The information lists a model's reflections one after another.
    terms = (np.cumsum(present.reshape(len(present), -1), axis=1) - 1).reshape(present.shape)
    series = np.arange(len(terms))[:, None, None, None]
    blocks = covariance[series, terms[..., None], terms[:, :, None]]  # [series, factor, reflection, reflection]
    return np.sqrt(np.abs(np.einsum("nfik,nfij,nfjk->nfk", slopes, blocks, slopes)))


def _regression(found: Found) -> tuple[np.ndarray, np.ndarray]:
    """``[series, column]``: the coefficients, with the choice's mean as its constant or drift; and which it has."""
    choice = found.models.candidates[:, 0]
    form = found.of_choice(found.models.forms)
    betas = found.of_choice(found.models.betas)
    included = found.of_choice(found.models.included)
    lag = form["d"] + form["D"] * found.plans["season"]
    has_constant = choice["has_mean"] & (lag == 0)
    has_drift = choice["has_mean"] & (lag > 0)
    betas[has_constant, INTERCEPT] = choice["mean"][has_constant]
    included[:, INTERCEPT] = has_constant
    # A drift that yielded to a trend among the regressors stays out.
    has_drift &= included[:, SLOPE]
    betas[has_drift, SLOPE] = choice["mean"][has_drift] / lag[has_drift]
    return betas, included


def estimate(found: Found) -> Estimates:
    """Refit each series' first candidate."""
    found = found.take(np.arange(len(found.plans)))  # the kernel works in place
    found.plans["bridged"] = False  # estimates are exact at any cost
    data, models = found.data(), found.models
    n_series, _, width = models.betas.shape
    information = np.zeros((n_series, MOST_TERMS, MOST_TERMS))
    variances = np.zeros((n_series, width))
    innovations = np.full(len(found.chunk.values), np.nan)
    run_kernel(estimate_models, data, models, (information, variances, innovations))

    choice = models.candidates[:, 0]
    counts = found.of_choice(models.forms["count"])
    present = np.arange(LONGEST) < choice["orders"].reshape(n_series, N_FACTORS, 1)
    factors = np.where(present, _SIGNS * from_reflections(choice["reflections"])[..., 1:], np.nan)
    factor_errors = np.where(present, _factor_errors(choice, information, present), np.nan)
    with np.errstate(over="ignore", under="ignore"):
        units, constants = found.options.scales.to_user(found.powers()[:, 0], found.plans["unit"])
        betas, included = _regression(found)
        column_units = np.where(included, units[:, None], np.nan)
        betas *= column_units
        betas[:, INTERCEPT] += constants
        beta_errors = np.sqrt(np.abs(variances) * choice["variance"][:, None]) * column_units
        sigma2 = choice["variance"] * units * units
    values = Terms(factors, found.layout.split(betas, np.nan), sigma2)
    errors = Terms(factor_errors, found.layout.split(beta_errors, np.nan), sigma2 * np.sqrt(2 / counts))
    for plan, unit in zip(found.plans, units, strict=True):
        innovations[span(plan)] *= unit
    llf = -(choice["deviance"] + counts * (1 + np.log(2 * np.pi) + 2 * np.log(units))) / 2
    return Estimates(found, values, errors, llf, innovations)

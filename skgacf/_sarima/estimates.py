"""The chosen models' exact maximum-likelihood coefficients, in the data's own units and statsmodels' signs."""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.estimate import estimate_models
from skgacf._kernels.sarima.records import INTERCEPT, LONGEST, MOST_TERMS, N_FACTORS, SLOPE
from skgacf._kernels.sarima.workspace import new_arrays
from skgacf._sarima.inputs import polynomials
from skgacf._sarima.plans import data_of
from skgacf._sarima.search import Search
from skgacf._sarima.selection import Betas, of_choice, split_columns

_SIGNS = np.array([-1, 1, -1, 1])[:, None]  # an AR polynomial is 1 - phi B


class Terms(NamedTuple):
    """Coefficients, or their standard errors; NaN where a model lacks the term."""

    factors: np.ndarray  # [series, factor, k]
    betas: Betas
    sigma2: np.ndarray


class Estimates(NamedTuple):
    """``innovations`` lie like the chunk's values. For a model of logs, everything is of the logs."""

    values: Terms
    errors: Terms
    llf: np.ndarray
    innovations: np.ndarray


def _factor_errors(candidates: np.ndarray, information: np.ndarray, present: np.ndarray) -> np.ndarray:
    """By the delta method; a complex step differentiates the polynomials."""
    nudged = candidates["reflections"][:, :, None] + 1e-20j * np.eye(LONGEST)
    slopes = polynomials(nudged)[..., 1:].imag * 1e20  # [series, factor, reflection, coefficient]
    ridge = 1e-9 * (1 + np.einsum("nii->ni", information))[:, None] * np.eye(MOST_TERMS)
    covariance = np.linalg.inv(information + ridge)
    terms = (np.cumsum(present.reshape(len(present), -1), axis=1) - 1).reshape(present.shape)
    blocks = covariance[np.arange(len(terms))[:, None, None, None], terms[..., None], terms[:, :, None]]
    slopes *= present[..., None]
    return np.sqrt(np.abs(np.einsum("nfik,nfij,nfjk->nfk", slopes, blocks, slopes)))


def estimate(found: Search) -> Estimates:
    """Refit each series' first candidate, in place."""
    data, models, n = data_of(found.chunk, found.plans), found.models, len(found.plans)
    information, variances = np.zeros((n, MOST_TERMS, MOST_TERMS)), np.zeros((n, models.betas.shape[2]))
    innovations = np.full(len(data.values), np.nan)
    estimate_models(data, models, (information, variances, innovations), *new_arrays(data, models))
    choice, form, betas = models.candidates[:, 0], of_choice(found, models.forms), of_choice(found, models.betas)
    unit, lost = np.where(form["log"], 1.0, found.plans["unit"]), form["d"] + form["D"] * found.plans["season"]
    betas[:, INTERCEPT] += choice["mean"]
    betas[:, SLOPE] += np.where(choice["has_mean"] & (lost > 0), choice["mean"] / np.maximum(lost, 1), 0)
    is_in = betas != 0
    is_in[:, INTERCEPT] = choice["has_mean"] & (lost == 0)
    scales = np.where(is_in, unit[:, None], np.nan)
    present = np.arange(LONGEST) < choice["orders"].reshape(n, N_FACTORS, 1)
    with np.errstate(over="ignore", under="ignore"):
        sigma2 = choice["variance"] * unit * unit
        factors = np.where(present, _SIGNS * polynomials(choice["reflections"])[..., 1:], np.nan)
        values = Terms(factors, split_columns(found, betas * scales, np.nan), sigma2)
        errors = Terms(
            np.where(present, _factor_errors(choice, information, present), np.nan),
            split_columns(found, np.sqrt(np.abs(variances) * choice["variance"][:, None]) * scales, np.nan),
            sigma2 * np.sqrt(2 / form["count"]),
        )
    for plan, scale in zip(found.plans, unit, strict=True):
        innovations[plan["start"] : plan["start"] + plan["length"]] *= scale
    llf = -(choice["deviance"] + form["count"] * (1 + np.log(2 * np.pi) + 2 * np.log(unit))) / 2
    return Estimates(values, errors, llf, innovations)

"""The fitted model of one order, and what its residuals say."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from skgacf._arma.features.adequacy import LONG_LAG
from skgacf._arma.features.base import pad_series
from skgacf._arma.features.batch import Batch
from skgacf._arma.tables.correlations import acf
from skgacf._kernels.grid.fit import fit_grid
from skgacf._process import ARMAProcess, run_filter

_LJUNG_BOX_LAGS = 24


class Whiteness(NamedTuple):
    """The Ljung-Box test of the residuals over lags 1..n_lags."""

    statistic: float
    n_lags: int
    dof: int
    pvalue: float


class Diagnosis(NamedTuple):
    """``residual_z[h]`` is the residuals' autocorrelation at lag h over its standard error; 0 at lag 0."""

    process: ARMAProcess
    residuals: np.ndarray
    residual_z: np.ndarray
    whiteness: Whiteness


def _polynomials(batch: Batch, p: int, q: int) -> tuple[np.ndarray, np.ndarray]:
    sizes = pad_series(batch.n_obs, 1), pad_series(np.array([p + q]), 0)
    models = fit_grid(batch.values, batch.starts, batch.lengths, *sizes, batch.testable, p, q, batch.levels())[1]
    ar, ma = models[p, q, ..., 0]
    zeros = np.roots(ma[: q + 1])
    # The likelihood cannot tell a zero from its reciprocal; residuals need the one inside the circle.
    inside = np.where(np.abs(zeros) > 1, zeros / np.maximum(np.abs(zeros), 1) ** 2, zeros)
    return ar[: p + 1], np.atleast_1d(np.poly(inside).real)


def _residuals(x: np.ndarray, ar: np.ndarray, ma: np.ndarray) -> np.ndarray:
    """The innovations from time p on, with the mean and the q unseen earlier ones set by least squares."""
    filtered = np.convolve(x, ar, "valid")
    unknowns = np.vstack([np.ones(len(filtered)), np.eye(len(ma) - 1, len(filtered))])
    errors, effects = run_filter(np.ones(1), ma, filtered), run_filter(np.ones(1), ma, unknowns).T
    return errors - effects @ np.linalg.lstsq(effects, errors, rcond=None)[0]


def check_residuals(
    residuals: np.ndarray, n_terms: int, season: int, observed: float = 1.0
) -> tuple[np.ndarray, Whiteness]:
    """The z of each lag, and the Ljung-Box test. Gaps are NaN, or else filled, leaving the share ``observed``."""
    known, length = ~np.isnan(residuals), len(residuals)
    n = int(known.sum())
    n_lags = min(max(min(_LJUNG_BOX_LAGS, n // 4), n_terms + 3), n - 1)
    reach = max(n_lags, min(n // 3, LONG_LAG), min(2 * season, n // 2))
    centred = np.where(known, residuals - residuals[known].mean(), 0.0)
    correlations = acf(centred, reach) if np.ptp(centred) > 1e-13 else np.zeros(reach + 1)
    pairs = np.fft.irfft(np.abs(np.fft.rfft(known, 2 * length)) ** 2)[: reach + 1].round().clip(1)
    z = np.r_[0, (correlations * np.sqrt(observed * n * (n + 2) / pairs))[1:]]
    statistic, dof = float(z[: n_lags + 1] @ z[: n_lags + 1]), max(n_lags - n_terms, 1)
    return z, Whiteness(statistic, n_lags, dof, float(chdtrc(dof, statistic)))


def diagnose(batch: Batch, p: int, q: int, season: int) -> Diagnosis:
    """Fit ARMA(p, q) to the one testable, gap-free series of ``batch``."""
    ar, ma = _polynomials(batch, p, q)
    residuals, unit = _residuals(batch.series(0), ar, ma), np.exp(batch.log_unit(0))
    observed = batch.n_obs[0] / batch.lengths[0]
    with np.errstate(over="ignore"):
        variance = np.clip(np.mean(residuals**2) / observed * unit**2, 1e-307, 1e308)
    process = ARMAProcess(0.0 - ar[1:], ma[1:], float(variance))
    return Diagnosis(process, residuals * unit, *check_residuals(residuals, p + q, season, observed))

"""Fit every (p, q) on the grid: Whittle's criterion finds the models, the exact likelihood scores them.

A cell depends on the smaller cells alone, so its value is the same on every grid that holds it.
"""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.grid.periodogram import depth, periodograms
from skgacf._kernels.grid.polish import polish
from skgacf._kernels.grid.rounding import round_off
from skgacf._kernels.grid.sample import Levels, Sample, as_levels, exact_deviance, load_levels, new_gappy
from skgacf._kernels.grid.search import CONTENDER, copy_model, search_grid
from skgacf._kernels.grid.whittle import information
from skgacf._kernels.grid.workspace import CELL, LONG_AR, WORKSPACE, Fits, Record, Spectrum
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.likelihood.exact import AR, MA, new_filter
from skgacf._kernels.stopping import current_flag, run_stoppably
from skgacf._kernels.vector.cholesky import factor
from skgacf._kernels.vector.lanes import WIDTH, count_from, splat, where
from skgacf._kernels.vector.memory import new_table

# What is kept of each fit. The information is per observation, and enters as a log determinant.
FIELDS = ("deviance", "ar_information", "ma_information", "overlap")
_DEVIANCE, _AR_INFORMATION, _MA_INFORMATION, _OVERLAP = range(len(FIELDS))
_LEADER = 3.0  # a cell this close in BIC is polished to the finer of the tolerances, in -2 log L
_TOLERANCES = (0.05, 0.3)
# The fast filter never forgets a rounding error, which swamps a spectrum this deep. The one for gaps does forget,
# and takes over up to the length at which its memory would count.
_TOO_DEEP, _LONGEST_DEEP = 1e-8, 100_000


class _Series(NamedTuple):
    values: np.ndarray
    starts: np.ndarray
    lengths: np.ndarray
    n_obs: np.ndarray
    limits: np.ndarray  # the largest p + q


@helper
def _log_determinant(first: int, size: int, work: Record) -> float:
    """Of a diagonal block of ``fisher``."""
    matrix = work.matrix
    for i in range(size):
        for j in range(i + 1):
            matrix[i, j] = work.fisher[first + i, first + j]
    factor(matrix, size, 1e-9)
    product = 1.0
    for i in range(size):
        product *= matrix[i, i] if matrix[i, i] > 0 else 1e9
    return -math.log(product) if 0 < product < np.inf else 0.0


@helper
def _score(sample: Sample, limit: int, fits: Fits) -> None:
    """The exact deviance of the Whittle fits, eight cells at a time in the order of rising p + q."""
    (cells, rough, _, order), kalman = fits, sample.kalman
    for first in range(0, len(order), WIDTH):
        last, top_p, top_q = first, np.int64(0), np.int64(0)
        while last < min(first + WIDTH, len(order)) and order[last, 0] + order[last, 1] <= limit:
            top_p, top_q, last = max(top_p, order[last, 0]), max(top_q, order[last, 1]), last + 1
        if last == first:
            break
        for side in range(2):
            for k in range(1, rough.shape[3]):
                value = splat(0.0)
                for cell in range(first, last):
                    value = where(count_from(first) == cell, rough[order[cell, 0], order[cell, 1], side, k], value)
                kalman.models[side, k] = value
        deviances = exact_deviance(sample, top_p, top_q)
        for cell in range(first, last):
            cells[order[cell, 0], order[cell, 1]].exact = deviances[cell - first]


@kernel
def _fit_series(
    series: _Series,
    levels: Levels | None,
    rows: np.ndarray,
    spectra: Spectrum,
    fits: Fits,
    works: np.ndarray,
    out: np.ndarray,
    polynomials: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Fit ``rows``, each of which has a row of the spectra's power."""
    cells, rough, models, _ = fits
    n_p, n_q, _, width = models.shape
    work, gappy = works[0], new_gappy(levels, width)
    kalman = new_filter(width if levels is None else width + levels.d.max() + levels.lags.max())
    for row in range(len(rows)):
        i, spectrum = rows[row], Spectrum(spectra.power[row], spectra.cosines, spectra.weights)
        x = series.values[series.starts[i] : series.starts[i] + series.lengths[i]]
        count, limit = series.n_obs[i], int(series.limits[i])
        yardstick = search_grid(spectrum, count, limit, fits, work)
        if levels is not None:
            load_levels(levels, i, kalman, gappy)
        sample = Sample(x, gappy, count, kalman, stop)
        _score(sample, limit, fits)
        for p in range(min(n_p, limit + 1)):
            for q in range(min(n_q, limit + 1 - p)):
                model, deviance, rival = models[p, q], cells[p, q].exact, np.inf
                copy_model(rough[p, q], model)
                for side in range(2):
                    smaller_p, smaller_q = p - 1 + side, q - side
                    if min(smaller_p, smaller_q) >= 0:
                        rival = min(rival, cells[smaller_p, smaller_q].best_exact)
                        if out[_DEVIANCE, smaller_p, smaller_q, i] < deviance:
                            deviance = out[_DEVIANCE, smaller_p, smaller_q, i]
                            copy_model(models[smaller_p, smaller_q], model)
                information(spectrum, p, q, model, work)
                ar = out[_AR_INFORMATION, p, q, i] = _log_determinant(0, p, work)
                ma = out[_MA_INFORMATION, p, q, i] = _log_determinant(p, q, work)
                out[_OVERLAP, p, q, i] = ar + ma - _log_determinant(0, p + q, work)
                penalty = (p + q) * math.log(count)
                bic = deviance + penalty
                # Leakage can mislead Whittle's criterion, so a good exact BIC also makes a contender, and
                # the yardstick is trusted less the more the two disagree.
                doubt = CONTENDER + 3 * abs(bic - cells[p, q].whittle)
                behind = min(cells[p, q].behind, bic - min(rival, yardstick + doubt))
                if behind < CONTENDER:
                    tolerance = _TOLERANCES[0] if behind < _LEADER else _TOLERANCES[1]
                    deviance = polish(sample, spectrum, p, q, fits, deviance, tolerance, work)
                cells[p, q].best_exact = min(rival, deviance + penalty)
                out[_DEVIANCE, p, q, i] = deviance
                for k in range(width):
                    polynomials[p, q, AR, k, i], polynomials[p, q, MA, k, i] = model[AR, k], model[MA, k]


def fit_grid(
    values: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    n_obs: np.ndarray,
    limits: np.ndarray,
    rows: np.ndarray,
    max_p: int,
    max_q: int,
    levels: Levels | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Fit the cells with p + q up to each series' limit, for the series ``rows``.

    The values have their gaps filled, which serves for starting values. A series that has a length in ``levels`` is
    fitted by the likelihood of what was observed.

    Returns the table ``[field, p, q, series]`` and the polynomials ``[p, q, AR or MA, power, series]``,
    which mean nothing where nothing was fitted. The deviance is that of ``exact_deviance``.
    """
    size, width = max(max_p + max_q, LONG_AR) + 4, max(max_p, max_q) + 1
    out = new_table(len(FIELDS), max_p + 1, max_q + 1, n_series=len(starts))
    out.fill(0.0)
    rough = np.zeros((max_p + 2, max_q + 1, 2, width))  # the Whittle fits, and a spare row
    rough[..., 0] = 1.0
    models = rough[:-1].copy()
    polynomials = np.zeros((*models.shape, out.shape[-1]))
    order = np.array(sorted(np.ndindex(max_p + 1, max_q + 1), key=sum), np.int64)
    fits, works = Fits(np.zeros((max_p + 1, max_q + 1), CELL), rough, models, order), np.zeros(1, WORKSPACE)
    rounded, units = np.empty_like(values), np.empty(len(starts))
    round_off(values, starts, lengths, rounded, units)
    series = _Series(rounded, starts, lengths, n_obs, limits)
    has_gaps = np.zeros(len(rows), bool) if levels is None else levels.lengths[rows] > 0
    if levels is not None:  # in the same units and, if that can be afforded, rounded alike
        steps = np.repeat(np.where(levels.d + levels.lags, 2.0**-44, 2.0**-24), levels.lengths)
        levels = levels._replace(values=np.rint(levels.values / np.repeat(units, levels.lengths) / steps) * steps)
    stop = current_flag()
    for kind, chosen in ((None, rows[~has_gaps]), (levels, rows[has_gaps])):
        for group, frequencies, powers in periodograms(rounded, starts, lengths, chosen) if len(chosen) else ():
            cosines, weights = np.cos(np.outer(np.arange(size), frequencies)), np.empty(len(frequencies))
            deep = (kind is None) & (depth(powers) < _TOO_DEEP) & (lengths[group] <= _LONGEST_DEEP)
            for part, observed in ((~deep, kind), (deep, as_levels(rounded, starts, lengths, group[deep]))):
                if part.any():
                    spectra = Spectrum(powers[part], cosines, weights)
                    arguments = (series, observed, group[part], spectra, fits, works, out, polynomials, stop)
                    run_stoppably(_fit_series, arguments, stop, lengths[group].max())
    out[_DEVIANCE, ..., : len(starts)] += 2 * n_obs[: len(starts)] * np.log(units)
    return out, polynomials

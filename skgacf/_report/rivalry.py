"""How much better the SARIMA model fits than a plain order: by BIC, on the values that both predict."""

from typing import NamedTuple

import numpy as np

from skgacf._data.orders import NAMES, SHAPE
from skgacf._data.panel import Panel
from skgacf._report.findings import Findings
from skgacf._report.sarima_fit import SarimaFit, find_sarima
from skgacf._sarima.terms.seasons import MAX_WHOLE_SEASON


class Losses(NamedTuple):
    """-2 log of each value's density given the earlier ones, less log 2π, in the data's units; and all other costs."""

    by_step: np.ndarray
    charge: float


def _of_fit(fit: SarimaFit) -> Losses:
    errors, model = fit.estimates.innovations, fit.model
    variance, n = fit.estimates.values.sigma2[0], np.count_nonzero(~np.isnan(errors))
    by_step = errors**2 / variance + np.log(variance)
    # The errors are standardized; the likelihood also pays for the wider ones at the start and after gaps.
    widening = -2 * model.llf - n * np.log(2 * np.pi) - np.nansum(by_step)
    n_terms = len(model.coefficients) + 2 * len(model.outliers)  # an outlier has a time and a size
    return Losses(by_step + 2 * fit.levels if model.log else by_step, widening + n_terms * np.log(n))


def _of_residuals(found: Findings, levels: np.ndarray) -> Losses:
    assert found.residuals is not None
    end = np.flatnonzero(~np.isnan(levels))[-1] + 1
    errors = np.r_[np.full(end, np.nan), found.residuals, np.full(len(levels) - end, np.nan)][-len(levels) :]
    variance = np.nanmean(errors[~np.isnan(levels)] ** 2)
    return Losses(errors**2 / variance + np.log(variance), (sum(found.corner) + 2) * np.log(found.n_obs))


def _refits(found: Findings, panel: Panel) -> list[SarimaFit]:
    """By exact likelihood: the plain choice, and the best order within it, since one fit can end in a local optimum."""
    orders, season = (*found.order, 0, found.D, 0), found.season_length if found.D else None
    if not np.less(orders, SHAPE).all() or (season or 1) > MAX_WHOLE_SEASON:
        return []
    fixed = dict(zip(NAMES, orders, strict=True))
    within = fixed | {"p": "auto", "q": "auto", "max_p": fixed["p"], "max_q": fixed["q"]}
    plain = {"season_length": season, "trend": "auto" if fixed["d"] + found.D else "c", "log": False, "outliers": False}
    return [fit for limits in (fixed, within) if (fit := find_sarima(panel, **plain, **limits))]


def bic_gain(found: Findings, sarima: SarimaFit, panel: Panel) -> float:
    """0 if the two are one model, outliers apart."""
    model = sarima.model
    if model.orders == (*found.order, 0, found.D, 0) and not (model.log or model.fourier or model.trend == "ct"):
        return 0.0
    with np.errstate(all="ignore"):
        fits, rival = [_of_fit(fit) for fit in _refits(found, panel)], _of_fit(sarima)
        if not (fits and np.isnan(sarima.levels).any()):  # filled values flatter the report's own residuals
            fits.append(_of_residuals(found, sarima.levels))
        return min(float(np.nansum(fit.by_step - rival.by_step) + fit.charge - rival.charge) for fit in fits)

"""How much better the whole model fits than a plain order: by BIC, on the values that both predict."""

from typing import NamedTuple

import numpy as np

from skgacf._input.orders import NAMES, SHAPE
from skgacf._input.panel import Panel
from skgacf._report.findings import Findings
from skgacf._report.whole import WholeFit, find_whole
from skgacf._whole.options import MAX_WHOLE_SEASON


class Losses(NamedTuple):
    """-2 log of each value's density given the earlier ones, less log 2π, in the data's units; and all other costs."""

    by_step: np.ndarray
    charge: float


def _of_fit(fit: WholeFit) -> Losses:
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


def _refit(found: Findings, panel: Panel) -> WholeFit | None:
    """The plain choice by exact likelihood, if it is among the whole models."""
    orders, season = (*found.order, 0, found.D, 0), found.season_length if found.D else None
    if not np.less(orders, SHAPE).all() or (season or 1) > MAX_WHOLE_SEASON:
        return None
    trend, fixed = "auto" if found.order[1] + found.D else "c", dict(zip(NAMES, orders, strict=True))
    return find_whole(panel, season_length=season, trend=trend, log=False, outliers=False, **fixed)


def bic_gain(found: Findings, whole: WholeFit, panel: Panel) -> float:
    """0 if the two are one model, outliers apart."""
    model = whole.model
    if model.orders == (*found.order, 0, found.D, 0) and not (model.log or model.fourier or model.trend == "ct"):
        return 0.0
    refitted = _refit(found, panel)
    with np.errstate(all="ignore"):
        plain, rival = _of_fit(refitted) if refitted else _of_residuals(found, whole.levels), _of_fit(whole)
        return float(np.nansum(plain.by_step - rival.by_step) + plain.charge - rival.charge)

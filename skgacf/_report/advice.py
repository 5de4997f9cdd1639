"""Plain warnings, each of which speaks only where it applies."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from skgacf._arma.features.base import Grid, order_limit
from skgacf._kernels.prepare.standardize import MIN_LENGTH
from skgacf._report.diagnosis import Diagnosis
from skgacf._report.findings import Findings

_NEAR_ONE = 0.95
_NEARLY_CANCEL = 0.2  # the distance between a pole and a zero
_CLOSE_ODDS = 3.0  # a runner-up with more than a third of the choice's probability is too close to call
_CLOSE_BIC = 2.0
_USUAL_SEASONS = (4, 7, 12, 24, 52)
_SEASON_LEVEL = 0.01  # at each usual season, and at all other lags together

UNTESTABLE = {
    "constant": "Nothing varies, before or after differencing, so there is no ARMA structure to find.",
    "too_short": f"There are too few values to test anything: it takes {MIN_LENGTH}, after differencing.",
}


def applicable(**advice: str | None) -> dict[str, str]:
    """The topics that have something to say."""
    return {topic: text for topic, text in advice.items() if text}


def too_close(chosen: float, rival: float) -> bool:
    """Whether two probabilities are too close to call."""
    return rival * _CLOSE_ODDS > chosen


def _change_of_d(found: Findings, step: int, remedy: str) -> str:
    """The ``remedy`` only if it leads towards the SARIMA model's d, so that it is never undone by the opposite one."""
    model = found.model
    if model is None:
        return "the series is too short to settle d"
    if model.trend != "ct" and (model.orders[1] - found.order[1]) * step > 0:
        return remedy
    return f'another d alone would not help; method="sarima" weighs d with the rest, and finds {model}'


def _seasonal_remedy(found: Findings, lag: int) -> str:
    """A season is proposed only while none is named."""
    modelled = found.model.season_length if found.model else 1
    season = f"season_length={modelled if modelled > 1 else lag}, " * (found.season_length is None)
    return (
        f' A run of zeros at short lags can hide such structure. Try {season}a larger max_p, or method="sarima", '
        "which selects seasonal P and Q."
    )


def _filled(found: Findings) -> str:
    return (
        f"More than a fifth of the values had to be filled in for the method {found.method}, and filling can invent "
        'structure; the methods "learned", "bic" and "sarima" use only the observed values.'
    )


def _edge(found: Findings, grid: Grid, n_used: int) -> str | None:
    p, q = found.corner
    walls = [
        f"max_{name}={top}" for name, order, top in (("p", p, grid.max_p), ("q", q, grid.max_q)) if order == top > 0
    ]
    if walls:
        return f"The choice is at the edge of the grid ({' and '.join(walls)}); a larger order may fit better."
    if p + q >= order_limit(np.array(n_used)):
        return f"The choice is at the edge of the smaller grid that {n_used} values support."
    return None


def ar_near_one(fit: Diagnosis, remedy: str) -> str | None:
    """``remedy`` is for a root that a difference would remove."""
    pole = max(fit.process.poles, key=abs, default=0j)
    if abs(pole) < _NEAR_ONE:
        return None
    angle = abs(np.angle(pole))
    meaning = remedy if angle < 0.05 else f"a cycle of {2 * np.pi / angle:.1f} steps barely decays"
    return f"An AR root is near one (modulus {abs(pole):.3f}), so the series is close to non-stationary: {meaning}."


def ma_near_one(found: Findings, fit: Diagnosis, remedy: str) -> str | None:
    """``remedy`` is for a root that undoes a difference."""
    zero = max(fit.process.zeros, key=abs, default=0j)
    if abs(zero) < _NEAR_ONE:
        return None
    overdone = found.order[1] + found.D > 0 and abs(zero - 1) < 0.1
    meaning = f"the series may be over-differenced; {remedy}" if overdone else "the fit is barely invertible"
    return f"An MA root is near one (modulus {abs(zero):.3f}): {meaning}."


def _cancellation(found: Findings, fit: Diagnosis) -> str | None:
    distance = np.abs(fit.process.poles[:, None] - fit.process.zeros).min(initial=np.inf)
    if distance > _NEARLY_CANCEL:
        return None
    p, q = found.corner
    return (
        f"An AR and an MA root nearly cancel (they are {distance:.2f} apart), so the coefficients are poorly "
        f"determined; compare ({p - 1}, {q - 1})."
    )


def _close_call(found: Findings) -> str | None:
    if len(found.candidates) < 2:
        return None
    chosen, rival = found.candidates.iloc[0], found.candidates.iloc[1]
    if found.probabilities is None:
        close = rival["bic_excess"] - chosen["bic_excess"] < _CLOSE_BIC
        figures = f"BIC excess {chosen['bic_excess']:.1f} and {rival['bic_excess']:.1f}"
        clearly_better = chosen["bic_excess"] - rival["bic_excess"] > _CLOSE_BIC
    else:
        close = too_close(chosen["probability"], rival["probability"])
        figures = f"probability {chosen['probability']:.2f} and {rival['probability']:.2f}"
        clearly_better = rival["probability"] > chosen["probability"] * _CLOSE_ODDS
    other = tuple(map(int, found.candidates.index[1]))
    if clearly_better:
        return f"The order {found.corner} is less well supported than {other} ({figures})."
    return f"The orders {found.corner} and {other} cannot be told apart at this length ({figures})." if close else None


def long_lag(found: Findings, fit: Diagnosis, remedy: Callable[[int], str]) -> str | None:
    """The lag at which the residuals are most clearly correlated, if there is one."""
    z = np.abs(fit.residual_z)
    bounds = np.full(len(z), -ndtri(_SEASON_LEVEL / 2 / len(z)))
    bounds[[lag for lag in (*_USUAL_SEASONS, found.season_length or 0) if lag < len(z)]] = -ndtri(_SEASON_LEVEL / 2)
    bounds[: 4 if found.season_length not in (2, 3) else 2] = np.inf
    lag = int(np.argmax(z * (z > bounds)))
    if z[lag] <= bounds[lag]:
        return None
    where = f"at lag {lag} (z = {fit.residual_z[lag]:.1f})"
    return f"A seasonal or long lag remains: the residuals are correlated {where}.{remedy(lag)}"


def not_white(found: Findings, fit: Diagnosis) -> str | None:
    """The residual tests."""
    if fit.whiteness.pvalue < 0.01:
        return f"The residuals are not white (Ljung-Box p = {fit.whiteness.pvalue:.2g}), so the order leaves structure."
    return "No order on the grid explains all of the autocorrelation." if found.status == "poor_fit" else None


def advise(found: Findings, fit: Diagnosis, grid: Grid, n_used: int, is_filled: bool) -> dict[str, str]:
    """The advice on a choice of (p, q), by topic; ``n_used`` values were left after differencing."""
    return applicable(
        filled=_filled(found) if is_filled else None,
        edge_of_grid=_edge(found, grid, n_used),
        ar_root_near_one=ar_near_one(fit, _change_of_d(found, 1, "consider one more difference")),
        ma_root_near_one=ma_near_one(found, fit, _change_of_d(found, -1, "try a smaller d")),
        roots_cancel=_cancellation(found, fit),
        close_call=_close_call(found),
        seasonal_lag=long_lag(found, fit, lambda lag: _seasonal_remedy(found, lag)),
        not_white=not_white(found, fit),
    )

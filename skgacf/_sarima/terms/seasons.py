"""Which seasons are worth a search: those of the calendar, or those that an undated series' values suggest."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from skgacf._kernels.sarima.records import MAX_PERIODS

MAX_WHOLE_SEASON = 400  # a longer season gets Fourier terms: the filter's time grows with the season
SMOOTH_SEASON = 24  # from this length on, Fourier terms are tried where P and D find no lasting pattern

_USUAL = np.array([4, 7, 12, 24, 52])
_PLAUSIBLE = np.array([5, 6, 48, 96, 168, 288, 365])
# What a season found in the values must gain in -2 log L: little if it is usual, and more among the many others.
_USUAL_PENALTY, _PLAUSIBLE_PENALTY, _ODD_PENALTY = 2.0, 8.0, 16.0
_RIVAL_SHARE = 0.4  # of the best season's evidence that a second one needs
_NEIGHBOURS = 8  # frequencies on each side that a peak is measured against
_PLAIN_LAGS = 3  # of the cepstrum, which the plain factors are taken to explain
_FEWEST_REPEATS = 4  # values beyond the first season
_ONCE_AND_A_BIT = 1.15  # cycles: from here on, Fourier terms are tried for a long period
_ROUNDED_SEASON = 60  # up to this, a year that is not a whole number of steps is also tried as one


class Proposal(NamedTuple):
    """The season of P, D and Q (or 1), the periods of Fourier terms, and the penalty for using that season."""

    season: int = 1
    periods: tuple[float, ...] = ()
    penalty: float = 0.0
    least_D: int = 0


def is_whole(period: Any) -> Any:
    """Whether a period can be the season of P, D and Q."""
    return (period == np.floor(period)) & (period > 1) & (period <= MAX_WHOLE_SEASON)


def fits_twice(period: float, length: int) -> bool:
    """Whether a series is long enough to show a season."""
    return length >= 2 * period


def whole_cycles(periods: Iterable[float], length: int) -> list[int]:
    """The periods in which a place can have come twice, rounded where that is close; the usual ones for NaN."""
    known = np.array(list(periods), float)
    if np.isnan(known).any():
        known = _USUAL
    rounded = [round(period) for period in known.tolist() if is_whole(period) or 1 < period <= _ROUNDED_SEASON]
    return [period for period in rounded if period < length]


def from_periods(periods: tuple[float, ...], length: int, insist: bool) -> Proposal:
    """The shortest whole period is the season, and the next ones get Fourier terms."""
    usable = [period for period in periods if insist or fits_twice(period, length)]
    season = next((period for period in usable if is_whole(period)), 1)
    others = [period for period in usable if period != season and fits_twice(period, length)]
    return Proposal(int(season), tuple(others[:MAX_PERIODS]))


def from_short_record(periods: tuple[float, ...], length: int) -> list[Proposal]:
    """A season that has not come twice can only be repeated: a seasonal difference, and no P or Q."""
    season = next((int(period) for period in periods if is_whole(period)), None)
    if season is None or not season + _FEWEST_REPEATS <= length < 2 * season:
        return []
    return [Proposal(season, (), _USUAL_PENALTY, least_D=1)]


def _short_period(periods: tuple[float, ...], length: int) -> float | None:
    """The first long period that has come only once and a bit."""
    long_periods = [period for period in periods if period >= SMOOTH_SEASON]
    return next((period for period in long_periods if _ONCE_AND_A_BIT * period <= length < 2 * period), None)


def with_short_period(proposal: Proposal, periods: tuple[float, ...], length: int) -> list[Proposal]:
    """The same, with Fourier terms for a long period that has come only once and a bit."""
    period = _short_period(periods, length)
    if period is None or len(proposal.periods) == MAX_PERIODS:
        return []
    if proposal.season == period:
        return [Proposal(1, (period,))]
    return [proposal._replace(periods=(*proposal.periods, period))]


def untried(periods: tuple[float, ...], length: int, insist: bool) -> list[float]:
    """Those of the user's periods that a series is too short for."""
    proposal = from_periods(periods, length, insist)
    tried = {proposal.season, *proposal.periods, _short_period(periods, length)}
    tried.update(repeated.season for repeated in from_short_record(periods, length))
    return [period for period in periods if period not in tried]


def from_longer_cycles(periods: tuple[float, ...], length: int) -> list[Proposal]:
    """Below a day, the week may be the season: Fourier terms cannot say that weekends have no rush hour."""
    later = [k for k in range(1, len(periods)) if is_whole(periods[k]) and fits_twice(periods[k], length)]
    return [from_periods(periods[k:], length, False) for k in later]


def from_calendar(periods: tuple[float, ...], length: int, insist: bool) -> list[Proposal]:
    """For weekly data, both Fourier terms of 52.18 weeks and a season of 52."""
    proposals = [from_periods(periods, length, insist)]
    if periods and proposals[0].season == 1 and periods[0] <= _ROUNDED_SEASON:
        rounded = from_periods((round(periods[0]),), length, insist)
        if rounded.season > 1:
            proposals.append(rounded)
    return proposals


def _evidence(x: np.ndarray, seasons: np.ndarray) -> np.ndarray:
    """About what each season would take off -2 log L.

    A seasonal factor adds to the log spectrum, so it shows in the cepstrum at the season's lag whatever the plain
    factors are. A fixed pattern shows better in the autocorrelation, and a smooth one only as a spectral peak.
    """
    changes = np.diff(x / np.nanmax(np.abs(x)))
    known, n = ~np.isnan(changes), len(changes)
    changes = np.where(known, changes - changes[known].mean(), 0.0)
    taper = (
        np.sin(np.pi / 2 * np.minimum(np.minimum(np.arange(n) + 0.5, np.arange(n)[::-1] + 0.5) / (0.05 * n), 1)) ** 2
    )
    size = 2 * fft.next_fast_len(n, real=True)
    power = np.abs(fft.rfft(changes * taper, size)) ** 2 + 1e-300
    power[0] = power[1]
    cepstrum = fft.irfft(np.log(power), size)
    plain = np.where(np.minimum(np.arange(size), size - np.arange(size)) <= _PLAIN_LAGS, cepstrum, 0.0)
    whitened = power / np.exp(fft.rfft(plain).real)
    correlations = fft.irfft(whitened, size)
    count = known.sum() ** 2 / n
    evidence = count * np.maximum(cepstrum[seasons] ** 2 / 1.3, (correlations[seasons] / correlations[0]) ** 2)
    usual = np.flatnonzero(np.isin(seasons, [*_USUAL, *_PLAUSIBLE]))
    peaks = np.rint(size / seasons[usual]).astype(np.int64)
    around = np.clip(np.abs(peaks[:, None] + 2 * np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)), 1, len(power) - 1)
    # A periodogram value over its mean is χ²(2) / 2, whose median is log 2; a sine and a cosine cost log n each.
    ratios = whitened[peaks] / np.median(whitened[around], axis=1)
    evidence[usual] = np.maximum(evidence[usual], 2 * np.log(2) * ratios - 2 * np.log(n))
    return evidence


def from_values(x: np.ndarray, insist: bool) -> list[Proposal]:
    """At most two seasons; the likelihood decides. ``insist`` asks for the likeliest one however weak it is."""
    seasons = np.arange(2, min(len(x) // 2, MAX_WHOLE_SEASON) + 1)
    penalties = np.where(np.isin(seasons, _PLAUSIBLE), _PLAUSIBLE_PENALTY, _ODD_PENALTY)
    penalties[np.isin(seasons, _USUAL)] = _USUAL_PENALTY
    with np.errstate(all="ignore"):
        gains = np.nan_to_num(_evidence(x, seasons)) - penalties
    if len(seasons) > 2:
        gains[seasons <= _PLAIN_LAGS] = -np.inf  # the plain factors cover these
    best = np.argsort(-gains, kind="stable")[:2]
    chosen = [k for k in best if gains[k] > max(_RIVAL_SHARE * gains[best[0]], 0)]
    if insist and not chosen:
        chosen = list(best[:1])
    return [Proposal(int(seasons[k]), (), float(penalties[k])) for k in chosen] or [Proposal()]

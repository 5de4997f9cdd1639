"""The user's choices about the SARIMA model, checked and turned into the kernels' tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from numbers import Real
from typing import Any

import numpy as np

from skgacf._data.orders import DEFAULT_PRIOR, NAMES, NOT_SEASONAL, SHAPE, check_sarima_prior
from skgacf._data.parameters import MAX_SEASON_LENGTH, check_choice, check_flag, check_integer
from skgacf._kernels.sarima.records import ALWAYS, FORM, MAX_PERIODS, NEVER, OPTIONAL
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.transform import LEVELS, LOGS, ROOTS, Scales

MAX_WHOLE_SEASON = 400  # a longer season gets Fourier terms: the filter's time grows with the season
SMOOTH_SEASON = 24  # from this length on, Fourier terms are tried where P and D find no lasting pattern
TRANSFORM_PENALTY = 4.0  # in -2 log L, so that logs and roots must earn their place
_LARGEST_POWER = 3

# By trend, then by d + D: (slope, mean) of each form. A difference turns "t" into a mean, and removes "c".
_TRENDS: dict[str, list[list[tuple[bool, int]]]] = {
    "auto": [[(False, ALWAYS), (True, ALWAYS)], [(False, OPTIONAL)], [(False, NEVER)], [(False, NEVER)]],
    "n": [[(False, NEVER)]] * 4,
    "c": [[(False, ALWAYS)], [], [], []],
    "t": [[(True, NEVER)], [(False, ALWAYS)], [], []],
    "ct": [[(True, ALWAYS)], [], [], []],
}


def is_auto(value: Any) -> bool:
    """Whether the user left an option open."""
    return isinstance(value, str) and value == "auto"


def is_whole(period: Any) -> Any:
    """Whether a period can be the season of P, D and Q."""
    return (period == np.floor(period)) & (period > 1) & (period <= MAX_WHOLE_SEASON)


def _check_periods(season_length: Any) -> tuple[float, ...] | None:
    if is_auto(season_length):
        return None
    several = isinstance(season_length, Sequence | np.ndarray) and not isinstance(season_length, str | bytes)
    given: list[Any] = list(season_length) if several else [] if season_length is None else [season_length]
    for period in given:
        is_number = isinstance(period, Real) and not isinstance(period, bool)
        if not (is_number and (period == 1 or 2 <= period <= MAX_SEASON_LENGTH)):
            raise ValueError(
                f'season_length must be "auto", None, 1, a number from 2 to {MAX_SEASON_LENGTH:,}, or a list of '
                f"such numbers; got {season_length!r}."
            )
    periods = tuple(sorted({float(period) for period in given if period > 1}))
    if len(periods) > MAX_PERIODS + any(map(is_whole, periods)):
        raise ValueError(
            f"season_length can list one whole number up to {MAX_WHOLE_SEASON}, for P, D and Q, and {MAX_PERIODS} "
            f"more periods, for Fourier terms; got {season_length!r}."
        )
    return periods


def _limit(name: str, options: dict[str, Any]) -> int:
    most = SHAPE[NAMES.index(name)] - 1
    return check_integer(f"max_{name}", options.get(f"max_{name}", most), 0, most)


def _weights(prior: Any, options: dict[str, Any]) -> np.ndarray:
    """The prior, within the limits and the fixed orders."""
    limits = {name: _limit(name, options) for name in NAMES}
    weights = check_sarima_prior(prior, limits["p"], limits["q"], limits["P"], limits["Q"], estimable=True)
    for name, orders in zip(NAMES, np.indices(SHAPE), strict=True):
        if is_auto(options[name]):
            weights[orders > limits[name]] = 0
        else:
            weights[orders != check_integer(f'{name}, unless "auto",', options[name], 0, limits[name])] = 0
    return weights


def _wall(name: str, options: dict[str, Any]) -> int | None:
    """A limit of 0 is the user's wish for a model without that factor, and nothing needs a third difference."""
    if name in "dD" or not is_auto(options[name]):
        return None
    return _limit(name, options) or None


def _check_power(box_cox: Any) -> float:
    if isinstance(box_cox, Real) and not isinstance(box_cox, bool) and abs(float(box_cox)) <= _LARGEST_POWER:
        return float(box_cox)
    raise ValueError(
        f'box_cox must be None, "auto" or a number from -{_LARGEST_POWER} to {_LARGEST_POWER}; got {box_cox!r}.'
    )


def _scales(log: Any, box_cox: Any, trend: str) -> Scales:
    powers: tuple[float, ...]
    if box_cox is not None and not is_auto(log):
        raise ValueError("log and box_cox both fix the scale; give one of them. box_cox=0 is the logarithm.")
    if box_cox is not None:
        powers = (LEVELS, ROOTS, LOGS) if is_auto(box_cox) else (_check_power(box_cox),)
    elif is_auto(log):
        powers = (LEVELS, LOGS)
    else:
        powers = (LOGS,) if check_flag('log, unless "auto",', log) else (LEVELS,)
    penalties = tuple(0.0 if power == LEVELS else TRANSFORM_PENALTY for power in powers)
    return Scales(powers, penalties, may_shift=box_cox is not None, anchored=trend in ("n", "t"))


def _forms(trend: str, scales: Scales, weights: np.ndarray) -> np.ndarray:
    allowed = weights.sum(axis=(0, 2, 3, 5))  # [d, D]
    rows = [
        (scale, slope, d, D, mean, scales.penalties[scale])
        for scale, D, d in product(range(len(scales.powers)), range(SHAPE[4]), range(SHAPE[1]))
        if allowed[d, D] > 0
        for slope, mean in _TRENDS[trend][d + D]
    ]
    if not rows:
        raise ValueError(
            f"trend={trend!r} is not possible with this d and D: one difference removes a constant, and two a linear "
            'trend. Use "t" for a drift where d + D is 1, and "n" where it is more.'
        )
    forms = np.zeros(len(rows), FORM)
    forms[list(FORM.names[:6])] = rows  # type: ignore[index]
    return forms


@dataclass(frozen=True, eq=False)
class Options:
    """``periods`` is None for "auto". ``weights[p, d, q, P, D, Q]`` is the prior, and 0 where an order is ruled out."""

    periods: tuple[float, ...] | None
    weights: np.ndarray
    scales: Scales
    forms: np.ndarray
    outlier_factor: float  # times the usual penalty for an outlier; inf to look for none
    walls: tuple[int | None, ...]  # by order: the limit that a choice can run into
    calendar: bool  # calendar effects are tried for the series that have dates
    needs_dates: bool  # the user asked for them
    holidays: Holidays | None
    is_averaged: bool = False  # the search serves the averaged forecast
    experts: np.ndarray | None = None  # the weights of the network's experts, if they were estimated
    form_margin: float = 0.0  # see ``PLAN``

    @classmethod
    def checked(
        cls,
        *,
        season_length: Any,
        trend: Any,
        log: Any,
        outliers: Any,
        prior: Any,
        box_cox: Any = None,
        calendar: Any = None,
        holidays: Any = None,
        **orders: Any,
    ) -> "Options":
        """From the user's arguments; ``orders`` has the six orders and their limits."""
        periods, weights = _check_periods(season_length), _weights(prior, orders)
        if not weights.any():
            raise ValueError("prior gives no weight to any order that the other arguments allow.")
        if periods is not None and not any(map(is_whole, periods)):
            weights *= NOT_SEASONAL
            if not weights.any():
                raise ValueError(
                    f"P, D or Q above 0 needs a season_length that is a whole number from 2 to {MAX_WHOLE_SEASON}."
                )
        scales = _scales(log, box_cox, check_choice("trend", trend, _TRENDS))
        forms = _forms(trend, scales, weights)
        has_form = np.zeros((SHAPE[1], 1, 1, SHAPE[4], 1))
        has_form[forms["d"], 0, 0, forms["D"], 0] = 1
        weights *= has_form
        outlier_factor = 1.0 if check_flag("outliers", outliers) else np.inf
        walls = tuple(_wall(name, orders) for name in NAMES)
        named_days = None if holidays is None else Holidays.checked(holidays)
        calendar = (calendar is not None and check_flag("calendar", calendar)) or holidays is not None
        weights /= weights.sum()
        return cls(periods, weights, scales, forms, outlier_factor, walls, calendar, calendar, named_days)

    def with_every_scale(self) -> "Options":
        """As if ``box_cox`` were "auto"."""
        scales = _scales("auto", "auto", "auto")._replace(anchored=self.scales.anchored)
        forms = np.tile(self.forms[self.forms["scale"] == 0], len(scales.powers))
        forms["scale"] = np.arange(len(scales.powers)).repeat(len(forms) // len(scales.powers))
        forms["prior_penalty"] = np.array(scales.penalties)[forms["scale"]]
        return replace(self, scales=scales, forms=forms)

    @cached_property
    def known_season(self) -> int | None:
        """The one season that coefficients can be named after, or 1; None if the series will decide their names."""
        if self.calendar:
            return None
        if self.periods == ():
            return 1
        if self.periods is None or len(self.periods) > 1:
            return None
        season = self.periods[0]
        return int(season) if is_whole(season) and season < SMOOTH_SEASON else None

    @cached_property
    def needs_season(self) -> bool:
        """Whether only seasonal models are allowed."""
        return not self.weights[NOT_SEASONAL].any()

    @cached_property
    def needs_second_terms(self) -> bool:
        """Whether only models with P or Q of 2 are allowed."""
        return not self.weights[..., :2, :, :2].any()

    @cached_property
    def allows_season(self) -> bool:
        """Whether any seasonal model is allowed."""
        return bool(self.weights[~NOT_SEASONAL].any())

    @cached_property
    def order_penalties(self) -> np.ndarray:
        """What the prior adds to each order's score, beyond the default that the penalties stand for."""
        ratios = self.weights / DEFAULT_PRIOR
        with np.errstate(divide="ignore"):
            return -2 * np.log(ratios / ratios.max()).round(9)

    @cached_property
    def prior_penalties(self) -> np.ndarray:
        """The same as the kernels read it: ``[form, cell]``."""
        penalties = self.order_penalties
        return np.ascontiguousarray(penalties[:, self.forms["d"], :, :, self.forms["D"]].reshape(len(self.forms), -1))

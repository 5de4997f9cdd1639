"""The options of the SARIMA model: one table of their defaults and checks, and what the kernels make of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from skgacf._data.orders import DEFAULT_PRIOR, NAMES, NOT_SEASONAL, SHAPE, check_sarima_prior
from skgacf._data.parameters import MAX_SEASON_LENGTH, check_choice, check_flag, check_integer, check_jobs, is_empirical
from skgacf._data.status import ON_ERROR
from skgacf._kernels.sarima.records import ALWAYS, FORM, MAX_PERIODS, NEVER, OPTIONAL
from skgacf._sarima.policy import AVERAGING, NAMING, Policy
from skgacf._sarima.terms.calendar.holidays import Holidays
from skgacf._sarima.terms.seasons import MAX_WHOLE_SEASON, SMOOTH_SEASON, is_whole
from skgacf._sarima.terms.transform import EVERY_POWER, LEVELS, LOGS, Scales

_LARGEST_POWER = 3
_HIGHEST = {name: size - 1 for name, size in zip(NAMES, SHAPE, strict=True)}  # by order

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


def _check_periods(name: str, season_length: Any) -> tuple[float, ...] | None:
    if is_auto(season_length):
        return None
    several = isinstance(season_length, Sequence | np.ndarray) and not isinstance(season_length, str | bytes)
    given: list[Any] = list(season_length) if several else [] if season_length is None else [season_length]
    for period in given:
        is_number = isinstance(period, Real) and not isinstance(period, bool)
        if not (is_number and (period == 1 or 2 <= period <= MAX_SEASON_LENGTH)):
            raise ValueError(
                f'{name} must be "auto", None, 1, a number from 2 to {MAX_SEASON_LENGTH:,}, or a list of '
                f"such numbers; got {season_length!r}."
            )
    periods = tuple(sorted({float(period) for period in given if period > 1}))
    if len(periods) > MAX_PERIODS + any(map(is_whole, periods)):
        raise ValueError(
            f"{name} can list one whole number up to {MAX_WHOLE_SEASON}, for P, D and Q, and {MAX_PERIODS} "
            f"more periods, for Fourier terms; got {season_length!r}."
        )
    return periods


def _check_order(name: str, order: Any, limit: int | None = None) -> int | None:
    if is_auto(order):
        return None
    return check_integer(f'{name}, unless "auto",', order, 0, _HIGHEST[name] if limit is None else limit)


def _check_log(name: str, log: Any) -> bool | None:
    return None if is_auto(log) else check_flag(f'{name}, unless "auto",', log)


def _check_powers(name: str, box_cox: Any) -> tuple[float, ...] | None:
    if box_cox is None:
        return None
    if is_auto(box_cox):
        return EVERY_POWER
    if isinstance(box_cox, Real) and not isinstance(box_cox, bool) and abs(float(box_cox)) <= _LARGEST_POWER:
        return (float(box_cox),)
    raise ValueError(
        f'{name} must be None, "auto" or a number from -{_LARGEST_POWER} to {_LARGEST_POWER}; got {box_cox!r}.'
    )


class Option(NamedTuple):
    """``check`` takes the name and the user's value. It returns what the code uses, and None for an open choice."""

    default: Any
    check: Callable[[str, Any], Any]


OPTIONS = {
    "season_length": Option("auto", _check_periods),
    **{name: Option("auto", _check_order) for name in NAMES},
    **{f"max_{name}": Option(_HIGHEST[name], partial(check_integer, high=_HIGHEST[name])) for name in "pdqPQ"},
    "trend": Option("auto", partial(check_choice, choices=_TRENDS)),
    "log": Option("auto", _check_log),
    "box_cox": Option(None, _check_powers),
    "outliers": Option(True, check_flag),
    "calendar": Option(None, lambda name, value: None if value is None else check_flag(name, value)),
    "holidays": Option(None, lambda name, value: None if value is None else Holidays.checked(value)),
    "prior": Option(None, lambda name, value: value),  # its shape follows the limits, so ``_weights`` checks it
    "on_error": Option("warn", partial(check_choice, choices=ON_ERROR)),
    "n_jobs": Option(-1, lambda name, value: check_jobs(value)),
}


def options_among(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a call's arguments that are in the table."""
    return {name: value for name, value in arguments.items() if name in OPTIONS}


def check_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option of the table, each checked on its own."""
    for name in given:
        if name not in OPTIONS:
            raise TypeError(f"There is no option {name!r}; the options of the model are {', '.join(OPTIONS)}.")
    return {name: option.check(name, given.get(name, option.default)) for name, option in OPTIONS.items()}


def _weights(checked: Mapping[str, Any]) -> np.ndarray:
    """The prior, within the limits, the fixed orders and the seasons."""
    limits = {name: checked.get(f"max_{name}", _HIGHEST[name]) for name in NAMES}
    prior = None if is_empirical(checked["prior"]) else checked["prior"]
    weights = check_sarima_prior(prior, limits["p"], limits["q"], limits["P"], limits["Q"], estimable=True)
    for name, orders in zip(NAMES, np.indices(SHAPE), strict=True):
        if checked[name] is None:
            weights[orders > limits[name]] = 0
        else:
            weights[orders != _check_order(name, checked[name], limits[name])] = 0
    if not weights.any():
        raise ValueError("prior gives no weight to any order that the other arguments allow.")
    periods = checked["season_length"]
    if periods is not None and not any(map(is_whole, periods)):
        weights *= NOT_SEASONAL
        if not weights.any():
            raise ValueError(
                f"P, D or Q above 0 needs a season_length that is a whole number from 2 to {MAX_WHOLE_SEASON}."
            )
    return weights


def _wall(name: str, checked: Mapping[str, Any]) -> int | None:
    """A limit of 0 is the user's wish for a model without that factor, and nothing needs a third difference."""
    if name in "dD" or checked[name] is not None:
        return None
    return checked[f"max_{name}"] or None


def _scales(checked: Mapping[str, Any], policy: Policy) -> Scales:
    log, powers = checked["log"], checked["box_cox"]
    anchored = checked["trend"] in ("n", "t")
    if log is not None and powers is not None:
        raise ValueError("log and box_cox both fix the scale; give one of them. box_cox=0 is the logarithm.")
    if log is not None:
        return Scales.of((LOGS,) if log else (LEVELS,), may_shift=False, anchored=anchored)
    if powers is not None or policy.tries_everything:
        return Scales.of(powers or EVERY_POWER, may_shift=True, anchored=anchored)
    return Scales.of((LEVELS, LOGS), may_shift=False, anchored=anchored)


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
    policy: Policy
    experts: np.ndarray | None = None  # the weights of the network's experts, if they were estimated

    @classmethod
    def of(cls, checked: Mapping[str, Any], average: bool = False) -> "Options":
        """From the result of ``check_options``. It raises if options contradict each other."""
        policy = AVERAGING if average else NAMING
        weights = _weights(checked)
        scales = _scales(checked, policy)
        forms = _forms(checked["trend"], scales, weights)
        has_form = np.zeros((SHAPE[1], 1, 1, SHAPE[4], 1))
        has_form[forms["d"], 0, 0, forms["D"], 0] = 1
        weights *= has_form
        weights /= weights.sum()
        if policy.d_penalties:
            weights *= np.exp(-np.array(policy.d_penalties) / 2).reshape(-1, 1, 1, 1, 1)
            weights /= weights.sum()
        needs_dates = bool(checked["calendar"]) or checked["holidays"] is not None
        return cls(
            periods=checked["season_length"],
            weights=weights,
            scales=scales,
            forms=forms,
            outlier_factor=policy.outlier_factor if checked["outliers"] else np.inf,
            walls=tuple(_wall(name, checked) for name in NAMES),
            calendar=needs_dates or (policy.tries_everything and checked["calendar"] is None),
            needs_dates=needs_dates,
            holidays=checked["holidays"],
            policy=policy,
        )

    def with_every_scale(self) -> "Options":
        """As if ``box_cox`` were "auto"."""
        scales = Scales.of(EVERY_POWER, may_shift=True, anchored=self.scales.anchored)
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

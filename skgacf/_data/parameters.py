"""Checks of scalar arguments, and the limits that they enforce."""

from collections.abc import Collection
from numbers import Integral, Real

import numpy as np

MAX_ORDER = 30
MAX_DEPTH = 12
MAX_DIFFERENCES = 5
MAX_SEASON_LENGTH = 100_000
MAX_HORIZON = 10_000


def check_integer(name: str, value: object, low: int = 0, high: int | None = None) -> int:
    """``value`` as an int, if it is a whole number from ``low`` to ``high``."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= low and (high is None or number <= high):
            return number
    span = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
    raise ValueError(f"{name} must be an integer {span}; got {value!r}.")


def check_season(season_length: object) -> int:
    """The length of a season; 1 if there is none."""
    return 1 if season_length is None else check_integer("season_length", season_length, 1, MAX_SEASON_LENGTH)


def check_share(name: str, value: object, *, allow_one: bool = False) -> float:
    """``value`` as a float, if it lies between 0 and 1."""
    if isinstance(value, Real) and (0 < float(value) < 1 or (allow_one and value == 1)):
        return float(value)
    raise ValueError(f"{name} must be a number above 0 and {'at most' if allow_one else 'below'} 1; got {value!r}.")


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    """``value``, if it is one of ``choices``."""
    if isinstance(value, str) and value in choices:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}.")


def check_flag(name: str, value: object) -> bool:
    """``value``, if it is True or False."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ValueError(f"{name} must be True or False; got {value!r}.")


def check_jobs(n_jobs: object) -> int | None:
    """joblib's count of workers."""
    if n_jobs is None:
        return None
    if isinstance(n_jobs, Integral) and not isinstance(n_jobs, bool) and n_jobs != 0:
        return int(n_jobs)
    raise ValueError(f"n_jobs must be None, a number of threads, or -1 for every core; got {n_jobs!r}.")


def is_empirical(prior: object) -> bool:
    """Whether the prior is to be estimated from the series."""
    return isinstance(prior, str) and prior == "empirical"


def check_prior(prior: object, shape: tuple[int, int], *, estimable: bool = False) -> np.ndarray | None:
    """Weights of the orders that sum to 1, or None for the default, from which an estimate starts."""
    if prior is None or (estimable and is_empirical(prior)):
        return None
    weights = np.ones(shape) if isinstance(prior, str) and prior == "uniform" else np.asarray(prior)
    if weights.shape != shape or weights.dtype.kind not in "biuf":
        names = '"uniform", "empirical"' if estimable else '"uniform"'
        raise ValueError(f"prior must be None, {names} or numbers of shape (max_p + 1, max_q + 1) = {shape}.")
    if not (np.isfinite(weights).all() and (weights >= 0).all() and weights.any()):
        raise ValueError("prior must hold finite weights, none negative and not all zero.")
    return weights / weights.sum()

"""What the zeros of a series mean: padding before a launch, a closure at its end, stray values, or small counts."""

import numpy as np
from scipy.special import gammaln

from skgacf._kernels.prepare.standardize import MIN_LENGTH

# A run of zeros at an end is not data if it is this unlikely among values in random order. Where the rest has no
# zeros and no small counts, a little evidence is enough.
_CHANCE, _CHANCE_WITHOUT_ZEROS = 1e-4, 1e-2
_LONGER = 1.5  # and it must be this much longer than any other run: a shop may close every winter
STRAY_SHARE, _MOST_STRAYS = 0.03, 10
SPARSE = 0.5  # a larger share of zeros makes a series sparse
_SPARSE_SURCHARGE = 40.0  # in -2 log L
_TICKS_IN_LEAST = np.array([1, 2, 3])  # in the least positive value: counts that come this low reach 0 by chance
_LARGEST_MEDIAN = 30  # ticks: larger counts are as good as continuous


def tick_of(values: np.ndarray) -> float:
    """The size of one count, if these observed values are small counts of something; or else 0."""
    lowest, highest = values.min(), values.max()
    if lowest < 0 or highest - lowest <= lowest / 4:  # beside a large offset, every value is about one tick
        return 0.0
    least = values[values > 0].min() if lowest == 0 else lowest
    with np.errstate(all="ignore"):
        counts = values / least * _TICKS_IN_LEAST[:, None]
        is_whole = np.abs(counts - counts.round()).max(axis=1) < 1e-6
    if not is_whole.any():
        return 0.0
    first = is_whole.argmax()
    return float(least / _TICKS_IN_LEAST[first]) if np.median(counts[first]) <= _LARGEST_MEDIAN else 0.0


def _log_binomial(n: int, k: int) -> float:
    return float(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))


def _longest_run(is_zero: np.ndarray) -> int:
    others = np.flatnonzero(np.concatenate([[True], ~is_zero, [True]]))
    return int(np.diff(others).max()) - 1


def idle_start(values: np.ndarray) -> int:
    """How many of these observed values are zeros that come before the series really starts."""
    is_zero = values == 0
    run = int(is_zero.argmin())
    rest = values[run:]
    if run < 2 or len(rest) < 2:
        return 0
    inner = np.trim_zeros(rest, "b")  # a run at the far end is judged on its own
    if run <= _LONGER * _longest_run(inner == 0):
        return 0
    n_zeros = run + int((inner == 0).sum())
    log_chance = _log_binomial(n_zeros, run) - _log_binomial(run + len(inner), run)
    is_far_from_zero = n_zeros == run and len(inner) > 1 and not tick_of(inner)
    return run if log_chance < np.log(_CHANCE_WITHOUT_ZEROS if is_far_from_zero else _CHANCE) else 0


def idle_end(values: np.ndarray) -> int:
    """How many of these observed values are zeros after the series stopped, if enough is left for a model."""
    run = idle_start(values[::-1])
    rest = values[: len(values) - run]
    return run if len(rest) >= MIN_LENGTH and rest.min() < rest.max() else 0


def has_stray_zeros(values: np.ndarray) -> bool:
    """Whether zeros are rare accidents among positive values, like a day on which a till was broken."""
    n_zeros = int((values == 0).sum())
    most = min(max(STRAY_SHARE * len(values), 1), _MOST_STRAYS)
    return 0 < n_zeros <= most and values.min() == 0 and not tick_of(values)


def with_restrained_seasons(plans: np.ndarray, sparsity: np.ndarray) -> np.ndarray:
    """Make a season harder to earn for series with these shares of zeros.

    The normal likelihood takes every zero that follows a zero as evidence, so two chance demands can make a season.
    A seasonal AR term can make a two-year cycle of a single one.
    """
    plans = plans.copy()
    plans["season_penalty"] += _SPARSE_SURCHARGE * sparsity**2
    is_sparse = sparsity > SPARSE
    plans["most_P"][is_sparse] = 0
    plans["most_Q"][is_sparse] = np.minimum(plans["most_Q"][is_sparse], 1)
    return plans


def restrained_forms(forms: np.ndarray, sparsity: np.ndarray) -> np.ndarray:
    """Which ``forms[series, form]`` stay allowed: for sparse demand none that has a slope, if others are left.

    A few late demands look like growth, and a model of their logarithms then explodes.
    """
    is_level = forms["allowed"] & ~forms["slope"] & (forms["d"] + forms["D"] < 2)
    is_restrained = (sparsity > SPARSE) & is_level.any(axis=1)
    return np.where(is_restrained[:, None], is_level, forms["allowed"])


def chance_of_staying_closed(n_closed: np.ndarray, leads: np.ndarray) -> np.ndarray:
    """That a series which has been 0 for ``n_closed`` steps is still 0 ``leads`` steps later.

    This is a judgement, not an estimate: a tenth of all closures are final, and the others last k steps or more with
    the probability k^-2.5. So two closed days are probably not the end, and twelve closed months are.
    """

    def lasts(steps: np.ndarray) -> np.ndarray:
        return 0.1 + 0.9 * steps**-2.5

    return lasts(n_closed + leads) / lasts(n_closed)

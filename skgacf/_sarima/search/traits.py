"""Which values of a series are modelled, and what its zeros say about it."""

from collections.abc import Sequence

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.prepare.standardize import MIN_LENGTH
from skgacf._sarima.options import Options
from skgacf._sarima.terms import accidents, zeros
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.closures import Closure, find_closures
from skgacf._sarima.terms.seasons import whole_cycles
from skgacf._sarima.terms.transform import LEVELS, shift_of

TRAITS = np.dtype(
    [
        ("lowest", float),  # of all values, padding included; NaN if there is none
        ("n_padded", np.int64),  # zeros before the series starts
        ("n_closed", np.int64),  # zeros after it stopped, which the averaged forecast treats apart
        ("has_zeros", np.bool_),  # other than padding
        ("sparsity", float),  # the share of zeros among the values that are modelled
        ("has_strays", np.bool_),  # the zeros that are modelled are outliers
        ("tick", float),  # the size of one count; 0 if the values are not small counts
        ("shift", float),  # added before a Box-Cox transform
    ]
)


def _observed(values: np.ndarray) -> np.ndarray:
    return np.flatnonzero(~np.isnan(values))


def _blank_ending(values: np.ndarray) -> int:
    """Returns how many zeros came after the series stopped."""
    places = _observed(values)
    n_closed = zeros.idle_end(values[places])
    values[places[len(places) - n_closed :]] = np.nan
    return n_closed


def _blank_corrections(values: np.ndarray) -> None:
    places = _observed(values)
    if len(places) > MIN_LENGTH:
        values[places[accidents.corrections(values[places])]] = np.nan


class _Examination:
    """Of one series, whose ``values`` it blanks in place where they are not to be modelled."""

    def __init__(
        self, values: np.ndarray, regressors: np.ndarray | None, cycles: list[int], dates: Dates | None
    ) -> None:
        self.values = values
        self.regressors = regressors
        self.cycles = cycles
        self.dates = dates
        self.closures: tuple[Closure, ...] = ()

    def _are_zeros_apart(self) -> bool:
        """Whether the series has zeros, and they are of another kind than its other values."""
        observed = self.values[_observed(self.values)]
        if not (observed == 0).any() or not accidents.is_never_near_zero(observed):
            return False
        return self.regressors is None or not accidents.are_zeros_explained(self.values, self.regressors)

    def _blank_closures_and_accidents(self, options: Options) -> None:
        values = self.values
        found = find_closures(values, self.cycles, self.dates, options.holidays)
        self.closures = found.rules
        is_blank = found.is_closed & ~found.is_seasonal
        if options.outlier_factor < np.inf:
            places = np.flatnonzero(~np.isnan(values) & ~found.is_closed)
            is_accident = accidents.accidental_zeros(values[places])
            are_lone = not (is_accident[1:] & is_accident[:-1]).any()
            if not (are_lone and zeros.has_stray_zeros(values[~np.isnan(values) & ~is_blank])):  # cheaper as outliers
                is_blank[places[is_accident]] = True
        if np.count_nonzero(values > 0) >= MIN_LENGTH:
            values[is_blank] = np.nan

    def fill(self, traits: np.void, options: Options) -> None:
        """For a series with zeros."""
        values, policy = self.values, options.policy
        places = _observed(values)
        traits["n_padded"] = zeros.idle_start(values[places])
        values[places[: traits["n_padded"]]] = np.nan
        traits["has_zeros"] = (values == 0).any()
        if policy.reads_zeros:
            traits["n_closed"] = _blank_ending(values)
        if policy.reads_changes and self._are_zeros_apart():
            self._blank_closures_and_accidents(options)
            traits["n_closed"] = traits["n_closed"] or _blank_ending(values)  # earlier runs may have hidden it
        observed = values[_observed(values)]
        traits["sparsity"] = np.mean(observed == 0)
        if options.scales.may_shift:
            traits["has_strays"] = options.outlier_factor < np.inf and zeros.has_stray_zeros(observed)
            if traits["has_strays"] and options.calendar and policy.spares_closures:
                traits["has_strays"] = not find_closures(values, (), self.dates, options.holidays).rules
            traits["shift"] = shift_of(observed, traits["has_strays"])


def _reduce(function: np.ufunc, values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """By series; NaN for an empty one."""
    has_values = offsets[1:] > offsets[:-1]
    out = np.full(len(has_values), np.nan)
    out[has_values] = function.reduceat(values, offsets[:-1][has_values])
    return out


def _seeks_corrections(options: Options) -> bool:
    """They are left out so that transforms stay possible, which matters only where the scale is open."""
    is_scale_open = LEVELS in options.scales.powers and len(options.scales.powers) > 1
    return options.policy.reads_changes and options.outlier_factor < np.inf and is_scale_open


def settle_values(
    given: Chunk, options: Options, periods: np.ndarray, dates: Sequence[Dates | None]
) -> tuple[Chunk, np.ndarray, dict[int, tuple[Closure, ...]]]:
    """The chunk with gaps in place of what is not modelled; the traits; and the closures, by series."""
    offsets = given.offsets
    traits = np.zeros(len(offsets) - 1, TRAITS)
    traits["lowest"] = _reduce(np.fmin, given.values, offsets)
    highest = _reduce(np.fmax, given.values, offsets)
    varies = (traits["lowest"] < highest) & np.isfinite(traits["lowest"]) & np.isfinite(highest)
    values = given.values.copy()
    if _seeks_corrections(options):
        for row in np.flatnonzero(varies & (traits["lowest"] < 0)).tolist():
            _blank_corrections(values[offsets[row] : offsets[row + 1]])
    lowest = _reduce(np.fmin, values, offsets)
    varies &= lowest < highest
    closures = {}
    for row in np.flatnonzero(varies & (_reduce(np.fmin, np.abs(values), offsets) == 0)).tolist():
        rows = slice(offsets[row], offsets[row + 1])
        regressors = None if given.regressors is None else given.regressors[rows]
        cycles = whole_cycles(periods[row] if options.periods is None else options.periods, len(values[rows]))
        examination = _Examination(values[rows], regressors, cycles, dates[row])
        examination.fill(traits[row], options)
        if examination.closures:
            closures[row] = examination.closures
    if options.policy.reads_zeros:
        for row in np.flatnonzero(varies & (lowest >= 0)).tolist():
            series = values[offsets[row] : offsets[row + 1]]
            traits["tick"][row] = zeros.tick_of(series[~np.isnan(series)])
    values.flags.writeable = False
    return given._replace(values=values), traits, closures

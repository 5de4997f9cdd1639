"""A chunk of series, with all that is settled about each before any search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._sarima.options import Options
from skgacf._sarima.terms import zeros
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import Family, effects_in
from skgacf._sarima.terms.calendar.propose import propose_effects
from skgacf._sarima.terms.transform import shift_of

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


class Times(NamedTuple):
    """What timestamps tell about a chunk's series."""

    periods: np.ndarray  # [series, k]: the natural seasons, as ``Calendar.seasons`` gives them
    dates: Sequence[Dates | None]  # None where there are none, or the calendar is not wanted


class Prepared(NamedTuple):
    """``chunk`` is the ``given`` one with gaps in place of padding and closures."""

    given: Chunk
    chunk: Chunk
    traits: np.ndarray
    times: Times
    effects: Sequence[tuple[Family, ...]]  # by series: the calendar effects that are worth a try
    most_effects: int  # the columns of the series that has the most


def _examine(values: np.ndarray, traits: np.void, options: Options) -> None:
    """Fill the traits of a series with zeros, and blank in place those that are not to be modelled."""
    places = np.flatnonzero(~np.isnan(values))
    traits["n_padded"] = zeros.idle_start(values[places])
    values[places[: traits["n_padded"]]] = np.nan
    places = places[traits["n_padded"] :]
    traits["has_zeros"] = (values[places] == 0).any()
    if options.policy.reads_zeros:
        traits["n_closed"] = zeros.idle_end(values[places])
        values[places[len(places) - traits["n_closed"] :]] = np.nan
        places = places[: len(places) - traits["n_closed"]]
    traits["sparsity"] = np.mean(values[places] == 0)
    if options.scales.may_shift:
        traits["has_strays"] = options.outlier_factor < np.inf and zeros.has_stray_zeros(values[places])
        traits["shift"] = shift_of(values[places], traits["has_strays"])


def _reduce(function: np.ufunc, values: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """By series; NaN for an empty one."""
    has_values = offsets[1:] > offsets[:-1]
    out = np.full(len(has_values), np.nan)
    out[has_values] = function.reduceat(values, offsets[:-1][has_values])
    return out


def settle_zeros(given: Chunk, options: Options) -> tuple[Chunk, np.ndarray]:
    """The chunk with gaps in place of padding and closures, and the traits of its series."""
    offsets = given.offsets
    traits = np.zeros(len(offsets) - 1, TRAITS)
    traits["lowest"] = _reduce(np.fmin, given.values, offsets)
    highest = _reduce(np.fmax, given.values, offsets)
    varies = (traits["lowest"] < highest) & np.isfinite(traits["lowest"]) & np.isfinite(highest)
    nearest_to_zero = _reduce(np.fmin, np.abs(given.values), offsets)
    values = given.values.copy()
    for row in np.flatnonzero(varies & (nearest_to_zero == 0)):
        _examine(values[offsets[row] : offsets[row + 1]], traits[row], options)
    if options.policy.reads_zeros:
        for row in np.flatnonzero(varies & (traits["lowest"] >= 0)):
            own = values[offsets[row] : offsets[row + 1]]
            traits["tick"][row] = zeros.tick_of(own[~np.isnan(own)])
    values.flags.writeable = False
    return given._replace(values=values), traits


def prepare(given: Chunk, times: Times, options: Options) -> Prepared:
    """Settle what the zeros mean, and which calendar effects to try."""
    chunk, traits = settle_zeros(given, options)
    effects = [
        () if dates is None else propose_effects(chunk.values[start:stop], dates, options.holidays)
        for dates, start, stop in zip(times.dates, chunk.offsets[:-1], chunk.offsets[1:], strict=True)
    ]
    most_effects = max(len(effects_in(families)) for families in set(effects))
    return Prepared(given, chunk, traits, times, effects, most_effects)

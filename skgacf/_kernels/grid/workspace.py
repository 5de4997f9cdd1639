"""What the kernels of the grid pass around. A record travels as one pointer, however many fields it has."""

from typing import Any, NamedTuple

import numpy as np

from skgacf._kernels.vector.lanes import WIDTH

Record = Any  # for annotations: one element of a structured array

LONG_AR = 10
MOST_TERMS = 60  # p + q
MIDDLE = MOST_TERMS + 2 * WIDTH  # the place of lag 0, with room each way for a vector that runs past the last lag
_LAGS, _SIDE = 2 * MIDDLE, MOST_TERMS + 4

# A field with two rows has one for the AR polynomial a and one for the MA polynomial m.
WORKSPACE = np.dtype(
    [
        ("trial", float, (2, _LAGS)),  # the model being tried
        ("squared", float, (2, _LAGS)),  # the coefficients of |a|² and |m|²
        ("moments", float, _LAGS),  # by lag, as are the next three
        ("once", float, (2, _LAGS)),
        ("twice", float, (2, _LAGS)),
        ("cross", float, _LAGS),
        ("slope", float, (2, _LAGS)),
        ("step", float, _LAGS),  # by coefficient, as are the next three
        ("gradient", float, _LAGS),
        ("previous", float, _LAGS),
        ("spare", float, _LAGS),
        ("matrix", float, (_SIDE, _SIDE + WIDTH)),
        ("fisher", float, (_SIDE, _SIDE + WIDTH)),
    ]
)

# The running values of one (p, q).
CELL = np.dtype(
    [
        ("whittle", float),  # the BIC by Whittle's criterion
        ("best_whittle", float),  # the lowest of the cells that it contains
        ("behind", float),  # how far it lies behind that, or behind a long autoregression
        ("exact", float),  # the exact deviance of its Whittle fit
        ("best_exact", float),  # the lowest exact BIC of the cells that it contains
    ]
)


class Spectrum(NamedTuple):
    """A periodogram I, with ``cosines[k]`` = cos kω at its frequencies and room for a weight at each."""

    power: np.ndarray
    cosines: np.ndarray
    weights: np.ndarray


class Fits(NamedTuple):
    """One series' ``cells[p, q]``, and their models ``[p, q, AR or MA, power]`` before and after polishing."""

    cells: np.ndarray
    rough: np.ndarray  # with one spare row p
    models: np.ndarray
    order: np.ndarray  # the (p, q) by rising p + q

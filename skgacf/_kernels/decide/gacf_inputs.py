"""What the network of "learned_gacf" reads: the default features, each brought to a modest size.

Multiplying every other value of a series by -1 keeps its order, and only changes signs in the GACF. Those signs are
undone where the first autocorrelation is negative, so that the network need not learn both cases.
"""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.vector.lanes import Lanes, fma, log, maximum, minimum, splat, sqrt, where
from skgacf._kernels.vector.memory import LaneArray, columns, load

LONGEST_TRAINED = 10_000  # a longer series is described as if it had this length
SIDE = 6  # of the grid
DEPTH = 3
N_CELLS = SIDE * SIDE

# Where each group of inputs starts.
LENGTH = 0  # two functions of it
SIGN = LENGTH + 2  # of the first autocorrelation
GACF = SIGN + 1
GACF_Z = GACF + N_CELLS  # the same, in units of 1 / √T
AR_GAIN = GACF_Z + N_CELLS  # the fall in log variance that each further AR term brings, in the same units squared
AR_FIT = AR_GAIN + SIDE  # and the total fall so far
CORNER = AR_FIT + SIDE
S_ARRAY = CORNER + DEPTH * N_CELLS  # how far each column is from constant, from one lag to the next
N_INPUTS = S_ARRAY + N_CELLS

_BOUND = 7.0


@helper
def _arcsinh(value: Lanes) -> Lanes:
    size = log(abs(value) + sqrt(fma(value, value, 1.0)))
    return where(value < 0.0, -size, size)


@helper
def _change(a: Lanes, b: Lanes) -> Lanes:
    """0 for equal values, up to 1 for unrelated ones; an undefined cell, stored as 0, is like no other."""
    size = abs(a) + abs(b)
    return where(size > 0.0, abs(a - b) / size, 1.0)


@helper
def describe(tables: tuple[np.ndarray, ...], lengths: np.ndarray, start: int, x: LaneArray) -> None:
    """Fill ``x`` with the inputs of the eight series from ``start``. The ``tables`` are the default blocks."""
    gacf = columns(tables[0], start)
    corner = columns(tables[1], start)
    s_array = columns(tables[2], start)
    n_obs = load(lengths, start)
    capped = minimum(n_obs, LONGEST_TRAINED)
    x[LENGTH] = log(capped) / 2.0 - 2.5
    x[LENGTH + 1] = 10.0 / sqrt(capped) - 1.0
    sign = where(gacf[0, 0] < 0.0, -1.0, 1.0)
    x[SIGN] = sign
    root_n = sqrt(n_obs)
    total_gain = splat(0.0)
    for p in range(SIDE):
        gain = -log(maximum(1.0 - gacf[p, 0] * gacf[p, 0], 1e-4))
        total_gain += gain
        x[AR_GAIN + p] = _arcsinh(gain * n_obs / 4.0) - 1.0
        x[AR_FIT + p] = total_gain - 1.0
        for q in range(SIDE):
            cell = p * SIDE + q
            lag = p + q + 1
            correlation = gacf[p, q] * sign if lag % 2 else gacf[p, q]
            x[GACF + cell] = 3.0 * correlation
            x[GACF_Z + cell] = _arcsinh(correlation * root_n / 2.0)
            for depth in range(DEPTH):
                x[CORNER + depth * N_CELLS + cell] = _arcsinh(corner[depth, p, q] / 4.0) - 1.0
            below = _change(s_array[0, p, q], s_array[0, p, q + 1])
            above = _change(s_array[1, p, q], s_array[1, p, q + 1])
            x[S_ARRAY + cell] = 3.0 * sqrt((below + above) / 2.0) - 1.5
    for i in range(N_INPUTS):  # this also replaces the NaN that an untestable series may have
        x[i] = minimum(maximum(x[i], -_BOUND), _BOUND)

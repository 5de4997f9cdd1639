"""Describe fitted models by their inverse roots, eight series at a time."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.vector.lanes import WIDTH, fma, maximum, minimum, splat, sqrt
from skgacf._kernels.vector.memory import LaneArray, columns, zeros

# For the AR and the MA part: the size of the last two coefficients, the least and the greatest modulus, and
# a smooth count of the real roots. Then the least distance between an AR and an MA root. Each is 0 if absent.
_OF_EACH_PART = ("last", "next_to_last", "smallest_root", "largest_root", "real_roots")
ROOT_FIELDS = (*(f"{part}_{name}" for part in ("ar", "ma") for name in _OF_EACH_PART), "root_distance")
_PART, _DISTANCE = len(_OF_EACH_PART), len(ROOT_FIELDS) - 1
_NEARLY_REAL = 0.05  # a root with this imaginary part counts as half a real one


@helper
def _find_roots(c: LaneArray, side: int, order: int, re: LaneArray, im: LaneArray) -> None:
    """The roots of z^order + c_1 z^(order-1) + ..., reflected into the unit circle.

    A fixed number of Durand-Kerner steps treats every lane alike; a repeated root is found to about 0.01.
    """
    for i in range(order):
        angle = (2 * math.pi * i + 1) / order
        re[side, i], im[side, i] = 0.8 * math.cos(angle), 0.8 * math.sin(angle)
    for _ in range(3 * order + 2 if order > 1 else 1):
        for i in range(order):
            x, y = re[side, i], im[side, i]
            value_re, value_im, slope_re, slope_im = splat(1.0), splat(0.0), splat(1.0), splat(0.0)
            for j in range(order):
                value_re, value_im = (fma(value_re, x, c[side, j + 1] - value_im * y), fma(value_re, y, value_im * x))
                if j != i:
                    dx, dy = x - re[side, j], y - im[side, j]
                    slope_re, slope_im = slope_re * dx - slope_im * dy, fma(slope_re, dy, slope_im * dx)
            scale = 1.0 / (fma(slope_re, slope_re, slope_im * slope_im) + 1e-100)
            re[side, i] = x - fma(value_re, slope_re, value_im * slope_im) * scale
            im[side, i] = y - (value_im * slope_re - value_re * slope_im) * scale
    for i in range(order):
        shrink = 1.0 / maximum(fma(re[side, i], re[side, i], im[side, i] * im[side, i]), 1.0)
        # The bounds also turn the NaN of a diverged lane into a number.
        re[side, i] = minimum(maximum(re[side, i] * shrink, -1.0), 1.0)
        im[side, i] = minimum(maximum(im[side, i] * shrink, -1.0), 1.0)


@helper
def describe_model(c: LaneArray, p: int, q: int, re: LaneArray, im: LaneArray, fields: LaneArray) -> None:
    """Fill the ``ROOT_FIELDS`` of the polynomials ``c[AR or MA, power]``; ``re`` and ``im`` are scratch."""
    for side in range(2):
        order = q if side else p
        first = side * _PART
        if order == 0:
            for k in range(_PART):
                fields[first + k] = 0.0
            continue
        _find_roots(c, side, order, re, im)
        smallest, largest, real = splat(1.0), splat(0.0), splat(0.0)
        for i in range(order):
            height = im[side, i] * im[side, i]
            square = fma(re[side, i], re[side, i], height)
            smallest = minimum(square, smallest)
            largest = maximum(square, largest)
            real += _NEARLY_REAL**2 / (_NEARLY_REAL**2 + height)
        fields[first] = abs(c[side, order])
        fields[first + 1] = abs(c[side, order - 1])
        fields[first + 2] = sqrt(smallest)
        fields[first + 3] = sqrt(minimum(largest, 1.0))
        fields[first + 4] = real
    nearest = splat(4.0 if p and q else 0.0)
    for i in range(p):
        for j in range(q):
            dx, dy = re[0, i] - re[1, j], im[0, i] - im[1, j]
            nearest = minimum(fma(dx, dx, dy * dy), nearest)
    fields[_DISTANCE] = sqrt(nearest)


@kernel
def describe_roots(models: np.ndarray, out: np.ndarray) -> None:
    """Fill ``out[field, p, q, series]`` from ``models[p, q, AR or MA, power, series]``."""
    n_p, n_q, _, size, width = models.shape
    re, im, fields = zeros((2, size)), zeros((2, size)), zeros(_DISTANCE + 1)
    for start in range(0, width, WIDTH):
        table = columns(out, start)
        for p in range(n_p):
            for q in range(n_q):
                describe_model(columns(models[p, q], start), p, q, re, im, fields)
                for k in range(_DISTANCE + 1):
                    table[k, p, q] = fields[k]

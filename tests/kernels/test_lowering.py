"""Loops, indices and arithmetic mean the same in a kernel as in Python, although we write their LLVM code ourselves."""

import itertools

import numpy as np
from numpy.testing import assert_array_equal

from skgacf._kernels.jit import helper, kernel

RECORD = np.dtype([("flag", np.bool_), ("grid", float, (2, 3)), ("counts", np.int16, 4), ("size", np.int64)])


def walk(start, stop, step, out):
    for k in range(start, stop, step):
        out[0] = 3 * out[0] % 1009 + k
    for k in range(start, stop):
        out[1] += k
        for _ in range(k):
            out[2] += 1


def shuffle(table, flags, records, i, j, out):
    table[i, j, -1] = table[j, i, 0] + table[i][j][1] + table[-1, i][2]
    flags[i] = not flags[j]
    records[i] = records[j]
    records[j].grid[i, j] = records[i].grid[j][-1] + records[i].counts[i]
    records[j].counts[j] = table[i].size + table[i].strides[0] + records[i].grid.size
    out[np.uint64(1)] = i  # an integer among floats


def compare(a, b, out):
    for place, holds in enumerate((a < b, a <= b, a > b, a >= b, a == b, a != b)):
        out[place] = holds
    out[6], out[7], out[8] = a + b, a - b, a * b


def assert_same_in_a_kernel(compiled, function, arguments):
    theirs = [value.copy() if isinstance(value, np.ndarray) else value for value in arguments]
    compiled(*arguments)
    function(*theirs)
    for own, expected in zip(arguments, theirs, strict=True):
        assert_array_equal(own, expected)


def test_ranges_of_every_direction():
    compiled = kernel(walk)
    for start, stop, step in itertools.product((-4, 0, 5), (-5, 0, 5, 12), (-3, -1, 1, 2, 8)):
        assert_same_in_a_kernel(compiled, walk, [start, stop, step, np.zeros(3, np.int64)])


SHUFFLE = helper(shuffle)


def test_indices_from_either_end_in_arrays_and_records():
    @kernel
    def compiled(table, flags, records, i, j, out):
        SHUFFLE(table, flags, records, i, j, out)

    rng = np.random.default_rng(0)
    for i, j in itertools.product((-2, -1, 0, 1), repeat=2):
        records = np.zeros(3, RECORD).view(np.recarray)
        records.grid, records.counts = rng.random((3, 2, 3)), rng.integers(9, size=(3, 4))
        arguments = [rng.integers(9, size=(3, 4, 5)).astype(float), rng.random(3) < 0.5, records, i, j, np.zeros(2)]
        assert_same_in_a_kernel(compiled, shuffle, arguments)


def test_arithmetic_and_comparisons_with_nan():
    compiled = kernel(compare)
    for values in ([-3, 0, 7], [-0.5, 2.0, np.inf, np.nan]):
        for a, b in itertools.product(values, repeat=2):
            assert_same_in_a_kernel(compiled, compare, [a, b, np.zeros(9)])

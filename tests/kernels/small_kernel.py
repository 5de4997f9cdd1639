"""A kernel that compiles quickly, yet uses each kind of compiled function and each of our own types."""

import json
import sys
from typing import Any, NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper, inline, kernel
from skgacf._kernels.shared import shared
from skgacf._kernels.vector.lanes import WIDTH, fma, total
from skgacf._kernels.vector.memory import columns, load, store, zeros


class Work(NamedTuple):
    sums: Any
    row: np.ndarray


@allocator
def new_sums():
    return zeros(1)


@inline
def add_squares(work, start):
    values = load(work.row, start)
    work.sums[0] = fma(values, values, work.sums[0])


@helper
def add_rows(members, table):
    work = shared(members)
    for i in range(len(table)):
        work.row = table[i]
        add_squares(work, 0)
        add_squares(work, WIDTH)


@kernel
def sum_of_squares(table, by_lane):
    sums = new_sums()
    add_rows(Work(sums, table[0]), table)
    store(by_lane, 0, sums[0])
    return total(sums[0]), total(columns(table, WIDTH)[1])


def print_report():
    table = np.arange(48.0).reshape(3, 2 * WIDTH)
    by_lane = np.empty(WIDTH)
    references = sys.getrefcount(table)
    totals = sum_of_squares(table, by_lane)
    report = {
        "totals": totals,
        "by_lane": by_lane.tolist(),
        "leaked_references": sys.getrefcount(table) - references,
        "cache_hits": len(sum_of_squares.stats.cache_hits),
        "modules": sorted(name.rpartition(".")[2] for name in sys.modules if "skgacf._kernels.compiler." in name),
    }
    print(json.dumps(report))

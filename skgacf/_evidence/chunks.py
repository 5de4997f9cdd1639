"""Run work over chunks of series on threads, in bounded memory."""

import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

from skgacf._kernels.lanes import WIDTH

# A chunk is small enough to stay in cache and to let an interrupt through within a fraction of a second,
# and large enough to make the Python around each kernel call cheap.
_EFFORT_A_CHUNK = 40_000
_MAX_SERIES = 4096
_ORDINARY_LENGTH = 256
_BAR_WIDTH = 30


def _chunks(offsets: np.ndarray, effort: float) -> Iterator[slice]:
    most = int(min(max(_EFFORT_A_CHUNK / effort, WIDTH), _MAX_SERIES))
    start, n_series = 0, len(offsets) - 1
    while start < n_series:
        fitting = int(offsets.searchsorted(offsets[start] + most * _ORDINARY_LENGTH, "right")) - 1
        stop = min(max(fitting, start + 1), start + most, n_series)
        yield slice(start, stop)
        start = stop


def _show_progress(finished: Iterator[int], n_series: int) -> None:
    done, began, shown = 0, time.monotonic(), -np.inf
    interval = 0.1 if sys.stderr.isatty() else 2.0
    try:
        for count in finished:
            done, now = done + count, time.monotonic()
            if now - shown >= interval or done == n_series:
                bar = ("#" * (_BAR_WIDTH * done // n_series)).ljust(_BAR_WIDTH, ".")
                line = f"\r[{bar}] {done / n_series:4.0%} {done:,}/{n_series:,} series, {now - began:.1f} s"
                print(line, end="", file=sys.stderr, flush=True)
                shown = now
    finally:
        print(file=sys.stderr)


def sweep(
    work: Callable[[slice], None], offsets: np.ndarray, effort: float, n_jobs: int | None, progress: bool = False
) -> None:
    """Call ``work`` on consecutive slices of the series with these ``offsets``; it stores its own results."""

    def run(rows: slice) -> int:
        work(rows)
        return rows.stop - rows.start

    chunks = list(_chunks(offsets, effort))
    # joblib polls for results every 10 ms, which a handful of quick chunks would not win back.
    worthwhile = len(chunks) > 1 and effort * (len(offsets) + offsets[-1] / _ORDINARY_LENGTH) > 4 * _EFFORT_A_CHUNK
    finished: Iterator[int]
    if worthwhile and effective_n_jobs(n_jobs) > 1:
        threads = Parallel(effective_n_jobs(n_jobs), backend="threading", return_as="generator_unordered")
        finished = threads(delayed(run)(rows) for rows in chunks)
    else:
        finished = (run(rows) for rows in chunks)
    if progress:
        _show_progress(finished, len(offsets) - 1)
    else:
        for _ in finished:
            pass

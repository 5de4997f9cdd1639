"""Run work over chunks of series on threads, in bounded memory."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from sklearn import get_config, set_config

from skgacf._kernels.stopping import new_flag, obey
from skgacf._kernels.vector.lanes import WIDTH

# A chunk is small enough to stay in cache and to let an interrupt through within a fraction of a second,
# and large enough to make the Python around each kernel call cheap.
_EFFORT_A_CHUNK = 40_000
_MAX_SERIES = 4096
_ORDINARY_LENGTH = 256
_BAR_WIDTH = 30


def _chunks(offsets: np.ndarray, effort: float, n_threads: int) -> Iterator[slice]:
    most = int(min(max(_EFFORT_A_CHUNK / effort, WIDTH), _MAX_SERIES))
    n_series = len(offsets) - 1
    if n_threads > 1 and n_series > most:
        # Threads queue for the GIL between kernels, so they get chunks up to twice the size, and equally many.
        chunks_a_thread = math.ceil(n_series / (2 * most * n_threads))
        most = math.ceil(n_series / (n_threads * chunks_a_thread))
    most_values = most * _ORDINARY_LENGTH
    start = 0
    while start < n_series:
        stop = int(offsets.searchsorted(offsets[start] + most_values, "right")) - 1
        stop = max(stop, start + 1)  # a series longer than that is a chunk by itself
        stop = min(stop, start + most, n_series)
        yield slice(start, stop)
        start = stop


def _show_progress(finished: Iterator[int], n_series: int) -> None:
    done = 0
    began = time.monotonic()
    next_due = began
    interval = 0.1 if sys.stderr.isatty() else 2.0
    try:
        for count in finished:
            done += count
            now = time.monotonic()
            if now >= next_due or done == n_series:
                bar = ("#" * (_BAR_WIDTH * done // n_series)).ljust(_BAR_WIDTH, ".")
                line = f"\r[{bar}] {done / n_series:4.0%} {done:,}/{n_series:,} series, {now - began:.1f} s"
                print(line, end="", file=sys.stderr, flush=True)
                next_due = now + interval
    finally:
        print(file=sys.stderr)


def _start_worker(config: dict[str, Any], stop: np.ndarray) -> None:
    set_config(**config)  # scikit-learn's configuration belongs to a thread
    obey(stop)


def map_chunks(
    work: Callable[[slice], None], offsets: np.ndarray, effort: float, n_jobs: int | None, progress: bool = False
) -> None:
    """Call ``work`` on consecutive slices of the series with these ``offsets``; it stores its own results."""

    def run(rows: slice) -> int:
        work(rows)
        return rows.stop - rows.start

    n_threads = effective_n_jobs(n_jobs) if len(offsets) > 2 else 1
    chunks = list(_chunks(offsets, effort, n_threads))
    # joblib's own pool polls for results every 10 ms, in which time the corner rule does 10,000 series.
    pool = None
    stop = new_flag()
    if min(n_threads, len(chunks)) > 1:
        pool = ThreadPoolExecutor(n_threads, initializer=_start_worker, initargs=(get_config(), stop))
    try:
        finished = map(run, chunks) if pool is None else pool.map(run, chunks)
        if progress:
            _show_progress(finished, len(offsets) - 1)
        else:
            list(finished)  # waits for each chunk, and passes its error on
    finally:
        if pool is not None:
            stop[0] = True  # after an error or Ctrl-C, kernels may still be running
            pool.shutdown(cancel_futures=True)

"""A bounded sample of a panel that its order cannot change: the distinct series with the smallest hashes."""

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel, Reader
from skgacf._run.chunks import map_chunks

SAMPLE_SIZE = 2000
_EFFORT = 100.0  # see ``effort_of``
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # its multiples spread evenly over 64 bits


def _scrambled(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """A hash of each number together with its place."""
    values = values + 0.0  # -0.0 has other bits than 0.0
    values[np.isnan(values)] = np.nan  # and there are many kinds of NaN
    return pd.util.hash_array(values.view(np.uint64) + places.astype(np.uint64) * _GOLDEN_RATIO)


def hash_rows(table: np.ndarray) -> np.ndarray:
    """One hash a row."""
    places = np.tile(np.arange(1, table.shape[1] + 1), len(table))
    return _scrambled(table.ravel(), places).reshape(table.shape).sum(axis=1)


def hash_series(panel: Panel, n_jobs: int | None) -> np.ndarray:
    """One hash a series, of its values and regressors. NaN at its ends does not count."""
    hashes = np.zeros(len(panel), np.uint64)

    def work(rows: slice) -> None:
        chunk = panel.chunk(rows.start, rows.stop)
        observed = np.flatnonzero(~np.isnan(chunk.values))
        edges = observed.searchsorted(chunk.offsets)  # series i has observed[edges[i]:edges[i + 1]]
        first_of_series = observed[np.repeat(edges[:-1], np.diff(edges))]
        terms = _scrambled(chunk.values[observed], observed - first_of_series + 1)
        if chunk.regressors is not None:
            terms *= hash_rows(chunk.regressors[observed]) | np.uint64(1)  # an odd factor loses no bits
        running_sums = np.append(np.uint64(0), terms.cumsum())
        hashes[rows] = np.diff(running_sums[edges])

    if len(panel):
        map_chunks(work, panel.offsets, _EFFORT, n_jobs)
    return hashes


def smallest(hashes: np.ndarray) -> np.ndarray:
    """The rows of the sample, by rising hash. Copies of a series are no new evidence, and count once."""
    _, rows = np.unique(hashes, return_index=True)
    return rows[:SAMPLE_SIZE]


def take(panel: Panel, rows: np.ndarray) -> Panel:
    """Those series' values and regressors."""

    def gathered(read: Reader, *shape: int) -> Reader:
        def read_sample(start: int, stop: int) -> np.ndarray:
            series = [np.asarray(read(row, row + 1), float) for row in rows[start:stop].tolist()]
            return np.concatenate([values.reshape(-1, *shape) for values in series])

        return read_sample

    offsets = np.append(0, np.diff(panel.offsets)[rows].cumsum())
    epsilon = panel.epsilon[rows] if isinstance(panel.epsilon, np.ndarray) else panel.epsilon
    regressors = None
    if panel.read_regressors is not None:
        regressors = gathered(panel.read_regressors, len(panel.regressor_names))
    return Panel(offsets, gathered(panel.read), epsilon, columns=panel.columns, read_regressors=regressors)

"""A bounded sample of a panel that its order cannot change: the distinct series with the smallest hashes."""

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel, Reader
from skgacf._run.chunks import map_chunks

SAMPLE_SIZE = 2000
_EFFORT = 100.0  # see ``effort_of``


def _scrambled(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """A hash of each number together with its place."""
    bits = np.where(np.isnan(values), np.nan, values + 0.0).view(np.uint64)  # one NaN and one zero
    return pd.util.hash_array(bits + places.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15))


def hash_rows(table: np.ndarray) -> np.ndarray:
    """One hash a row."""
    places = np.tile(np.arange(1, table.shape[1] + 1), len(table))
    return _scrambled(table.ravel(), places).reshape(table.shape).sum(axis=1)


def hash_series(panel: Panel, n_jobs: int | None) -> np.ndarray:
    """One hash a series, of its values and regressors. NaN at its ends does not count."""
    hashes = np.zeros(len(panel), np.uint64)

    def work(rows: slice) -> None:
        values, offsets, _, regressors = panel.chunk(rows.start, rows.stop)
        places = np.flatnonzero(~np.isnan(values))
        edges = places.searchsorted(offsets)
        firsts = np.repeat(np.append(places, 0)[edges[:-1]], np.diff(edges))
        parts = _scrambled(values[places], places - firsts + 1)
        if regressors is not None:
            parts *= hash_rows(regressors[places]) | np.uint64(1)
        hashes[rows] = np.diff(np.append(np.uint64(0), parts.cumsum())[edges])

    if len(panel):
        map_chunks(work, panel.offsets, _EFFORT, n_jobs)
    return hashes


def smallest(hashes: np.ndarray) -> np.ndarray:
    """The rows of the sample, by rising hash. Copies of a series are no new evidence, and count once."""
    return np.unique(hashes, return_index=True)[1][:SAMPLE_SIZE]


def take(panel: Panel, rows: np.ndarray) -> Panel:
    """Those series' values and regressors."""

    def gathered(read: Reader, *shape: int) -> Reader:
        return lambda start, stop: np.concatenate(
            [np.asarray(read(row, row + 1), float).reshape(-1, *shape) for row in rows[start:stop].tolist()]
        )

    offsets = np.append(0, np.diff(panel.offsets)[rows].cumsum())
    epsilon = panel.epsilon[rows] if isinstance(panel.epsilon, np.ndarray) else panel.epsilon
    regressors = panel.read_regressors and gathered(panel.read_regressors, len(panel.regressor_names))
    return Panel(offsets, gathered(panel.read), epsilon, columns=panel.columns, read_regressors=regressors)

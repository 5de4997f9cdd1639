"""Many series of any lengths, read a chunk at a time."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._data.columns import NO_COLUMNS, Columns
from skgacf._data.ragged import owners_of
from skgacf._data.time.calendar import Calendar
from skgacf._data.time.timelines import Timelines

Reader = Callable[[int, int], np.ndarray]  # the values of series start..stop-1, in order


class Chunk(NamedTuple):
    """Consecutive series as flat float64 values: series i is ``values[offsets[i]:offsets[i + 1]]``."""

    values: np.ndarray
    offsets: np.ndarray
    resolution: np.ndarray  # the relative precision in which each series was stored
    regressors: np.ndarray | None = None  # (len(values), k); where one is missing, so is the value


@dataclass(frozen=True)
class Panel:
    """Series that stay where the user keeps them, so that no conversion copies them all at once."""

    offsets: np.ndarray
    read: Reader
    epsilon: np.ndarray | float  # see ``storage_epsilon``; one for all, or one a series
    index: pd.Index | None = None
    faults: dict[int, str] = field(default_factory=dict)  # why a series was left empty
    dates: Calendar | None = None
    columns: Columns = NO_COLUMNS  # as settled; None where the data has no such column
    read_regressors: Reader | None = None
    is_whole: bool = True  # false for one Dask partition's share of the series
    levels: tuple[tuple, ...] = ()  # by regressor: what its codes stand for; empty for one of numbers
    dummy_names: tuple = ()  # of all regressors, once dummies have replaced the codes

    @classmethod
    def without_series(cls, ids: pd.Index, times: pd.Index | None, columns: Columns) -> "Panel":
        """An empty panel whose ids and times have the types of these."""
        offsets = np.zeros(1, np.int64)
        parts = [] if times is None else [Timelines.of(times[:0], offsets)]
        calendar = Calendar(offsets, parts, len(parts) - 1)
        return cls(offsets, lambda start, stop: np.empty(0), 0.0, ids[:0], {}, calendar, columns)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @property
    def calendar(self) -> Calendar:
        """The timestamps, or step numbers if there are none."""
        return self.dates or Calendar(self.offsets)

    @property
    def regressor_names(self) -> tuple:
        return self.dummy_names or self.columns.regressors

    @property
    def time_name(self) -> Hashable:
        """For the time column of a long result."""
        return "ds" if self.columns.time_col is None else self.columns.time_col

    def id_frame(self, rows: np.ndarray) -> pd.DataFrame:
        """The ids of series ``rows``, as the first column or columns of a long result."""
        ids = pd.Index(rows, dtype=np.int64) if self.index is None else self.index.take(rows)
        if isinstance(ids, pd.MultiIndex) and None not in ids.names:
            return ids.to_frame(index=False)
        name = None if isinstance(self.columns.id_col, list) else self.columns.id_col
        return pd.DataFrame({"unique_id" if name is None else name: ids.to_flat_index()})

    def chunk(self, start: int, stop: int) -> Chunk:
        """Series start..stop-1, in the one dtype and layout that kernels see."""
        values, regressors = np.require(self.read(start, stop), np.float64, ("C", "A", "E")).reshape(-1).view(), None
        if self.read_regressors is not None:
            regressors = np.array(self.read_regressors(start, stop), np.float64, order="C")
            regressors[np.isinf(regressors)] = np.nan
            values = np.where(np.isnan(regressors).any(axis=1), np.nan, values)
        values.flags.writeable = False
        epsilon = self.epsilon[start:stop] if isinstance(self.epsilon, np.ndarray) else self.epsilon
        offsets = self.offsets[start : stop + 1] - self.offsets[start]
        return Chunk(values, offsets, np.full(stop - start, epsilon), regressors)

    def on_wall_clock(self) -> "Panel":
        """Zoned hours and minutes as the wall clock counts them: a skipped hour is a gap, a repeated one averaged."""
        calendar = self.calendar.on_wall_clock()
        if calendar is None:
            return self
        if not calendar.has_moved_points:
            return replace(self, dates=calendar)

        def average(start: int, stop: int) -> np.ndarray:
            chunk = self.chunk(start, stop)
            series = owners_of(chunk.offsets)
            old_steps = np.arange(len(series)) - chunk.offsets[series]
            offsets = calendar.offsets[start : stop + 1] - calendar.offsets[start]
            places = offsets[series] + calendar.steps_on_wall_clock(start + series, old_steps)
            columns = [chunk.values, *(() if chunk.regressors is None else chunk.regressors.T)]
            return np.column_stack([_means(column, places, offsets[-1]) for column in columns])

        return replace(
            self,
            offsets=calendar.offsets,
            read=lambda start, stop: average(start, stop)[:, 0],
            dates=calendar,
            read_regressors=self.read_regressors and (lambda start, stop: average(start, stop)[:, 1:]),
        )


def _means(values: np.ndarray, places: np.ndarray, size: int) -> np.ndarray:
    known = ~np.isnan(values)
    with np.errstate(invalid="ignore"):
        return np.bincount(places[known], values[known], size) / np.bincount(places[known], minlength=size)


def storage_epsilon(dtype: np.dtype) -> float:
    """The largest relative rounding error of a value stored in ``dtype``."""
    return float(np.finfo(dtype).eps) / 2 if dtype.kind == "f" else 0.0

"""A job on a long Dask frame. The rows are shuffled by id, so that each task gets its share of whole series."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.frames import frame_table, row_labels, settled_columns
from skgacf._data.grouping import group_rows
from skgacf._data.long import describe_faults, panel_of_long, report_faults
from skgacf._data.panel import Panel
from skgacf._data.table import names
from skgacf._data.table.melt import IN_YEARS
from skgacf._data.table.roles import Roles
from skgacf._data.time.conventions import Conventions, Tally
from skgacf._run.dask.whole_frame import TimeColumn, concatenate, distinct_times, needs_parsing
from skgacf._run.job import Job, is_long

_ROW = "__skgacf_row__"  # rises with a row's place in the whole frame
_KEY = "__skgacf_key__"  # a hash of its ids
_ROWS_A_PARTITION = 2**40
_BOX = pd.Series(dtype=object)  # the type of a partition that carries one Python object


@dataclass(frozen=True, eq=False)
class _Overview:
    """What every task must know of the whole frame."""

    time: TimeColumn | None
    has_one_series: bool


@dataclass(frozen=True, eq=False)
class _Share:
    """What a task hands on."""

    result: pd.DataFrame | None = None
    waiting: pd.DataFrame | None = None  # the rows of one-row series, which take the frequency of all the others
    tally: Tally = field(default_factory=Counter)
    refusal: str | None = None  # if all its series have faulty timestamps


def _boxed(item: object) -> pd.Series:
    return pd.Series(np.fromiter([item], object))


def _as_text(label: object) -> str:
    """The same for ids that pandas takes to be equal, such as 7 and 7.0."""
    if isinstance(label, float | np.floating) and float(label).is_integer():
        label = int(label)
    return str(names.composed(label))


def _number_rows(part: pd.DataFrame, levels: list, roles: Roles, partition_info: dict | None = None) -> pd.DataFrame:
    """The columns in use, with ``_ROW`` and ``_KEY``."""
    roles = roles.on(frame_table(part, levels))
    cells = {column.name: column.cells for column in (*roles.ids, *roles.time, *roles.values, *roles.regressors)}
    key = np.zeros(len(part), np.uint64)
    for codes, labels in (column.factors for column in roles.ids):
        texts = [_as_text(label) for label in labels]
        key = 31 * key + pd.util.hash_array(np.array(texts, dtype=object), categorize=False)[codes]
    number = 0 if partition_info is None else partition_info["number"]
    rows = number * _ROWS_A_PARTITION + np.arange(len(part), dtype=np.int64)
    return pd.DataFrame({**cells, _ROW: rows, _KEY: key}, copy=False)


def _look_at(part: pd.DataFrame, time_names: list[Hashable]) -> pd.Series:
    """A partition's contribution to the ``_Overview``."""
    times = distinct_times(part[time_names]) if time_names else None
    return _boxed((times, set(part[_KEY].unique()[:2])))


def _overview(looks: pd.Series) -> pd.Series:
    times, keys = zip(*looks, strict=True)
    time = None if times[0] is None else TimeColumn.of(times)
    return _boxed(_Overview(time, has_one_series=len(set().union(*keys)) == 1))


@dataclass(frozen=True, eq=False)
class _Tasks:
    """The steps after the shuffle."""

    job: Job
    columns: Columns
    in_years: bool
    empty: pd.DataFrame  # the result without rows

    def _run(self, part: pd.DataFrame, overview: _Overview, tally: Tally | None = None) -> tuple[Panel, pd.DataFrame]:
        """The panel of whole series, and its result with the ``_ROW`` at which each series first appeared."""
        conventions = None
        if overview.time is not None:
            part = part.copy(deep=False)
            part[self.columns.time_col] = overview.time.read(part)
            conventions = Conventions(overview.time.times, tally)
        panel = panel_of_long(part, self.columns, self.in_years, conventions)
        panel = replace(panel, is_whole=overview.has_one_series)
        report_faults(panel, self.job.on_error)
        result = self.job.run(panel)
        groups = group_rows([part[name] for name in self.columns.ids])
        firsts = part[_ROW].to_numpy()[groups.first_rows]
        if is_long(self.job):
            firsts = firsts[groups.ids.get_indexer(result.set_index(self.columns.ids).index)]
        return panel, result.assign(**{_ROW: firsts})

    def share(self, part: pd.DataFrame, boxed_overview: pd.Series) -> pd.Series:
        """Run the job on one partition."""
        overview = boxed_overview.iloc[0]
        part = part.sort_values(_ROW)
        gives_times = is_long(self.job) and overview.time is not None
        waiting = None
        if gives_times and (is_alone := ~part[_KEY].duplicated(keep=False)).any():
            waiting = part[is_alone]
            part = part[~is_alone]
        if not len(part):
            return _boxed(_Share(waiting=waiting))
        panel, result = self._run(part, overview)
        tally = panel.calendar.parts[0].frequencies.tally if gives_times else Counter()
        return _boxed(_Share(result, waiting, tally, _refusal(panel)))

    def gather(self, shares: pd.Series, boxed_overview: pd.Series) -> pd.DataFrame:
        """The whole result, with the series in order of first appearance."""
        done = [share for share in shares if share.result is not None]
        waiting = [share.waiting for share in shares if share.waiting is not None]
        if waiting:
            tally: Tally = sum((share.tally for share in shares), Counter())
            panel, result = self._run(concatenate(waiting).sort_values(_ROW), boxed_overview.iloc[0], tally)
            done.append(_Share(result, refusal=_refusal(panel)))
        if not done:
            return self.empty
        if self.job.on_error != "ignore" and all(share.refusal for share in done):
            raise ValueError(f"No series has usable timestamps. {done[0].refusal}")
        result = concatenate([share.result for share in done if len(share.result)] or [done[0].result])
        return result.sort_values(_ROW, kind="stable").drop(columns=_ROW)


def _refusal(panel: Panel) -> str | None:
    return describe_faults(panel) if len(panel.faults) == len(panel) else None


def run_shuffled(data: Any, job: Job, levels: list, roles: Roles) -> Any:
    """The job's result as one lazy partition. ``levels`` are the names of the index's levels that count as columns."""
    number = partial(_number_rows, levels=levels, roles=roles)
    meta = number(data._meta)
    numbered = data.map_partitions(number, meta=meta, clear_divisions=True)
    time_names = [column.name for column in roles.time]
    looks = numbered.map_partitions(partial(_look_at, time_names=time_names), meta=_BOX)
    overview = looks.repartition(npartitions=1).map_partitions(_overview, meta=_BOX)

    times = None
    if is_long(job) and needs_parsing(meta, time_names):  # the result declares the type of its time column
        overview = overview.persist()
        times = overview.compute().iloc[0].time.times
    elif is_long(job) and time_names:
        times = pd.Index(meta[time_names[0]])
    columns = settled_columns(roles)
    ids = row_labels(meta, roles.on(frame_table(data._meta, levels)))
    empty = job.empty(Panel.without_series(ids, times, columns))

    tasks = _Tasks(job, columns, data._meta.attrs.get(IN_YEARS, False), empty)
    shuffled = numbered.shuffle(on=_KEY, ignore_index=True)
    shares = shuffled.map_partitions(tasks.share, overview, meta=_BOX, clear_divisions=True)
    return shares.repartition(npartitions=1).map_partitions(tasks.gather, overview, meta=empty, clear_divisions=True)

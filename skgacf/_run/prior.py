"""Settle ``prior="empirical"`` from a sample of the data, before a job runs."""

from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.panel import Panel
from skgacf._run.dask.partitions import run_lazily
from skgacf._run.job import Learner
from skgacf._run.sample import smallest

_HASH = "__skgacf_hash__"


Job = TypeVar("Job", bound=Learner)


def learn(job: Job, panel: Panel) -> Job:
    """The job with the prior of a panel in memory."""
    panel = job.aligned(panel)
    return job.given(job.posteriors(panel, smallest(job.hashes(panel))))


@dataclass(frozen=True, eq=False)
class _Survey:
    """A job that lists a partition's smallest hashes; or those up to ``cutoff``, with their posteriors."""

    job: Learner
    cutoff: np.uint64 | None = None
    on_error: ClassVar[str] = "ignore"  # the job itself will report faulty timestamps
    long: ClassVar[bool] = True

    @property
    def names(self) -> list[str]:
        return [] if self.cutoff is None else [f"{_HASH}{k}" for k in range(self.job.n_classes)]

    def _frame(self, panel: Panel, rows: np.ndarray, hashes: np.ndarray, values: np.ndarray) -> pd.DataFrame:
        ids = panel.id_frame(rows).assign(**{_HASH: hashes})
        return pd.concat([ids, pd.DataFrame(values, columns=self.names)], axis=1) if self.names else ids

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        return self._frame(panel_like, np.empty(0, np.int64), np.empty(0, np.uint64), np.empty((0, len(self.names))))

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        panel = self.job.aligned(panel)
        hashes = self.job.hashes(panel)
        rows = np.sort(smallest(hashes))
        if self.cutoff is None:
            return self._frame(panel, rows, hashes[rows], np.empty(0))
        rows = rows[hashes[rows] <= self.cutoff]
        return self._frame(panel, rows, hashes[rows], self.job.posteriors(panel, rows))


def learn_from_partitions(job: Job, data: Any, columns: Columns) -> Job:
    """The same prior from a Dask collection, which is read twice: to find the sample, and to weigh it."""
    hashes = run_lazily(data, _Survey(job), columns).compute()[_HASH].to_numpy()
    survey = _Survey(job, hashes[smallest(hashes)].max(initial=0))
    sample = run_lazily(data, survey, columns).compute()
    return job.given(sample[survey.names].to_numpy()[smallest(sample[_HASH].to_numpy())])

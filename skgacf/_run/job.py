"""What the runners ask of a job."""

from typing import Protocol, Self

import numpy as np
import pandas as pd

from skgacf._data.panel import Panel


class Job(Protocol):
    """A frozen dataclass of checked options, with the fields ``on_error`` and ``n_jobs``.

    Its result has a row a series, indexed by id. If it has an attribute ``long`` that is true, the result has any
    number of rows a series instead, in the series' order, and begins with the columns of ``Panel.id_frame``.
    """

    @property
    def on_error(self) -> str: ...

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The result."""

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The result's columns and dtypes, without rows.

        ``panel_like`` has no series, but its ``index``, ``id_frame``, ``calendar.at`` and ``calendar.ahead`` have
        the right dtypes, and its ``columns``, ``time_name`` and ``regressor_names`` are the data's.
        """


def is_long(job: Job) -> bool:
    """Whether the job's result has any number of rows a series."""
    return getattr(job, "long", False)


class Learner(Protocol):
    """A job that can estimate its prior. The panels that its last three methods get are ``aligned``."""

    @property
    def on_error(self) -> str: ...

    @property
    def empirical(self) -> bool:
        """Whether the prior is still to be estimated."""

    @property
    def n_classes(self) -> int:
        """The width of ``posteriors``."""

    def given(self, posteriors: np.ndarray) -> Self:
        """The job with the prior of the testable ones of these series."""

    def aligned(self, panel: Panel) -> Panel:
        """The series as the job sees them."""

    def hashes(self, panel: Panel) -> np.ndarray:
        """Of all that a series' result depends on."""

    def posteriors(self, panel: Panel, rows: np.ndarray) -> np.ndarray:
        """``[row, class]`` under the default prior; NaN for a series that cannot be tested."""

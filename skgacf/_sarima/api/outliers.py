"""The outliers of a whole panel, as a long frame."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.panel import Panel
from skgacf._run.dispatch import run_job
from skgacf._sarima.api.job import LongJob
from skgacf._sarima.estimates import Estimates, estimate
from skgacf._sarima.selection import Selection
from skgacf._sarima.terms.outliers import KINDS

OUTLIER_ROW = np.dtype(
    [("row", np.int64), ("step", np.int64), ("kind", np.int8), ("size", float), ("std_error", float), ("log", bool)]
)


def list_outliers(selection: Selection, fit: Estimates, first_row: int = 0) -> np.ndarray:
    """A chunk's outliers by series and time; ``step`` counts from a series' first row."""
    found, (series, places) = selection.found, np.nonzero(~np.isnan(fit.values.betas.outliers))
    rows, outliers, out = (
        selection.rows[series],
        found.models.outliers[series, places],
        np.empty(len(series), OUTLIER_ROW),
    )
    out["row"], out["step"] = (
        first_row + rows,
        outliers["time"] + found.plans["start"][series] - found.chunk.offsets[rows],
    )
    out["kind"], out["log"] = outliers["kind"], selection.summary["log"][rows]
    out["size"], out["std_error"] = (terms.betas.outliers[series, places] for terms in (fit.values, fit.errors))
    return np.sort(out, order=["row", "step", "kind"])


@dataclass(frozen=True, eq=False)
class OutlierJob(LongJob):
    """The checked options of ``find_outliers``."""

    def label(self, outliers: np.ndarray, panel: Panel) -> pd.DataFrame:
        """The frame of a ``list_outliers``."""
        columns = {name: outliers[name] for name in ("size", "std_error", "log")}
        kinds, times = (
            pd.Categorical.from_codes(outliers["kind"], KINDS),
            panel.calendar.at(outliers["row"], outliers["step"]),
        )
        return self.frame(panel, outliers["row"], times, {"kind": kinds, **columns})

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        return self.label(np.empty(0, OUTLIER_ROW), panel_like)

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The frame of ``find_outliers``."""
        panel, parts = self.aligned(panel), {-1: np.empty(0, OUTLIER_ROW)}

        def use(selection: Selection, rows: slice) -> None:
            if selection.summary["n_outliers"].any():
                parts[rows.start] = list_outliers(selection, estimate(selection.found), rows.start)

        self.map_chunks(panel, use, progress)
        return self.label(np.concatenate([parts[start] for start in sorted(parts)]), panel)


def find_outliers(
    data: Any,
    *,
    regressors: Any = None,
    id_col: Any = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    progress: bool = False,
    **options: Any,
) -> Any:
    """List the outliers that ``identify_sarima`` finds together with each series' model.

    Parameters
    ----------
    data, regressors, id_col, time_col, value_col, progress, **options
        As for ``identify_sarima``.

    Returns
    -------
    DataFrame, lazy for Dask input
        A row an outlier: the id, the time, ``kind``, ``size``, its ``std_error``, and ``log``, which says that the
        size is one of logarithms. A "spike" moves one value, a "level_shift" all values from its time on, and a
        "transitory" change dies away by the factor 0.7 a step.

    Examples
    --------
    >>> from skgacf.datasets import load_nile
    >>> flow = load_nile()
    >>> flow["1940"] += 1500
    >>> find_outliers(flow, log=False)[["ds", "kind"]].tail(1).values.tolist()
    [[Period('1940', 'Y-DEC'), 'spike']]
    """
    job = OutlierJob.checked(time_col, **options)
    return run_job(data, job, Columns(id_col, time_col, value_col, check_regressors(regressors)), progress)

"""The outliers of a whole panel, as a long frame."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns, check_regressors
from skgacf._data.panel import Panel
from skgacf._data.ragged import steps_of
from skgacf._run.dispatch import run_job
from skgacf._sarima.api.identify import optional_columns
from skgacf._sarima.api.job import LongJob
from skgacf._sarima.model.estimates import Estimates, estimate
from skgacf._sarima.model.selection import SUMMARY, Selection
from skgacf._sarima.options import options_among
from skgacf._sarima.terms.outliers import KINDS

OUTLIER_ROW = np.dtype(
    [("row", np.int64), ("step", np.int64), ("kind", np.int8), ("size", float), ("std_error", float)]
)


def _list_outliers(fit: Estimates, first_row: int = 0) -> np.ndarray:
    """A chunk's outliers by series and time; ``step`` counts from a series' first row."""
    found = fit.found
    rows, places = np.nonzero(~np.isnan(fit.values.betas.outliers))
    series = found.plans["series"][rows]
    outliers = found.models.outliers[rows, places]
    out = np.empty(len(rows), OUTLIER_ROW)
    out["row"] = first_row + series
    out["step"] = outliers["time"] + found.plans["start"][rows] - found.chunk.offsets[series]
    out["kind"] = outliers["kind"]
    out["size"] = fit.values.betas.outliers[rows, places]
    out["std_error"] = fit.errors.betas.outliers[rows, places]
    lengths = outliers["n_held"] + 1  # each value of an episode is listed, unless it is missing
    out = out.repeat(lengths)
    out["step"] += steps_of(lengths)
    out = out[~np.isnan(found.chunk.values[found.chunk.offsets[series.repeat(lengths)] + out["step"]])]
    return np.sort(out, order=["row", "step", "kind"])


def _columns(outliers: np.ndarray) -> dict[str, Any]:
    kinds = pd.Categorical.from_codes(outliers["kind"], KINDS)
    return {"kind": kinds, "size": outliers["size"], "std_error": outliers["std_error"]}


def outlier_table(fit: Estimates, panel: Panel) -> pd.DataFrame:
    """Those of a lone series, indexed by time."""
    outliers = _list_outliers(fit)
    return pd.DataFrame(_columns(outliers), panel.calendar.at(outliers["row"], outliers["step"]).rename("time"))


@dataclass(frozen=True, eq=False, kw_only=True)
class OutlierJob(LongJob):
    """The checked options of ``find_outliers``."""

    def _label(self, outliers: np.ndarray, summaries: np.ndarray, panel: Panel) -> pd.DataFrame:
        by_outlier = summaries[outliers["row"]]
        columns = _columns(outliers) | {"log": by_outlier["log"]} | optional_columns(by_outlier, self.options)
        return self.frame(panel, outliers["row"], panel.calendar.at(outliers["row"], outliers["step"]), columns)

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The frame without rows."""
        return self._label(np.empty(0, OUTLIER_ROW), np.empty(0, SUMMARY), panel_like)

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The frame of ``find_outliers``."""
        panel = self.aligned(panel)
        parts = {-1: np.empty(0, OUTLIER_ROW)}

        def use(selection: Selection, rows: slice) -> None:
            if selection.summary["n_outliers"].any():
                parts[rows.start] = _list_outliers(estimate(selection.found), rows.start)

        summaries = self.map_chunks(panel, use, progress)
        self.report(summaries, panel)
        return self._label(np.concatenate([parts[start] for start in sorted(parts)]), summaries, panel)


def find_outliers(
    data: Any,
    *,
    season_length: float | Sequence[float] | str | None = "auto",
    p: int | str = "auto",
    d: int | str = "auto",
    q: int | str = "auto",
    P: int | str = "auto",
    D: int | str = "auto",
    Q: int | str = "auto",
    max_p: int = 5,
    max_d: int = 2,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    trend: str = "auto",
    log: bool | str = "auto",
    box_cox: float | str | None = None,
    outliers: bool = True,
    calendar: bool | None = None,
    holidays: str | pd.DataFrame | None = None,
    prior: Any = None,
    on_error: str = "warn",
    n_jobs: int | None = -1,
    regressors: Any = None,
    id_col: Any = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    progress: bool = False,
) -> Any:
    """List the outliers that ``identify_sarima`` finds together with each series' model.

    Parameters
    ----------
    data, regressors, id_col, time_col, value_col, calendar, on_error, n_jobs, progress
        As for ``identify_sarima``.
    season_length, p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, box_cox, outliers, holidays, prior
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
    job = OutlierJob.checked(options_among(locals()), time_col=time_col)
    return run_job(data, job, Columns(id_col, time_col, value_col, check_regressors(regressors)), progress)

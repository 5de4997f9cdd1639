"""One call from the data that people have to a table of SARIMA models."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd

from skgacf._arma.job import STATUS_TYPE
from skgacf._data.columns import Columns, check_regressors
from skgacf._data.orders import NAMES
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_flag
from skgacf._extras import import_extra
from skgacf._run.dispatch import is_dask, run_job
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.model.coefficients import (
    EFFECTS,
    FIRST_PERIOD,
    fill_coefficients,
    name_coefficients,
    provisional_names,
)
from skgacf._sarima.model.selection import SUMMARY, TRENDS, Selection
from skgacf._sarima.options import Options, options_among


def fourier_labels(summaries: np.ndarray) -> np.ndarray:
    """Such as "168(3) 8766(1)": each period, with its number of harmonics."""
    labels = np.full(len(summaries), "", object)
    for row in np.flatnonzero(summaries["harmonics"].any(axis=1)):
        pairs = zip(summaries["periods"][row], summaries["harmonics"][row], strict=True)
        labels[row] = " ".join(f"{period:.10g}({harmonics})" for period, harmonics in pairs if harmonics)
    return labels


def _text(labels: np.ndarray) -> Any:
    """Dask turns any other kind of text into this one."""
    return pd.array(labels, "string[pyarrow]" if find_spec("pyarrow") else "string")


def optional_columns(summaries: np.ndarray, options: Options) -> dict[str, Any]:
    """Those that ``box_cox`` and ``calendar`` add."""
    columns: dict[str, Any] = {}
    if options.scales.may_shift:
        columns |= {name: summaries[name] for name in ("box_cox", "shift")}
    if options.calendar:
        columns["calendar"] = _text(summaries["calendar"])
    return columns


def summary_table(summaries: np.ndarray, index: pd.Index | None, options: Options) -> pd.DataFrame:
    """Label the summaries."""
    columns: dict[str, Any] = dict(zip(NAMES, summaries["orders"].T, strict=True))
    columns |= {"season_length": summaries["season_length"]}
    columns |= {"trend": pd.Categorical.from_codes(summaries["trend"], TRENDS)}
    columns |= {name: summaries[name] for name in ("log", "n_obs", "n_outliers", "confidence")}
    columns["status"] = pd.Categorical.from_codes(summaries["status"], dtype=STATUS_TYPE)
    columns["fourier"] = _text(fourier_labels(summaries))
    columns |= optional_columns(summaries, options)
    return pd.DataFrame(columns, index=index)


@dataclass(frozen=True, eq=False, kw_only=True)
class IdentifyJob(SarimaJob):
    """The checked options of ``identify_sarima``."""

    coefficients: bool
    is_lazy: bool = False  # the columns were declared before any data was read

    def _names(self, panel: Panel) -> list[Hashable]:
        names = provisional_names(self.options, panel.regressor_names) if self.coefficients else []
        taken = [*summary_table(np.empty(0, SUMMARY), None, self.options).columns, *names]
        for name in panel.regressor_names if self.coefficients else ():
            if taken.count(name) > 1:
                raise ValueError(f"The result has a column {name!r} of its own; give that regressor another name.")
        return names

    def _table(self, summaries: np.ndarray, values: np.ndarray, panel: Panel) -> pd.DataFrame:
        table = summary_table(summaries, panel.index, self.options)
        names = pd.Index(self._names(panel), tupleize_cols=False)
        return pd.concat([table, pd.DataFrame(values, table.index, names)], axis=1) if len(names) else table

    def _with_effects(self, table: pd.DataFrame, effects: np.ndarray) -> pd.DataFrame:
        if self.coefficients and self.options.calendar:
            table.insert(table.columns.get_loc(FIRST_PERIOD), EFFECTS, _text(effects))
        return table

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The table without rows."""
        table = self._table(np.empty(0, SUMMARY), np.empty((0, len(self._names(panel_like)))), panel_like)
        return self._with_effects(table, np.empty(0, object))

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The table, with the coefficients under their provisional names."""
        if self.coefficients and self.is_lazy and any(panel.levels):
            raise ValueError(
                "The columns of coefficients=True depend on a categorical regressor's levels, which Dask must know "
                "beforehand. Make dummies with dask.dataframe.get_dummies, or pass a pandas frame."
            )
        panel = self.aligned(panel)
        values = np.empty((len(panel), len(self._names(panel))))
        effects = np.full(len(panel), "{}", object)

        def use(selection: Selection, rows: slice) -> None:
            if self.coefficients:
                fill_coefficients(selection, values[rows], effects[rows])

        summaries = self.map_chunks(panel, use, progress)
        self.report(summaries, panel)
        table = self._table(summaries, values, panel)
        return self._with_effects(table, effects)


def _named(table: Any, season: int | None) -> Any:
    if not is_dask(table):
        return name_coefficients(table, season)
    if season is not None:
        return table.map_partitions(name_coefficients, season, meta=name_coefficients(table._meta, season))
    return import_extra("dask.dataframe", "dask").from_pandas(name_coefficients(table.compute(), None), 1, sort=False)


def identify_sarima(
    data: Any,
    *,
    season_length: float | Sequence[float] | str | None = "auto",
    d: int | str = "auto",
    D: int | str = "auto",
    trend: str = "auto",
    log: bool | str = "auto",
    outliers: bool = True,
    regressors: Any = None,
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    prior: Any = None,
    coefficients: bool = False,
    id_col: Any = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    on_error: str = "warn",
    n_jobs: int | None = -1,
    progress: bool = False,
    p: int | str = "auto",
    q: int | str = "auto",
    P: int | str = "auto",
    Q: int | str = "auto",
    max_d: int = 2,
    box_cox: float | str | None = None,
    calendar: bool = False,
    holidays: str | pd.DataFrame | None = None,
) -> Any:
    """Find the SARIMA model of every series: ARIMA(p, d, q)(P, D, Q), its season, trend, logs and outliers.

    Parameters
    ----------
    data, id_col, time_col, value_col, on_error, n_jobs, progress
        As for ``identify``.
    season_length : "auto", None, a number or a list of numbers
        "auto" takes its candidates from the timestamps, or from the values where there are none. A number names
        the one candidate, and 1 or None rules seasons out. The likelihood says whether a candidate is used. A
        period that is not whole (52.18), is above 400, or follows another (``[24, 168]``) gets Fourier terms.
    p, d, q, P, D, Q : "auto" or int
        An integer fixes that order.
    max_p, max_d, max_q, max_P, max_Q : int
        Limits, no higher than their defaults. A short series gets a smaller search.
    trend : {"auto", "n", "c", "t", "ct"}
        As statsmodels' ``ARIMA`` reads it: none, a constant, a drift (where d + D is 1), or a line. Fixing it rules
        out the differencing that would remove it.
    log : "auto" or bool
        Whether to model the logarithms. They are for positive series only.
    box_cox : None, "auto" or a number
        In place of ``log``. "auto" chooses among levels (1), square roots (0.5) and logs (0), and a number fixes the
        power. The model is then one of ``scipy.special.boxcox(y + shift, box_cox)``, or for 1 of y itself. Adds the
        columns ``box_cox`` and ``shift``, which is above 0 only for a transformed series with zeros.
    calendar : bool
        Try the effects that the dates imply, such as trading days, Easter and dates that recur, and keep those that
        pay. Adds the column ``calendar`` with their names.
    holidays : str or DataFrame, optional
        A code of the ``holidays`` package, such as "US" or "DE-BY"; or a frame with the columns ``holiday`` and
        ``ds``. Implies ``calendar=True``.
    outliers : bool
        Look for spikes, level shifts and transitory changes; ``find_outliers`` lists them.
    regressors : column name or list of names
        Of a long frame. The orders are then those of the regression's errors.
    prior : "empirical", "uniform" or array, optional
        The weight of each order before a series is seen, of shape (max_p + 1, max_q + 1) or
        (max_p + 1, 3, max_q + 1, max_P + 1, 2, max_Q + 1). "empirical" estimates it from up to 2,000 of the
        series, for which Dask input is read at once.
    coefficients : bool
        Add the exact maximum-likelihood estimates under statsmodels' names, NaN where a model lacks the term,
        and the log likelihood ``llf``. For a model of the logarithms they are of the logarithms.

    Returns
    -------
    DataFrame, lazy for Dask input
        A row a series: the six orders (-1 if invalid), ``season_length`` (1 if P, D and Q are 0), ``trend``, ``log``,
        ``n_obs``, ``n_outliers``, ``confidence`` (the probability that all six orders are right), ``status`` as
        for ``identify``, and ``fourier``: "168(3)" means three harmonics of the period 168.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> identify_sarima(load_airline()).iloc[:, :9]
             p  d  q  P  D  Q  season_length trend   log
    airline  0  1  1  0  1  1             12     n  True
    """
    job = IdentifyJob.checked(
        options_among(locals()), coefficients=check_flag("coefficients", coefficients), is_lazy=is_dask(data)
    )
    table = run_job(data, job, Columns(id_col, time_col, value_col, check_regressors(regressors)), progress)
    return _named(table, job.options.known_season) if job.coefficients else table

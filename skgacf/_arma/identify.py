"""One call from the data that people have to a table of orders."""

from collections.abc import Hashable
from typing import Any

from skgacf._arma.job import Identification
from skgacf._data.columns import Columns
from skgacf._run.dispatch import run_job


def identify(
    data: Any,
    *,
    method: str = "corner",
    d: int | str = "auto",
    season_length: int | None = None,
    id_col: Hashable | list[Hashable] = "unique_id",
    time_col: Hashable = "ds",
    value_col: Hashable = "y",
    n_jobs: int | None = -1,
    progress: bool = False,
    **selector_options: Any,
) -> Any:
    """Find the ARIMA order (p, d, q) of every series.

    Parameters
    ----------
    data
        Any ``X`` (one series a row), one series, a dict of series, a pandas, polars or Arrow table (long, or
        with a series in each column or row), an xarray DataArray, a Dask frame or array, or a file's path.
    method : str
        As for ``ARMAOrderSelector``; "learned" is the most accurate, and "learned_gacf" far faster. Both fill
        ``confidence``.
    d, season_length
        As for ``Differencer``. Seasonal P and Q are not selected.
    id_col, time_col, value_col : column names
        Detected if the table has no column of the default name; ``id_col`` may be a list. Rows may come in any
        order; ``time_col=None`` takes those of a long frame as they stand.
    n_jobs : int, optional
        Threads; -1 is one a core.
    progress : bool
        Show a bar on standard error.
    **selector_options
        ``max_p``, ``max_q``, ``alpha``, ``depth``, ``prior`` and ``on_error`` of ``ARMAOrderSelector``;
        ``max_d``, ``D`` and ``prefilter`` of ``Differencer``. For ``prior="empirical"``, Dask input is read at once.

    Returns
    -------
    DataFrame, lazy for Dask input
        A row a series, indexed by id in order of first appearance: ``p``, ``d``, ``q``, ``D``, ``n_obs``,
        ``confidence`` (the chosen order's probability, or NaN; at most 0.05 for a poor fit) and ``status``: "ok",
        "at_limit", "poor_fit", "constant", "too_short" or "invalid". A series with duplicate or irregular
        timestamps is invalid, and a warning names it.

    Examples
    --------
    >>> from skgacf.datasets import load_nile
    >>> identify({"nile": load_nile(), "line": range(1, 11), "stub": [4.0, 2.0]})
          p  d  q  D  n_obs  confidence     status
    nile  0  1  1  0    100         NaN         ok
    line  0  1  0  0     10         NaN   constant
    stub  0  0  0  0      2         NaN  too_short
    """
    job = Identification.checked(method=method, d=d, season_length=season_length, n_jobs=n_jobs, **selector_options)
    return run_job(data, job, Columns(id_col, time_col, value_col), progress)

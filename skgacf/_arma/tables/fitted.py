"""The tables of one series that come from fitting models: information criteria, ESACF, SCAN and MINIC."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from skgacf._arma.features.base import Grid
from skgacf._arma.features.population import population_esacf, population_scan
from skgacf._arma.features.series import SeriesEvidence
from skgacf._arma.rules.criteria import EXTRA_PARAMETERS, PENALTIES
from skgacf._arma.tables.correlations import Series, TableTest, one_series, order_table
from skgacf._data.parameters import check_choice
from skgacf._data.status import REASONS
from skgacf._kernels.prepare.standardize import MIN_LENGTH, OK
from skgacf._kernels.tables.esacf import esacf_tables
from skgacf._kernels.tables.scan import scan_tables
from skgacf._process import ARMAProcess


def sample_evidence(x: Series, max_p: int, max_q: int, by_likelihood: bool = False) -> SeriesEvidence:
    """The evidence of one series that can be tested."""
    if isinstance(x, ARMAProcess):
        raise TypeError("This table weighs fit against sample size, so it needs a sample: pass x.simulate(length).")
    grid = Grid.checked(max_p, max_q)
    batch = one_series(x, MIN_LENGTH, by_likelihood)
    if batch.status[0] != OK:
        raise ValueError(f"x is {REASONS[batch.status[0]]}.")
    return SeriesEvidence(batch, grid)


def criteria(x: Series, max_p: int = 5, max_q: int = 5, criterion: str = "bic") -> pd.DataFrame:
    """An information criterion of every order, from the exact Gaussian likelihood; lower is better.

    Parameters
    ----------
    x : array-like of shape (length,)
    max_p, max_q : int
    criterion : {"bic", "aic", "aicc"}
        The mean and the innovation variance count as parameters, as in R and statsmodels.

    Returns
    -------
    DataFrame shaped like ``gacf``
        NaN where the series is too short for the order. Cells far from the lowest BIC are maximised less
        precisely, so they can read too high.

    Examples
    --------
    >>> from skgacf.datasets import load_nile
    >>> criteria(load_nile(), 1, 1).round()
    q       0       1
    p
    0  1318.0  1303.0
    1  1294.0  1293.0
    """
    penalty = PENALTIES[check_choice("criterion", criterion, PENALTIES)]
    evidence = sample_evidence(x, max_p, max_q, by_likelihood=True)
    sizes = evidence.grid.sizes[..., 0]
    n_obs = evidence.n_obs[0]
    fits, _ = evidence.fit_models()
    deviance = fits[0, :, :, 0]
    deviance += n_obs * (1 + np.log(2 * np.pi) + 2 * evidence.batch.log_unit(0))
    table = deviance + penalty(sizes + EXTRA_PARAMETERS, n_obs)
    table[sizes > evidence.limits[0]] = np.nan
    return order_table(table)


def esacf(x: Series, max_p: int = 5, max_q: int = 5) -> pd.DataFrame:
    """Tsay and Tiao's extended sample autocorrelations, shaped like ``gacf``; NaN where undefined.

    An ARMA(p, q) has a triangle of zeros with its vertex at (p, q). A series need not be stationary;
    the vertex of an ARIMA(p, d, q) is at (p + d, q).

    Examples
    --------
    >>> esacf(ARMAProcess(phi=[0.5], theta=[1.0]), 1, 2).round(3)
    q     0      1      2
    p
    0  0.75  0.375  0.188
    1  0.50  0.000  0.000
    """
    if isinstance(x, ARMAProcess):
        return order_table(population_esacf(x, Grid.checked(max_p, max_q)))
    evidence = sample_evidence(x, max_p, max_q)
    return order_table(evidence.least_squares_tables(esacf_tables, evidence.grid)[0, :, :, 0])


def scan(x: Series, max_p: int = 5, max_q: int = 5) -> TableTest:
    """Tsay and Tiao's smallest canonical correlations.

    An ARMA(p, q) has a rectangle of zeros with its corner at (p, q). A series need not be stationary;
    the corner of an ARIMA(p, d, q) is at (p + d, q).

    Returns
    -------
    TableTest
        ``statistic``, the squared canonical correlations, and ``pvalue`` (0 or 1 for a process), shaped
        like ``gacf``; NaN where undefined.

    Examples
    --------
    >>> scan(ARMAProcess(phi=[0.5]), 1, 1).statistic
    q     0       1
    p
    0  0.25  0.0625
    1  0.00  0.0000
    """
    if isinstance(x, ARMAProcess):
        squares = population_scan(x, Grid.checked(max_p, max_q))
        return TableTest(order_table(squares), order_table(squares == 0))
    evidence = sample_evidence(x, max_p, max_q)
    squares, statistics = evidence.least_squares_tables(scan_tables, evidence.grid)[..., 0]
    return TableTest(order_table(squares), order_table(chdtrc(1, statistics)))


def minic(x: Series, max_p: int = 5, max_q: int = 5) -> pd.DataFrame:
    """Hannan and Rissanen's log σ² + (p + q) log(T) / T, shaped like ``gacf``; lower is better.

    σ² comes from regressing the series on its lags and on the lagged residuals of a long autoregression.
    A cell is NaN where the series is too short for the order.

    Examples
    --------
    >>> x = ARMAProcess(theta=[0.7]).simulate(500, random_state=0)
    >>> tuple(map(int, minic(x, 3, 3).stack().idxmin()))
    (0, 1)
    """
    evidence = sample_evidence(x, max_p, max_q)
    return order_table(evidence.minic_table()[:, :, 0] + 2 * evidence.batch.log_unit(0))

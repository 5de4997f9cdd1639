"""The tables of one series or process, labelled for reading. Each is the batch path with n = 1."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc, ndtri

from skgacf._arma.features.base import Grid, pad_series
from skgacf._arma.features.batch import Batch
from skgacf._arma.features.gacf import SAMPLE_ERROR, Tables, lags_needed, sample_tables
from skgacf._arma.features.population import population_acf, population_filters, population_tables
from skgacf._data.arrays import panel_of_vectors
from skgacf._data.numbers import real_vector
from skgacf._data.parameters import MAX_ORDER, check_flag, check_integer, check_share
from skgacf._data.status import REASONS, report_filling
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID
from skgacf._kernels.tables.pivoted import pivoted_filters
from skgacf._process import ARMAProcess

Series = ArrayLike | ARMAProcess


class TableTest(NamedTuple):
    """A test of each cell: two tables of one shape."""

    statistic: pd.DataFrame
    pvalue: pd.DataFrame


def one_series(x: ArrayLike, min_length: int, by_likelihood: bool = False) -> Batch:
    """A batch of one series that varies and has at least ``min_length`` values, with its gaps filled."""
    batch = Batch(panel_of_vectors([real_vector(x, "x")]).chunk(0, 1))
    if batch.status[0] in (CONSTANT, INVALID):
        raise ValueError(f"x is {REASONS[batch.status[0]]}, so it has no autocorrelations.")
    if batch.n_obs[0] < max(min_length, 2):
        raise ValueError(
            f"x is too short: it has {batch.n_obs[0]} values and this needs at least {max(min_length, 2)}. "
            "Pass a longer series, or ask for smaller orders or fewer lags."
        )
    batch.fill_gaps()
    if not by_likelihood:  # the likelihood skips gaps
        report_filling(batch.heavily_filled, pd.Index(["x"]), "This table")
    return batch


def order_table(values: np.ndarray, letters: tuple[str, str] = ("p", "q")) -> pd.DataFrame:
    """Label a table with rows p and columns q."""
    n_p, n_q = values.shape
    values = values + 0.0  # turns -0.0 into 0.0, and truth values into numbers
    return pd.DataFrame(values, pd.RangeIndex(n_p, name=letters[0]), pd.RangeIndex(n_q, name=letters[1]))


def _tables(x: Series, grid: Grid, last_lag: int, sign: float = 1.0) -> tuple[Tables, int | None]:
    """The tables of one series, without the series axis, and a sample's length. ``last_lag`` counts seasons."""
    if isinstance(x, ARMAProcess):
        tables = population_tables(x, grid, sign)
        n_obs = None
    else:
        batch = one_series(x, last_lag + 1 if grid.season == 1 else 2)
        if batch.n_obs[0] <= last_lag * grid.season:
            raise ValueError(
                f"x is too short: it has {batch.n_obs[0]} values, and this table reads {last_lag} seasons of "
                f"{grid.season} back, which takes {last_lag * grid.season + 1}. Pass a longer series, or ask for "
                "smaller max_p and max_q."
            )
        rho = batch.autocorrelations(lags_needed(grid, True))
        n_obs = int(batch.n_obs[0])
        signs = np.full(rho.shape[1], sign)
        tables = sample_tables(rho, pad_series(batch.n_obs, 1), np.arange(1), grid, signs, finite=False)
    return Tables(*(table[..., 0] for table in tables)), n_obs


def _autocorrelations(x: Series, n_lags: int) -> tuple[np.ndarray, int | None]:
    """The ACF, and a sample's length."""
    n_lags = check_integer("n_lags", n_lags)
    if isinstance(x, ARMAProcess):
        return population_acf(x, n_lags), None
    batch = one_series(x, n_lags + 1)
    return batch.autocorrelations(n_lags)[: n_lags + 1, 0].copy(), int(batch.n_obs[0])


def acf(x: Series, n_lags: int) -> np.ndarray:
    """The autocorrelations at lags 0..n_lags; for a sample, the mean-removed, divide-by-T estimate.

    Examples
    --------
    >>> acf(ARMAProcess(phi=[0.5]), 3)
    array([1.   , 0.5  , 0.25 , 0.125])
    """
    return _autocorrelations(x, n_lags)[0]


def pacf(x: Series, n_lags: int) -> np.ndarray:
    """The partial autocorrelations at lags 0..n_lags, by the Durbin-Levinson recursion.

    Examples
    --------
    >>> pacf(ARMAProcess(phi=[0.5, -0.25]), 3)
    array([ 1.  ,  0.4 , -0.25,  0.  ])
    """
    return _partials(x, acf(x, n_lags))


def _partials(x: Series, rho: np.ndarray) -> np.ndarray:
    """The PACF of ``x`` from its autocorrelations."""
    partials = np.ones(len(rho))
    phi = np.empty(0)
    variance = 1.0
    for k in range(1, len(rho)):
        last = (rho[k] - phi @ rho[k - 1 : 0 : -1]) / variance
        partials[k] = last
        phi = np.append(phi - last * phi[::-1], last)
        variance *= 1 - last**2
    if isinstance(x, ARMAProcess) and len(x.ma_polynomial) == 1:
        partials[len(x.ar_polynomial) :] = 0
    return partials


def _sample_size(n_obs: int | None, length: int | None) -> int | None:
    if n_obs is not None and length is not None:
        raise ValueError("n_obs applies to an ARMAProcess only; a sample has its own length.")
    return length if n_obs is None else check_integer("n_obs", n_obs, 1)


def correlogram(x: Series, n_lags: int, alpha: float = 0.05, *, n_obs: int | None = None) -> pd.DataFrame:
    """The ACF and PACF by lag, with the half-widths of their bands at level ``alpha``.

    Parameters
    ----------
    x : array-like of shape (length,), or ARMAProcess
    n_lags : int
    alpha : float
    n_obs : int, optional
        For a process, the sample size that the bands are for; without it they have no width.

    Returns
    -------
    DataFrame of shape (n_lags + 1, 4)
        ``acf``, ``pacf``, ``bartlett_band`` (for the ACF at lag k if the series is MA(k-1)) and
        ``white_noise_band`` (also that of the PACF past an AR order). Both bands are 0 at lag 0.

    Examples
    --------
    >>> correlogram(ARMAProcess(theta=[1.0]), 2, n_obs=100).round(3)
         acf   pacf  bartlett_band  white_noise_band
    lag
    0    1.0  1.000          0.000             0.000
    1    0.5  0.500          0.196             0.196
    2    0.0 -0.333          0.240             0.196
    """
    rho, length = _autocorrelations(x, n_lags)
    alpha = check_share("alpha", alpha)
    size = _sample_size(n_obs, length)
    white = np.zeros(n_lags + 1)
    if size is not None:
        white[1:] = -ndtri(alpha / 2) / np.sqrt(size)
    bartlett = white * np.sqrt(np.r_[0, 2 * np.cumsum(rho[:-1] ** 2) - 1])
    columns = {"acf": rho, "pacf": _partials(x, rho), "bartlett_band": bartlett, "white_noise_band": white}
    return pd.DataFrame(columns, pd.RangeIndex(n_lags + 1, name="lag"))


def gacf(x: Series, max_p: int = 5, max_q: int = 5, *, season_length: int | None = None) -> pd.DataFrame:
    """Takemura's generalized autocorrelations: cell (p, q) is r(p+1, q+1), and 0 where singular.

    Row 0 is the ACF and column 0 the PACF. An ARMA(p, q) has zeros from cell (p, q) down and rightwards.
    With a ``season_length`` s the table is made from rho(0), rho(s), rho(2s), ..., and its orders are P and Q.

    Examples
    --------
    >>> gacf(ARMAProcess(phi=[0.5], theta=[1.0]), 2, 2).round(3)
    q      0      1      2
    p
    0  0.750  0.375  0.188
    1 -0.429  0.000  0.000
    2  0.300  0.000  0.000
    >>> gacf(ARMAProcess(phi=[0, 0, 0, 0.5]), 1, 1, season_length=4)
    Q    0     1
    P
    0  0.5  0.25
    1  0.0  0.00
    """
    grid = Grid.checked(max_p, max_q, 1, season_length)
    return order_table(_tables(x, grid, grid.max_p + grid.max_q + 1)[0].gacf, grid.letters)


def gacf_test(
    x: Series,
    max_p: int = 5,
    max_q: int = 5,
    depth: int = 1,
    *,
    n_obs: int | None = None,
    season_length: int | None = None,
) -> TableTest:
    """Test, for each (p, q), that the series is ARMA(p, q).

    Parameters
    ----------
    x : array-like of shape (length,), or ARMAProcess
    max_p, max_q : int
    depth : int
        How many cells are read along the row and the column from each corner. At 1 the statistic is the
        square of the z in Takemura's Corollary 3.1; beyond, the larger of two joint tests by Theorem 3.2.
    n_obs : int, optional
        For a process, the sample size to scale the statistics to; without it they are 0 or infinite.
    season_length : int, optional
        Test the seasonal order (P, Q), as in ``gacf``. The variances allow for a regular part whose
        autocorrelations die out within half a season; one that lasts a whole season reads as a seasonal term.

    Returns
    -------
    TableTest
        ``statistic`` and ``pvalue`` (from χ² with ``depth`` degrees of freedom), shaped like ``gacf``.

    Examples
    --------
    >>> gacf_test(ARMAProcess(phi=[0.5]), 1, 1, n_obs=100).statistic.round(2)
    q     0     1
    p
    0  25.0  4.17
    1   0.0  0.00
    """
    grid = Grid.checked(max_p, max_q, depth, season_length)
    tables, length = _tables(x, grid, grid.max_p + grid.max_q + grid.depth)
    statistic = tables.statistics[-1]
    size = _sample_size(n_obs, length)
    if size is None:  # a process, as if seen for ever
        statistic = np.where(statistic > 1e-28, np.inf, 0.0)
    elif length is None:  # a process, whose statistics are for one observation
        statistic = statistic * size
    return TableTest(order_table(statistic, grid.letters), order_table(chdtrc(grid.depth, statistic), grid.letters))


def _ratios(
    x: Series, max_p: int, max_q: int, season_length: int | None, sign: float
) -> tuple[np.ndarray, pd.RangeIndex, Grid]:
    grid = Grid.checked(check_integer("max_p", max_p, 1, MAX_ORDER), max_q, 1, season_length)
    # The ratios reach one order past their grid.
    tables, _ = _tables(x, grid._replace(max_p=grid.max_p - 1), grid.max_p + grid.max_q, sign)
    ratios = tables.ratios[:, 1:, :-1] + 0.0  # turns -0.0 into 0.0
    columns = pd.RangeIndex(1, grid.max_p + 1, name=grid.letters[0])
    return ratios, columns, grid


def gpac(x: Series, max_p: int = 5, max_q: int = 5, *, season_length: int | None = None) -> pd.DataFrame:
    """Woodward and Gray's generalized partial autocorrelations: rows q = 0..max_q, columns p = 1..max_p.

    An ARMA(p, q) has phi_p in column p from row q down, and zeros to the right of it in row q.
    An undefined cell is NaN and a pole is ±inf. ``season_length`` is as in ``gacf``.

    Examples
    --------
    >>> gpac(ARMAProcess(phi=[0.5], theta=[1.0]), 2, 2).round(3)
    p     1      2
    q
    0  0.75 -0.429
    1  0.50  0.000
    2  0.50    NaN
    """
    ratios, columns, grid = _ratios(x, max_p, max_q, season_length, 1.0)
    return pd.DataFrame(ratios[0].T, pd.RangeIndex(grid.max_q + 1, name=grid.letters[1]), columns)


def s_array(
    x: Series, max_p: int = 5, max_q: int = 5, alternate: bool = False, *, season_length: int | None = None
) -> pd.DataFrame:
    """The shifted S array: rows lag = -max_q-1..max_q, columns p = 1..max_p.

    Column p of an ARMA(p, q) is constant from lag q down and from lag -q-1 up. ``alternate`` uses
    (-1)^h rho(h), which is steadier for low-frequency data. An undefined cell is NaN and a pole is ±inf.
    ``season_length`` is as in ``gacf``; the lags then count seasons.

    Examples
    --------
    >>> s_array(ARMAProcess(phi=[0.5]), 1, 1)[1].tolist()
    [1.0, 1.0, -0.5, -0.5]
    """
    sign = -1.0 if check_flag("alternate", alternate) else 1.0
    ratios, columns, grid = _ratios(x, max_p, max_q, season_length, sign)
    lags = pd.RangeIndex(-grid.max_q - 1, grid.max_q + 1, name="lag")
    return pd.DataFrame(np.vstack([ratios[2].T[::-1], ratios[1].T]), lags, columns)


def yule_walker(x: Series, p: int, q: int = 0) -> np.ndarray:
    """The extended Yule-Walker estimates of phi_1..phi_p for an ARMA(p, q); NaN or ±inf if singular.

    Examples
    --------
    >>> yule_walker(ARMAProcess(phi=[0.5, -0.25], theta=[0.4]), 2, 1)
    array([ 0.5 , -0.25])
    """
    p, q = check_integer("p", p, 0, MAX_ORDER), check_integer("q", q, 0, MAX_ORDER)
    if isinstance(x, ARMAProcess):
        filters = population_filters(x, Grid(p, q))
    else:
        filters = pivoted_filters(one_series(x, p + q + 1).autocorrelations(p + q), 1, p, q, SAMPLE_ERROR)
    b = filters[q, p, :, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        return 0.0 - b[1:] / b[0]

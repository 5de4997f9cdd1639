"""The report's tables of autocorrelations. ``share`` of the series was observed, and the rest filled in."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from skgacf._arma.tables.correlations import correlogram, gacf, gacf_test, gpac, s_array
from skgacf._report.findings import Findings

_CORRELOGRAM_LAGS = 26
_SEASONAL_ORDERS = 2


def _by_order(found: Findings, share: float, max_p: int, max_q: int, season: int | None) -> dict[str, pd.DataFrame]:
    x = found.series
    return {
        "gacf": gacf(x, max_p, max_q, season_length=season),
        "gacf_pvalue": chdtrc(1, share * gacf_test(x, max_p, max_q, season_length=season).statistic),
        "gpac": gpac(x, max(max_p, 1), max_q, season_length=season),
        "s_array": s_array(x, max(max_p, 1), max_q, found.alternate and not season, season_length=season),
    }


def add_tables(found: Findings, share: float, max_p: int, max_q: int, season: int = 1) -> None:
    """Those at plain lags, and at the lags of a ``season`` as far as the series reaches."""
    n = len(found.series)
    n_lags = min(max(_CORRELOGRAM_LAGS, min(2 * (found.season_length or 0) + 2, 120)), n // 2)
    lags = correlogram(found.series, n_lags, found.alpha)
    lags.iloc[:, 2:] /= np.sqrt(share)
    found.alternate, most = bool(lags["acf"][1] > 0), (n - 2) // 2
    found.tables = {"correlogram": lags} | _by_order(found, share, min(max_p, most), min(max_q, most), None)
    if 1 < season < n:
        most = min(((n - 1) // season - 1) // 2, _SEASONAL_ORDERS)
        seasonal = _by_order(found, share, most, most, season)
        found.tables |= {f"seasonal_{name}": table for name, table in seasonal.items()}

"""A backtest's errors, beside those of repeating the last season."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from skgacf._data.panel import Panel
from skgacf._sarima.api.backtest import BacktestJob
from skgacf._sarima.api.cutoffs import cut_window, past_of


def _season(job: BacktestJob, past: Panel, row: int) -> int:
    """The one that was named, or else the calendar's shortest; 1 if the past does not exceed it."""
    periods: Any = job.jobs[0].options.periods
    if periods is None:
        periods = np.nan_to_num(past.calendar.seasons(row, row + 1)[0])
    season = round(periods[0]) if len(periods) else 1
    return season if 1 < season < past.offsets[row + 1] - past.offsets[row] else 1


def _seasonal_naive(past: np.ndarray, season: int, horizon: int) -> tuple[np.ndarray, np.ndarray, float]:
    """Its forecast, its standard error, and its mean absolute error in the past, which scales MASE."""
    years = np.append(np.full(-len(past) % season, np.nan), past).reshape(-1, season)
    last_season = pd.DataFrame(years).ffill().to_numpy()[-1]
    changes = pd.Series(past).diff(season)
    errors = np.sqrt((changes**2).mean() * (np.arange(horizon) // season + 1))
    return np.resize(last_season, horizon), errors, changes.abs().mean()


def score_table(job: BacktestJob, panel: Panel, result: pd.DataFrame) -> pd.DataFrame:
    """MASE, averaged over series and windows, and the share of values within each interval."""
    horizon, levels = job.jobs[0].horizon, job.jobs[0].request.levels
    by_series: list[list[tuple[np.ndarray, np.ndarray, float]]] = [[] for _ in range(len(panel))]
    for held_out in job.held_out:
        window = cut_window(panel, held_out, horizon)
        past = past_of(panel, window)
        for k, row in enumerate(window.rows):
            by_series[row].append(_seasonal_naive(past.chunk(k, k + 1).values, _season(job, past, k), horizon))
    naive = [forecast for windows in by_series for forecast in windows]
    centres, errors, scales = (np.array(part) for part in zip(*naive, strict=True))
    actual = result["y"].to_numpy().reshape(-1, horizon)
    ours = {name: result[name].to_numpy().reshape(-1, horizon) for name in job.jobs[0].column_names}
    is_scored = np.isfinite(actual) & np.isfinite(ours["forecast"]) & np.isfinite(centres) & (scales[:, None] > 0)

    def mean_of(values: np.ndarray) -> float:
        return pd.DataFrame(np.where(is_scored, values, np.nan)).mean(axis=1).mean()

    with np.errstate(all="ignore"):
        table = {"MASE": [mean_of(np.abs(points - actual) / scales[:, None]) for points in (ours["forecast"], centres)]}
    for level in levels:
        is_inside = (ours[f"forecast-lo-{level:.12g}"] <= actual) & (actual <= ours[f"forecast-hi-{level:.12g}"])
        is_inside_naive = np.abs(actual - centres) <= ndtri(0.5 + level / 200) * errors
        table[f"{level:.12g}% coverage"] = [mean_of(is_inside), mean_of(is_inside_naive)]
    return pd.DataFrame(table, ["skgacf", "seasonal naive"])

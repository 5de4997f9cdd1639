"""A backtest's errors, beside those of repeating the last season."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from skgacf._data.panel import Panel
from skgacf._sarima.api.backtest import BacktestJob, cut_window


def _season(job: BacktestJob, panel: Panel, row: int, length: int) -> int:
    """The one that was named, or else the calendar's shortest; 1 if the past does not exceed it."""
    periods: Any = job.jobs[0].options.periods
    if periods is None:
        periods = np.nan_to_num(panel.calendar.seasons(row, row + 1)[0])
    season = round(periods[0]) if len(periods) else 1
    return season if 1 < season < length else 1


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
    windows = [cut_window(panel, held_out) for held_out in job.held_out]
    cuts = sorted(
        pair for window in windows for pair in zip(window.rows.tolist(), window.lengths.tolist(), strict=True)
    )
    naive = [
        _seasonal_naive(panel.chunk(row, row + 1).values[:length], _season(job, panel, row, length), horizon)
        for row, length in cuts
    ]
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

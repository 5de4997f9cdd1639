"""Say once when a flag that was left off would help. A few of the series stand for all."""

import numpy as np
import pandas as pd

from skgacf._data.columns import Columns
from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._report.hints import better_scale, evident_effects
from skgacf._run.dispatch import load_panel
from skgacf._sarima.options import Options

_MOST_SERIES, _MOST_VALUES = 16, 20_000
_LEAST_SHARE = 0.25  # of the sample


def _sample(panel: Panel) -> list[int]:
    lengths = np.diff(panel.offsets)
    rows = np.random.default_rng(0).permutation(np.flatnonzero(lengths))[:_MOST_SERIES]
    return rows[lengths[rows].cumsum() <= _MOST_VALUES].tolist()


def give_hints(data: pd.DataFrame, regressors: tuple, options: Options, calendar_is_open: bool) -> None:
    """For the long frame of a file. ``calendar_is_open`` is false if the user ruled the calendar out."""
    ids = data["unique_id"].drop_duplicates()
    chosen = ids.sample(min(len(ids), _MOST_SERIES), random_state=0)
    try:
        panel = load_panel(data[data["unique_id"].isin(chosen)], Columns(regressors=regressors)).on_wall_clock()
    except ValueError:  # these few may all have faulty timestamps, which the command itself has reported
        return
    rows = _sample(panel)
    effects = [names for row in rows if calendar_is_open and (names := evident_effects(panel, row, options))]
    if effects and len(effects) >= _LEAST_SHARE * len(rows):
        warn(
            f"The data shows calendar effects ({', '.join(effects[0][:3])}), which distort the orders; try --calendar."
        )
    scales = [scale for row in rows if (scale := better_scale(panel, row, options))]
    if scales and len(scales) >= 2 * _LEAST_SHARE * len(rows):
        warn(f"A model of {scales[0]} fits better; try --box-cox auto.")

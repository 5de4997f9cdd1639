"""Dates, periods, durations and numbers as ticks that rise with time."""

from typing import Any

import numpy as np
import pandas as pd


def is_parsed(dtype: Any) -> bool:
    """Whether timestamps of this type are used as they are."""
    if isinstance(dtype, np.dtype):
        return dtype.kind in "iufmM"
    return isinstance(dtype, pd.PeriodDtype | pd.DatetimeTZDtype)


def raw_ticks(times: pd.Index) -> np.ndarray:
    """Integers that rise with time, or floats if that is what the timestamps are."""
    if times.dtype.kind in "mMO":
        return times.asi8
    return times.to_numpy(np.float64 if times.dtype.kind == "f" else np.int64)


def from_ticks(ticks: np.ndarray, like: pd.Index) -> pd.Index:
    """The inverse of ``raw_ticks``."""
    if isinstance(like, pd.PeriodIndex):
        return pd.Index(pd.arrays.PeriodArray(ticks, dtype=like.dtype))
    if like.dtype.kind not in "mM":
        return pd.Index(ticks)
    times = pd.Index(ticks.view(f"{like.dtype.kind}8[{like.unit}]"))
    return times if getattr(like, "tz", None) is None else times.tz_localize("UTC").tz_convert(like.tz)

"""Bring what an earlier release stored of a fitted model up to the present format."""

from typing import Any

import numpy as np
import pandas as pd

from skgacf._sarima.fitted.series import TIME_NAME, plain_times
from skgacf._sarima.fitted.state import State
from skgacf._sarima.terms.calendar.dates import FRIDAY, WEEKS, wall_seconds
from skgacf._sarima.terms.calendar.effects import ANY_HOLIDAY, HOLIDAY, Effect

FORMAT_VERSION = 4
_POLICY_OF_FORMAT_3 = {"reads_changes": False, "spares_closures": False}  # its models saw the series without these


def _times_of_format_3(ticks: np.ndarray, dtype: Any) -> pd.Index:
    """It kept no name, without which numbers are not taken for times."""
    dtype = pd.api.types.pandas_dtype(dtype)
    if isinstance(dtype, pd.PeriodDtype):
        return pd.PeriodIndex.from_ordinals(ticks, freq=dtype.freq)
    if isinstance(dtype, pd.DatetimeTZDtype):
        return pd.DatetimeIndex(ticks.view(f"M8[{dtype.unit}]"), tz="UTC").tz_convert(dtype.tz)
    return pd.Index(ticks.view(dtype), name=TIME_NAME)


def _effects_of_format_3(models: State, times: pd.Index | None) -> list[Effect]:
    """It took a weekly period that starts from Friday to Sunday to end there, and so named dates six days early."""
    effects = [Effect(*effect) for effect in models["effects"]]
    if models["step"] != WEEKS or not isinstance(times, pd.PeriodIndex) or times[0].start_time.dayofweek < FRIDAY:
        return effects
    return [
        effect if effect.kind == ANY_HOLIDAY else effect._replace(window=(effect.window[0] + 6, effect.window[1] + 6))
        for effect in effects
    ]


def _first_and_last_day(times: pd.Index) -> list[int]:
    seconds = wall_seconds(times)
    assert seconds is not None
    return [int(seconds.min()) // 86_400, int(seconds.max()) // 86_400]


def _from_format_3(state: State) -> State:
    series, models = state["series"], state["models"]
    times = None if series["times"] is None else _times_of_format_3(*series["times"])
    effects = _effects_of_format_3(models, times)
    # It kept no dates of holidays. The ends of the series at least say in which years to look for their names.
    names = [effect.key for effect in effects if effect.kind == HOLIDAY]
    holidays = dict.fromkeys(names, _first_and_last_day(times)) if names else {}
    n_regressors = len(series["names"])
    ensembles = []
    for stored in models["ensembles"]:
        outliers = {"time": [time for time, _ in stored["outliers"]], "kind": [kind for _, kind in stored["outliers"]]}
        ensembles.append(stored | {"outliers": outliers})
    return {
        "options": state["options"],
        "series": series | {"times": None if times is None else plain_times(times), "levels": ((),) * n_regressors},
        "models": {
            "status": models["status"],
            "scales": models["scales"],
            "policy": _POLICY_OF_FORMAT_3,
            "effects": [tuple(effect) for effect in effects],
            "holidays": holidays,
            "ensembles": ensembles,
        },
    }


def upgraded(attributes: dict[str, Any]) -> dict[str, Any]:
    """Those of a pickled ``AutoSARIMA``, less its format version."""
    attributes = dict(attributes)
    version = attributes.pop("format_version")
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This AutoSARIMA has format version {version}, and this skgacf reads up to {FORMAT_VERSION}; "
            "upgrade skgacf."
        )
    if version == 3 and "_state" in attributes:
        attributes["_state"] = _from_format_3(attributes["_state"])
    return attributes

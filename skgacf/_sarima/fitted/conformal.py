"""StatsForecast's conformal intervals, which its ``MSTL`` asks of its trend model."""

from collections.abc import Callable
from typing import Any

import numpy as np


def with_conformal_intervals(
    forecasts: dict[str, np.ndarray], forecast: Callable[..., Any], settings: Any, y: Any, X: Any, level: Any
) -> dict[str, np.ndarray]:
    """From the errors that ``forecast`` makes on the last windows of ``y``, as its ``ConformalIntervals`` say."""
    from statsforecast.models import Naive  # only StatsForecast comes here; any of its models can do the sums

    scorer: Any = Naive(prediction_intervals=settings)
    scorer.forecast = forecast
    return scorer._add_conformal_intervals(fcst=forecasts, y=y, X=X, level=level)

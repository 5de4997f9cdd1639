"""The whole model of one series, as users see it."""

from dataclasses import dataclass

import pandas as pd

_TRENDS = {"t": "drift", "ct": "a linear trend"}


def name_orders(orders: tuple[int, ...], season_length: int | str) -> str:
    """Such as (0, 1, 1)(0, 1, 1)12."""
    return f"{orders[:3]}" + f"{orders[3:]}{season_length}" * any(orders[3:])


@dataclass(frozen=True, eq=False)
class SARIMAModel:
    """What ``identify_sarima`` and ``find_outliers`` say of one series; ``str`` names the model.

    Attributes
    ----------
    orders : (p, d, q, P, D, Q)
    season_length, trend, log, fourier, confidence, llf
        As in ``identify_sarima``.
    coefficients : DataFrame
        The ``estimate`` and ``std_error`` of each term, under statsmodels' names.
    outliers : DataFrame
        The ``kind``, ``size`` and ``std_error`` of each, indexed by time.
    """

    orders: tuple[int, ...]
    season_length: int
    trend: str
    log: bool
    fourier: str
    confidence: float
    llf: float
    coefficients: pd.DataFrame
    outliers: pd.DataFrame

    @property
    def seasonal_corner(self) -> tuple[int, int]:
        """(P, Q)."""
        return self.orders[3], self.orders[5]

    def __str__(self) -> str:
        terms = " and ".join(filter(None, [_TRENDS.get(self.trend), self.fourier and f"Fourier terms {self.fourier}"]))
        orders = name_orders(self.orders, self.season_length)
        return f"ARIMA{orders}" + " on logs" * self.log + f" with {terms}" * bool(terms)

"""The SARIMA model of one series, as users see it."""

from dataclasses import dataclass

import pandas as pd

_TRENDS = {"t": "drift", "ct": "a linear trend"}
_SCALES = {0.0: "logs", 0.5: "square roots"}


def name_orders(orders: tuple[int, ...], season_length: int | str) -> str:
    """Such as (0, 1, 1)(0, 1, 1)12."""
    return f"{orders[:3]}{orders[3:]}{season_length}" if any(orders[3:]) else f"{orders[:3]}"


@dataclass(frozen=True, eq=False)
class SARIMAModel:
    """What ``identify_sarima`` and ``find_outliers`` say of one series; ``str`` names the model.

    Attributes
    ----------
    orders : (p, d, q, P, D, Q)
    season_length, trend, log, fourier, confidence, llf, box_cox, shift, calendar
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
    # Pickles of format 2 lack these, and find the defaults on the class.
    box_cox: float | None = None
    shift: float = 0.0
    calendar: str = ""

    @property
    def power(self) -> float:
        """That of its scale: 1 for the levels, and 0 for the logarithms."""
        if self.box_cox is not None:
            return self.box_cox
        return 0.0 if self.log else 1.0

    @property
    def scale(self) -> str:
        """Such as "logs"; empty for the levels."""
        if self.power == 1:
            return ""
        name = _SCALES.get(self.power, f"the Box-Cox scale {self.power:g}")
        return f"{name} of y + {self.shift:.3g}" if self.shift else name

    @property
    def seasonal_corner(self) -> tuple[int, int]:
        """(P, Q)."""
        return self.orders[3], self.orders[5]

    def __str__(self) -> str:
        name = f"ARIMA{name_orders(self.orders, self.season_length)}"
        if self.scale:
            name += f" on {self.scale}"
        terms = [_TRENDS[self.trend]] if self.trend in _TRENDS else []
        if self.fourier:
            terms.append(f"Fourier terms {self.fourier}")
        if self.calendar:
            terms.append("calendar effects")
        return f"{name} with {' and '.join(terms)}" if terms else name

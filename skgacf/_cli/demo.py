"""The demo's table, for a person at a terminal."""

from typing import Any

import pandas as pd

from skgacf._report.model import name_orders

# These series come first, so that a reader can check them.
_TEXTBOOKS = {
    "airline": "Box and Jenkins: (0, 1, 1)(0, 1, 1)12 on logs",
    "nile": "Durbin and Koopman: (0, 1, 1); Cobb: a shift",
    "sunspots": "Yule: (2, 0, 0); later authors add terms",
}
_TRENDS = {"t": " with drift", "ct": " with trend"}


def _model(row: Any) -> str:
    """A row of ``identify`` lacks the seasonal orders, the scale and the trend."""
    orders = tuple(int(row.get(order, 0)) for order in "pdqPDQ")
    name = f"ARIMA{name_orders(orders, row.get('season_length', ''))}"
    if row.get("log"):
        name += " on logs"
    return name + _TRENDS.get(row.get("trend"), "")


def demo_text(result: pd.DataFrame) -> str:
    """A line a series, from the result of ``identify_sarima`` or ``identify``."""
    known = [name for name in _TEXTBOOKS if name in result.index]
    lines = [("series", "model", "confidence", "in the textbooks")]
    for name, row in result.loc[[*known, *result.index.drop(known)]].iterrows():
        confidence = "-" if pd.isna(row["confidence"]) else f"{row['confidence']:.2f}"
        lines.append((str(name), _model(row), confidence, _TEXTBOOKS.get(str(name), "")))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

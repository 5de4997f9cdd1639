"""Simulated panels with known orders, and five real data sets."""

from skgacf.datasets._real import load_airline, load_elnino, load_nile, load_sunspots, load_us_macro
from skgacf.datasets._sarima import make_sarima_panel
from skgacf.datasets._simulated import make_arma_panel

__all__ = [
    "load_airline",
    "load_elnino",
    "load_nile",
    "load_sunspots",
    "load_us_macro",
    "make_arma_panel",
    "make_sarima_panel",
]

"""
SARIMA models and a forecast
============================

Identify the embedded real series, see how sure the answer is, and forecast.
"""

from skgacf import ForecastDisplay, explain, forecast, identify_sarima
from skgacf.datasets import load_airline, load_us_macro

print(identify_sarima(load_us_macro()).round(2).to_string(), end="\n\n")

report = explain(load_airline(), method="sarima")
print(report.headline, report.candidates.round(2), report.model.coefficients.round(4), sep="\n", end="\n\n")

print(forecast(load_airline(), 6, level=95).round().to_string(index=False))
ForecastDisplay.from_series(load_airline(), 24)

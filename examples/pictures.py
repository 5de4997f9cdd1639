"""Draw the reports on two series, a forecast, and the displays for a panel. Usage: pictures.py [FOLDER]"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from skgacf import ARMAOrderSelector, ForecastDisplay, OrderConfusionDisplay, OrderCountDisplay, TableDisplay, explain
from skgacf.datasets import load_airline, load_sunspots, make_arma_panel

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
explain(load_airline(), method="sarima").save(folder / "airline.png")
ax = plt.subplots(figsize=(9, 3.5), layout="constrained")[1]
ForecastDisplay.from_series(load_airline(), 24, ax=ax).figure_.savefig(folder / "forecast.png")

report = explain(np.sqrt(load_sunspots()), d=0, max_p=10, max_q=3, name="square root of sunspots")
report.save(folder / "sunspots.png")
report.save(folder / "sunspots.html")

X, y = make_arma_panel(1000, 300, max_p=2, max_q=2, random_state=0)
chosen = ARMAOrderSelector("learned", max_p=2, max_q=2).predict(X)
figure, (counts, confusion, table) = plt.subplots(1, 3, figsize=(14, 4.5), layout="constrained")
OrderCountDisplay.from_predictions(chosen, ax=counts)
OrderConfusionDisplay.from_predictions(y, chosen, ax=confusion)
TableDisplay.from_table(report.tables["gpac"], corner=report.corner, ax=table, title="GPAC of the sunspots")
figure.savefig(folder / "panel.png")
print(f"Wrote sunspots.png, sunspots.html, airline.png, forecast.png and panel.png to {folder}")

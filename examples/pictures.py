"""Draw the report on the sunspot series, and the displays for a panel. Usage: pictures.py [FOLDER]"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from skgacf import ARMAOrderSelector, OrderConfusionDisplay, OrderCountDisplay, TableDisplay, explain
from skgacf.datasets import load_sunspots, make_arma_panel

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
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
print(f"Wrote sunspots.png, sunspots.html and panel.png to {folder}")

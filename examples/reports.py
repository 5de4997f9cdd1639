"""
Reports and pictures
====================

``explain`` gathers the evidence on one series, and the displays draw a forecast or a whole panel.
"""

# %%
# The SARIMA model of the airline passengers. ``report.save("airline.html")`` would write all of it as one page.

import matplotlib.pyplot as plt
import numpy as np

from skgacf import ARMAOrderSelector, ForecastDisplay, OrderConfusionDisplay, OrderCountDisplay, explain
from skgacf.datasets import load_airline, load_sunspots, make_arma_panel

report = explain(load_airline(), method="sarima")
print(report.headline)
airline = report.plot()

# %%
# Its next two years.

forecast, ax = plt.subplots(figsize=(9, 3.5), layout="constrained")
ForecastDisplay.from_series(load_airline(), 24, ax=ax)

# %%
# The ARMA report shows the GACF, the S array and the GPAC. The sunspots need an order above 5.

sunspots = explain(np.sqrt(load_sunspots()), d=0, max_p=10, max_q=3, name="square root of sunspots").plot()

# %%
# The orders that were chosen for a simulated panel, and where they are wrong.

X, y = make_arma_panel(1000, 300, max_p=2, max_q=2, random_state=0)
chosen = ARMAOrderSelector("learned_gacf", max_p=2, max_q=2).predict(X)
panel, (counts, confusion) = plt.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
OrderCountDisplay.from_predictions(chosen, ax=counts)
OrderConfusionDisplay.from_predictions(y, chosen, ax=confusion)
plt.show()

"""
A model for statsmodels
=======================

Hand a model to statsmodels' ARIMA, without refitting it.
"""

from scipy.special import inv_boxcox

from skgacf import AutoSARIMA
from skgacf.datasets import load_airline, load_us_macro

for y in (load_airline(), load_us_macro()["unemp"]):
    model = AutoSARIMA(average=False).fit(y)
    results = model.to_statsmodels()
    ahead = results.forecast(4)
    if model.box_cox_ != 1:
        ahead = inv_boxcox(ahead, model.box_cox_) - model.shift_
    print(f"{y.name}: ARIMA{model.order_}{model.seasonal_order_}, Box-Cox power {model.box_cox_:g}")
    print(f"  statsmodels: {ahead.round(2)}, log likelihood {results.llf:.2f}")
    print(f"  skgacf:      {model.predict(4)['mean'].round(2)}")

# %%
# All of statsmodels' tools then apply.

results.plot_diagnostics(figsize=(9, 7)).tight_layout()

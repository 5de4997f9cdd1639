"""Identify the embedded real series, and see how sure the answer is."""

from skgacf import ARMAOrderSelector, identify
from skgacf.datasets import load_nile, load_sunspots, load_us_macro

print(identify(load_us_macro(), method="learned").round(2), end="\n\n")

series = {"sunspots": load_sunspots(), "nile": load_nile()}
selector = ARMAOrderSelector("learned").fit(series)
for name, orders in zip(series, selector.predict_set(series, coverage=0.9), strict=True):
    print(f"{name}, undifferenced: with probability 0.9 the order is one of {orders}")

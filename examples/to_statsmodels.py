"""Hand the orders to statsmodels' ARIMA."""

from statsmodels.tsa.arima.model import ARIMA

from skgacf import identify
from skgacf.datasets import load_us_macro

macro = load_us_macro()[["realgdp", "unemp", "infl"]]
orders = identify(macro, method="learned")

forecasts = {}
for row in orders[orders["status"] != "invalid"].itertuples():
    constant = {0: "c", 1: "t"}.get(row.d, "n")  # a mean, or a drift
    forecasts[row.Index] = ARIMA(macro[row.Index], order=(row.p, row.d, row.q), trend=constant).fit().forecast(4)
    print(f"{row.Index}: ARIMA{row.p, row.d, row.q} forecasts {forecasts[row.Index].round(1).tolist()}")

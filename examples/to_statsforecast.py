"""Hand the orders to statsforecast: one batch for each distinct order."""

import pandas as pd
from statsforecast import StatsForecast
from statsforecast.models import ARIMA

from skgacf import identify
from skgacf.datasets import load_us_macro

wide = load_us_macro()[["realgdp", "realcons", "unemp", "infl"]].to_timestamp()
long = wide.reset_index(names="ds").melt("ds", var_name="unique_id", value_name="y")
orders = identify(long, method="learned", season_length=4)

parts = []
for key, group in orders[orders["status"] != "invalid"].groupby(["p", "d", "q", "D"]):
    p, d, q, D = map(int, key)  # statsforecast refuses NumPy's integers
    model = ARIMA((p, d, q), season_length=4, seasonal_order=(0, D, 0), include_constant=d + D < 2)
    parts.append(StatsForecast([model], freq="QS").forecast(df=long[long["unique_id"].isin(group.index)], h=4))
forecasts = pd.concat(parts, ignore_index=True)
print(forecasts.pivot(index="ds", columns="unique_id", values="ARIMA").round(1))

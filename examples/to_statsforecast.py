"""
Models for statsforecast
========================

Hand SARIMA models to statsforecast, which refits them: one batch for each distinct model.
"""

import numpy as np
import pandas as pd
from statsforecast import StatsForecast
from statsforecast.models import ARIMA

from skgacf import identify_sarima
from skgacf.datasets import load_us_macro

wide = load_us_macro()[["realgdp", "realcons", "unemp", "infl"]].to_timestamp()
long = wide.reset_index(names="ds").melt("ds", var_name="unique_id", value_name="y")
models = identify_sarima(long, season_length=4, outliers=False)  # to_statsmodels.py hands over outliers too

parts, columns = [], ["trend", "log", "p", "d", "q", "P", "D", "Q", "season_length"]
for (trend, log, *orders), group in models[models["status"] != "invalid"].groupby(columns, observed=True):
    p, d, q, P, D, Q, season = map(int, orders)  # statsforecast refuses NumPy's integers
    model = ARIMA((p, d, q), season, (P, D, Q), include_mean="c" in trend, include_drift="t" in trend)
    rows = long[long["unique_id"].isin(group.index)]
    part = StatsForecast([model], freq="QS").forecast(df=rows.assign(y=np.log(rows["y"])) if log else rows, h=4)
    parts.append(part.assign(ARIMA=np.exp(part["ARIMA"])) if log else part)
forecasts = pd.concat(parts, ignore_index=True)
ahead = forecasts.pivot(index="ds", columns="unique_id", values="ARIMA")
print(ahead.round(1))
pd.DataFrame({"unemployment": wide["unemp"].tail(40), "forecast": ahead["unemp"]}).plot()

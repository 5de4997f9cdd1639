"""Hand whole models to statsmodels' ARIMA, without refitting them."""

import re

import numpy as np
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.deterministic import Fourier

from skgacf import find_outliers, forecast, identify_sarima
from skgacf.datasets import load_airline, load_us_macro

DECAYS = {"spike": 0.0, "level_shift": 1.0, "transitory": 0.7}


def hand_over(y, row, outliers, horizon, regressors=None):
    """statsmodels' results and forecast for y, which lies on its time grid and starts with a value.

    ``row`` is its row of identify_sarima(coefficients=True), and ``outliers`` its rows of find_outliers.
    ``regressors`` runs on through the horizon.
    """
    n, steps, params = len(y), pd.RangeIndex(len(y) + horizon), row.dropna().to_dict()
    params.setdefault("drift", row.get("x1"))  # the slope's name once outliers or Fourier terms are columns
    exog = pd.DataFrame(index=steps) if regressors is None else regressors.set_axis(steps)
    for period, harmonics in re.findall(r"(\S+)\((\d+)\)", row["fourier"]):
        exog = exog.join(Fourier(float(period), int(harmonics)).in_sample(steps))
    exog = exog[[name for name in exog if name in params]].copy()
    for time, kind, size in outliers[["ds", "kind", "size"]].itertuples(index=False):
        since = steps.to_numpy() - y.index.get_loc(time)
        exog[f"{kind} {time}"], params[f"{kind} {time}"] = (since >= 0) * DECAYS[kind] ** np.abs(since), size
    past, future = (None, None) if exog.empty else (exog[:n], exog[n:])
    seasonal = (row["P"], row["D"], row["Q"], row["season_length"] if row["season_length"] > 1 else 0)
    values = (np.log(y) if row["log"] else y).reset_index(drop=True)
    model = ARIMA(values, past, (row["p"], row["d"], row["q"]), seasonal, row["trend"])
    # statsmodels gives unknown starting levels a variance of 1e6, which is not large beside every series.
    model.initialize_default(approximate_diffuse_variance=1e9 * row["sigma2"] + 1e4 * values.abs().max() ** 2)
    results = model.filter([params[name] for name in model.param_names], cov_type="none")
    ahead = results.forecast(horizon, exog=future).to_numpy()
    return results, np.exp(ahead) if row["log"] else ahead


if __name__ == "__main__":
    series = {"airline": load_airline(), "unemp": load_us_macro()["unemp"]}
    outliers, own = find_outliers(series), forecast(series, 4, average=False)
    for name, row in identify_sarima(series, coefficients=True).iterrows():
        results, ahead = hand_over(series[name], row, outliers[outliers["unique_id"] == name], 4)
        print(f"{name}: ARIMA{row['p'], row['d'], row['q']}{row['P'], row['D'], row['Q']}, log={row['log']}")
        print(f"  statsmodels: llf {results.llf:.2f}, forecast {ahead.round(2)}")
        ours = own.loc[own["unique_id"] == name, "forecast"].to_numpy()
        print(f"  skgacf:      llf {row['llf']:.2f}, forecast {ours.round(2)}")

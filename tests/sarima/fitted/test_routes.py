"""Over many kinds of index, regressors and options, every route to a forecast gives the numbers of ``forecast``."""

import datetime
import pickle
import zoneinfo

import numpy as np
import pandas as pd
import pytest
from dateutil.tz import tzoffset
from numpy.testing import assert_allclose

from skgacf import AutoSARIMA, forecast

N, HORIZON = 72, 6
SIZE = N + HORIZON
DAYS = pd.date_range("2021-11-01", periods=SIZE)
HOURS = pd.date_range("2021-03-25 03:00", periods=SIZE, freq="h", tz="UTC")  # Europe's clocks change near the end
INDEXES = {
    "none": None,
    "years": pd.RangeIndex(1900, 1900 + SIZE, name="year"),
    "decimal years": pd.Index(2000 + np.arange(SIZE) / 12, name="time"),
    "digits": pd.Index(DAYS.strftime("%Y%m%d").astype(int), name="date"),
    "text": pd.Index(DAYS.strftime("%Y-%m-%d")),
    "date objects": pd.Index(DAYS.date),
    "days": DAYS.as_unit("s"),
    "business days": pd.bdate_range("2021-10-01", periods=SIZE),
    "month ends": pd.date_range("2015", periods=SIZE, freq="ME"),
    "weekly periods": pd.period_range("2020", periods=SIZE, freq="W-FRI"),
    "quarters": pd.period_range("2000", periods=SIZE, freq="Q-NOV"),
    "durations": pd.timedelta_range(0, periods=SIZE, freq="h"),
    "zone by name": HOURS.tz_convert("Europe/Paris"),
    "zoneinfo": HOURS.tz_convert(zoneinfo.ZoneInfo("Europe/Paris")),
    "dateutil": HOURS.tz_convert(tzoffset("CET", 3600)),
    "fixed offset": HOURS.tz_convert(datetime.timezone(datetime.timedelta(hours=1), "CET")),
}
OPTIONS = [{}, {"average": False}, {"season_length": 12.5}, {"point": "mean"}, {"trend": "n"}, {"outliers": False}]
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def drawn_case(index, rng):
    """A frame with y and up to two regressors, its rows that are past, and options."""
    t = np.arange(SIZE)
    X = pd.DataFrame({"price": rng.normal(size=SIZE), "promo": rng.random(SIZE) < 0.3}, index, dtype=float)
    X = X.iloc[:, : rng.integers(3)]
    y = 100 + 10 * np.sin(t * np.pi / 6) + rng.normal(size=SIZE) + 4 * X.sum(axis=1).to_numpy()
    y += rng.choice([0, 40]) * (t == rng.integers(N)) + rng.choice([0, 25]) * (t >= rng.integers(20, N))
    y[rng.integers(N, size=rng.integers(3))] = np.nan
    past = np.arange(N)
    if index is not None and rng.random() < 0.5:
        past = rng.permutation(np.delete(past, 30))
    return X.assign(y=y), past, OPTIONS[rng.integers(len(OPTIONS))]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", INDEXES)
def test_all_routes_agree(kind, seed):
    index = INDEXES[kind]
    frame, past, options = drawn_case(index, np.random.default_rng([seed, list(INDEXES).index(kind)]))
    names = frame.columns[:-1].tolist()
    y, X, X_future = frame["y"].iloc[past], frame[names].iloc[past], frame[names].iloc[N:]
    if names:
        time_col = None if index is None else index.name or "ds"
        table = frame.rename_axis(time_col or "step").reset_index().assign(unique_id=0)
        arguments = {"regressors": names, "future": table.iloc[N:], "time_col": time_col}
        expected = forecast(table.iloc[past], HORIZON, level=90, **arguments, **options)
    else:
        X = X_future = None
        expected = forecast(y, HORIZON, level=90, **options)

    model = AutoSARIMA(**options).fit(y, X)
    loaded = pickle.loads(pickle.dumps(model))
    direct = model.forecast(y, HORIZON, X, X_future, [90], fitted=True)
    assert_allclose(list(direct.values())[:3], expected.iloc[:, -3:].T, rtol=1e-6)
    for result in (
        model.predict(HORIZON, X_future, [90]) | model.predict_in_sample([90]),
        loaded.predict(HORIZON, X_future, [90]) | loaded.predict_in_sample([90]),
        loaded.forward(y, HORIZON, X, X_future, [90], fitted=True),
    ):
        assert list(result) == list(direct)
        for name, values in direct.items():
            assert_allclose(result[name], values, rtol=1e-6)
    assert np.nanmedian(np.abs(loaded.residuals_)) < 6

"""Time the whole model on one core, as ratios to the peers in the same run."""

from common import median_seconds, print_table, seconds  # isort: skip

import warnings

import numpy as np
import pandas as pd
import pmdarima_rs
import rustima
from skforecast.stats import Arima
from statsforecast.models import AutoARIMA

from skgacf import ARMAProcess, forecast, identify_sarima
from skgacf.datasets import make_sarima_panel

ROUNDS, OURS, THEIRS = 6, 600, 3  # series a round
YARDSTICK = "statsforecast AutoARIMA"
PEERS = {
    YARDSTICK: lambda x: AutoARIMA(season_length=12).fit(x),
    "rustima": lambda x: rustima.auto_arima(x, s=12),
    "pmdarima-rs": lambda x: pmdarima_rs.auto_arima(x, m=12, error_action="ignore"),
    "skforecast": lambda x: Arima(order=None, seasonal_order=None, m=12).fit(x),
}
CALLS = {
    "`identify_sarima`": lambda X: identify_sarima(X, season_length=12, n_jobs=1),
    "the same, two threads": lambda X: identify_sarima(X, season_length=12, n_jobs=2),
    "the same, with coefficients": lambda X: identify_sarima(X, season_length=12, coefficients=True, n_jobs=1),
    "the same, season from the values": lambda X: identify_sarima(X, n_jobs=1),
    "`forecast`, 12 steps, two intervals": lambda X: forecast(X, 12, season_length=12, n_jobs=1),
}

warnings.simplefilter("ignore")
X = make_sarima_panel(ROUNDS * OURS, 144, 12, random_state=0)[0]
for call in CALLS.values():
    call(X[:OURS])
for peer in PEERS.values():
    peer(X[0])
times = {name: [] for name in CALLS | PEERS}
for part in np.split(X, ROUNDS):  # rounds interleave the contestants, since the machine changes speed
    for name, call in CALLS.items():
        times[name].append(seconds(lambda call=call, part=part: call(part)) / OURS)
    for name, peer in PEERS.items():
        times[name] += [seconds(lambda peer=peer, x=x: peer(x)) for x in part[:THEIRS]]
each = pd.Series({name: np.mean(taken) for name, taken in times.items()})
columns = {"ms a series": 1e3 * each, "times as fast as AutoARIMA": each[YARDSTICK] / each}
print_table(pd.DataFrame(columns).map(lambda value: f"{value:,.2f}" if value < 10 else f"{value:,.0f}"))


def patterned(frequency, length, *periods):
    """Forty dated series: a random pattern at each whole period, a wave at any other, and AR(1) noise."""
    rng, t = np.random.default_rng(length), np.arange(length)
    X = ARMAProcess([0.6]).simulate(length, 40, random_state=rng) + 50
    for period in periods:
        X += 3 * (np.sin(2 * np.pi * t / period) if period % 1 else rng.standard_normal((40, period))[:, t % period])
    return pd.DataFrame(X.T, pd.date_range("2020", periods=length, freq=frequency))


LONG = {
    "700 hours, season 24": (patterned("h", 700, 24), 24),
    "520 weeks, season 52": (patterned("W", 520, 52), 52),
    "3 years of days, 7 and 365.25 from the dates": (patterned("D", 1096, 7, 365.25), "auto"),
    "1,008 hours, season 168": (patterned("h", 1008, 168), 168),
    "3 years of days, season 365": (patterned("D", 1096, 365), 365),
}
for name, (frame, season) in LONG.items():
    taken = median_seconds(lambda data=frame, s=season: identify_sarima(data, season_length=s, n_jobs=1), 3)
    print(f"{name}: {1e3 * taken / frame.shape[1]:.1f} ms a series")

call, base = CALLS["`identify_sarima`"], median_seconds(lambda: CALLS["`identify_sarima`"](X[:200]), 3)
print(f"ten times the series: {median_seconds(lambda: call(X[:2000]), 1) / base:.1f} times the time")
for length, count in [(1440, 200), (14_400, 20), (144_000, 10)]:
    longer = make_sarima_panel(count, length, 12, random_state=0)[0]
    taken = median_seconds(lambda data=longer: call(data), 1) / count
    print(f"T = {length:,}: {taken / (base / 200):.1f} times the time at T = 144")
print(f"a call on one series takes {1e3 * median_seconds(lambda: call(X[:1]), 50):.1f} ms")

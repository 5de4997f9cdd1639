"""The time that a series with gaps takes, over that of the complete series. Usage: gaps.py [forecast identify]"""

from common import print_table  # isort: skip

import sys
import time
import warnings

import numpy as np
import pandas as pd

from skgacf import forecast, identify_sarima
from skgacf.datasets import make_sarima_panel

SHARES = [0.02, 0.05, 0.2, 0.35, 0.5]
ROUNDS = 3
CASES = {  # the length, the season, the frequency, and how many series
    "80 quarters": (80, 4, "QS", 100),
    "144 months": (144, 12, "MS", 100),
    "two years of days": (730, 7, "D", 12),
    "five years of weeks": (260, 52, "W", 12),
    "1,000 hours": (1000, 24, "h", 4),
    "3,000 half-hours": (3000, 48, "30min", 2),
    "7,000 five-minute values": (7000, 288, "5min", 1),
}
CALLS = {
    "forecast": lambda frame, season: forecast(frame, 12, n_jobs=1),
    "identify": lambda frame, season: identify_sarima(frame, season_length=season, n_jobs=1),
}


def measure(call, length, season, frequency, count):
    """The least processor time of some rounds, for the complete series and then for each share."""
    X = make_sarima_panel(count, length, season, random_state=1)[0]
    frame = pd.DataFrame(X.T, pd.date_range("2001", periods=length, freq=frequency))
    chances = np.random.default_rng(0).random(frame.shape)
    times = np.empty((ROUNDS, 1 + len(SHARES)))
    for round_, k in np.ndindex(times.shape):
        damaged = frame.mask(chances < [0, *SHARES][k])
        began = time.process_time()
        call(damaged, season)
        times[round_, k] = (time.process_time() - began) / count
    complete, *others = times.min(axis=0)
    return [f"{1e3 * complete:.1f}", *(f"{taken / complete:.1f}" for taken in others)]


warnings.simplefilter("ignore")
for part in sys.argv[1:] or CALLS:
    rows = {name: measure(CALLS[part], *case) for name, case in CASES.items()}
    columns = ["complete, ms", *(f"{share:.0%} missing" for share in SHARES)]
    print_table(pd.DataFrame(rows, columns).T.rename_axis(part))

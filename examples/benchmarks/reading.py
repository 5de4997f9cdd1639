"""The CPU time of read_series on large, clean CSV files, as a ratio to that of pandas.read_csv."""

from common import print_table  # isort: skip

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from skgacf import read_series

ROWS = 1_000_000
VALUES = np.random.default_rng(0).normal(100, 10, ROWS)
DAYS = pd.date_range("2020-01-01", periods=200)


def long(ids):
    return pd.DataFrame({**ids, "date": np.tile(DAYS, ROWS // len(DAYS)), "sales": VALUES.round(2)})


SERIES = np.arange(ROWS) // len(DAYS)
FILES = {
    "long, 5,000 series": lambda: long({"unique_id": np.char.add("s", SERIES.astype(str))}),
    "long, two numeric ids": lambda: long({"store": SERIES // 100, "item": SERIES % 100}),
    "one series of minutes": lambda: pd.DataFrame(
        {"time": pd.date_range("2020", periods=ROWS, freq="min"), "y": VALUES}
    ),
}


def cpu_seconds(call, path):
    began = time.process_time()
    call(path)
    return time.process_time() - began


if __name__ == "__main__":
    results = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for name, make in FILES.items():
            make().to_csv(path, index=False)
            theirs, ours = np.median(
                [[cpu_seconds(call, path) for call in (pd.read_csv, read_series)] for _ in range(9)], 0
            )
            results[name] = {
                "read_csv": f"{theirs:.2f} s",
                "read_series": f"{ours:.2f} s",
                "ratio": f"{ours / theirs:.2f}",
            }
    print_table(pd.DataFrame(results).T.rename_axis(f"{ROWS:,} rows"))

"""Forecast 100,000 monthly series. Usage: sarima_scale.py [threads | dask]. Needs Linux."""

from common import seconds  # isort: skip

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from skgacf import forecast
from skgacf.datasets import make_sarima_panel

COUNT, LENGTH, HORIZON = 100_000, 144, 12


def megabytes(field):
    """This process's resident memory: "VmRSS" now, or "VmHWM" at its peak."""
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3


def warm_up(frame):
    """Load the kernels, and start the peak anew."""
    forecast(frame, HORIZON, n_jobs=1)
    Path("/proc/self/clear_refs").write_text("5")
    return megabytes("VmRSS")


def on_threads(frame, few):
    """The frame is as untidy as it can be: sorted by date, and with 2% of its rows absent."""
    untidy = frame[np.random.default_rng(0).random(len(frame)) > 0.02].sort_values("ds")
    before, results = warm_up(few), []
    taken = seconds(lambda: results.append(forecast(untidy, HORIZON)))
    output = results[0].memory_usage().sum() / 1e6
    growth = megabytes("VmHWM") - before - output
    print(f"{taken:.0f} s; {growth:.0f} MB beyond the input and {output:.0f} MB of output")


def on_dask(frame, few):
    import dask.dataframe
    from dask.distributed import Client

    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as client:
        before, results = client.run(warm_up, few), []
        lazy = forecast(dask.dataframe.from_pandas(frame, 40), HORIZON)
        taken = seconds(lambda: results.append(lazy.compute()))
        growth = [round(peak - before[worker]) for worker, peak in client.run(megabytes, "VmHWM").items()]
    print(f"{len(results[0]):,} rows in {taken:.0f} s; the workers grew by {growth} MB, input and output included")


if __name__ == "__main__":
    X = np.tile(make_sarima_panel(COUNT // 20, LENGTH, 12, random_state=0)[0], (20, 1))
    months = np.tile(pd.date_range("2010", periods=LENGTH, freq="MS"), COUNT)
    frame = pd.DataFrame({"unique_id": np.repeat(np.arange(COUNT), LENGTH), "ds": months, "y": X.ravel()})
    {"threads": on_threads, "dask": on_dask}[sys.argv[1] if sys.argv[1:] else "threads"](frame, frame[: 200 * LENGTH])

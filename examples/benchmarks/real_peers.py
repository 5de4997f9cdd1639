"""Loss and time on real daily, hourly and monthly series, beside FLAIR and Chronos-2, all on one core.

Chronos-2 takes part if ``chronos-forecasting`` is installed, which downloads ``amazon/chronos-2`` (about 480 MB).
Only skgacf is told the dates and the country. FLAIR gets the frequency, and its gaps are interpolated.
"""

from common import print_table  # isort: skip

import time
import warnings
from importlib.util import find_spec

import flaircast
import numpy as np
import pandas as pd

from real_series import DECILES, SEASONS, all_tasks, forecast_quantiles, losses, windows

FREQUENCIES = {"D": "D", "h": "H", "MS": "M"}  # pandas' names, and FLAIR's


def ours(past, task):
    return forecast_quantiles(past, task)[..., 1:-1]


def flair(past, task):
    frequency = FREQUENCIES[pd.infer_freq(past.index)]
    series = [past[name].interpolate(limit_area="inside").ffill().dropna().to_numpy() for name in past]
    samples = np.array([flaircast.forecast(x, task.horizon, frequency, seed=0) for x in series])
    return np.quantile(samples, DECILES, axis=1).transpose(1, 2, 0)


def chronos():
    """It gets a panel as one batch, and forecasts each series by itself."""
    import torch
    from chronos import Chronos2Pipeline

    torch.set_num_threads(1)
    pipeline = Chronos2Pipeline.from_pretrained("amazon/chronos-2", device_map="cpu")

    def run(past, task):
        series = [past[name].to_numpy(np.float32) for name in past]
        quantiles, _ = pipeline.predict_quantiles(series, task.horizon, DECILES.tolist())
        return np.array([by_step[0].numpy() for by_step in quantiles])

    return run


def measure(task, season, contestants):
    """Each contestant's mean loss, and its processor time a series. They take turns at every window."""
    scores = {name: [] for name in contestants}
    taken = dict.fromkeys(contestants, 0.0)
    for past, actual in windows(task):
        for name, run in contestants.items():
            began = time.process_time()
            deciles = run(past, task)
            taken[name] += time.process_time() - began
            scores[name].extend(losses(deciles, actual, past, season))
    return {name: (np.mean(scores[name]), taken[name] / len(scores[name])) for name in contestants}


warnings.simplefilter("ignore")
contestants = {"skgacf": ours, "FLAIR": flair} | ({"Chronos-2": chronos()} if find_spec("chronos") else {})
tasks = all_tasks()
first = next(iter(tasks.values()))
for run in contestants.values():  # warms up
    run(next(windows(first))[0], first)
results = {name: measure(task, SEASONS[name.split()[0]], contestants) for name, task in tasks.items()}
table = pd.DataFrame(results).T
texts = table.map(lambda pair: f"{pair[0]:.3f}, {1e3 * pair[1]:.0f} ms")
means = {name: np.exp(np.log(table[name].tolist()).mean(axis=0)) for name in contestants}
texts.loc["geometric mean, over skgacf's"] = [
    "{:.2f}, {:.2f}".format(*mean / means["skgacf"]) for mean in means.values()
]
print_table(texts.rename_axis("loss, time a series"))

"""What the benchmarks share. Import it first: it holds BLAS and the peers' thread pools to one core."""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"):
    os.environ[variable] = "1"

import time  # noqa: E402
import warnings  # noqa: E402

import numpy as np  # noqa: E402

METHODS = ["corner", "s_array", "esacf", "scan", "minic", "aic", "aicc", "bic", "learned_gacf", "learned"]


def seconds(call):
    """The wall-clock time of one call."""
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def median_seconds(call, repeats=5):
    """The median time of a call, after one to warm up."""
    call()
    return float(np.median([seconds(call) for _ in range(repeats)]))


def print_table(table):
    """A frame of text, as Markdown."""
    rows = [[table.index.name or "", *table.columns], ["---"] * (table.shape[1] + 1), *table.itertuples()]
    print("\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows), end="\n\n", flush=True)


def percent(hits):
    """A share with its standard error."""
    return f"{100 * np.mean(hits):.1f} ± {100 * np.std(hits) / np.sqrt(np.size(hits)):.1f}"


def calibration_error(right, confidence):
    """The expected gap between the chosen order's probability and how often it is right, over ten equal bins."""
    return np.abs(np.bincount((confidence * 10).astype(int), confidence - right)).sum() / len(right)


def _statsforecast(x, top):
    from statsforecast.models import AutoARIMA

    return AutoARIMA(d=0, seasonal=False, max_p=top, max_q=top).fit(x).model_["arma"][:2]


def _statsmodels(x, top):
    from statsmodels.tsa.stattools import arma_order_select_ic

    return arma_order_select_ic(x, top, top, ic="bic")["bic_min_order"]


def _pmdarima(x, top, module="pmdarima"):
    options = {"d": 0, "seasonal": False, "max_p": top, "max_q": top, "error_action": "ignore"}
    return __import__(module).auto_arima(x, suppress_warnings=True, **options).order[::2]


def _rustima(x, top):
    from rustima import auto_arima

    return auto_arima(x, d=0, max_p=top, max_q=top).order[::2]


PEERS = {
    "statsforecast AutoARIMA": _statsforecast,
    "statsmodels BIC search": _statsmodels,
    "pmdarima": _pmdarima,
    "pmdarima-rs": lambda x, top: _pmdarima(x, top, "pmdarima_rs"),
    "rustima": _rustima,
}


def ask_peer(name, X, top):
    """A peer's orders at its default settings, for orders up to ``top``."""
    with warnings.catch_warnings(record=True):  # statsmodels turns its warnings back on
        warnings.simplefilter("ignore")
        return np.array([tuple(PEERS[name](x, top)) for x in X])

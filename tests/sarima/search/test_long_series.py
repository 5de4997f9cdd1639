"""The shortcuts for long series, and Ctrl-C."""

import signal
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from skgacf import ARMAProcess, find_outliers, forecast, identify, identify_sarima
from skgacf._kernels import stopping
from skgacf._sarima.search import plans, search

from support import ar1, bands_of, noise, with_gaps


def test_a_faint_term_that_the_last_stretch_cannot_show_is_found():
    y = ARMAProcess([0.6, 0.04]).simulate(40_000, random_state=0)
    assert identify_sarima(y, season_length=1)[list("pdq")].sum(axis=1).item() == 2


def test_outliers_are_found_anywhere_in_a_long_series():
    t = np.arange(8000)
    y = ar1(0.5, 1, 8000)[0] + 12 * (t == 100) - 15 * (t == 2500) + 10 * (t >= 5000) + 14 * (t == 7900)
    found = find_outliers(y, season_length=1)
    assert found["ds"].tolist() == [100, 2500, 5000, 7900]
    assert_allclose(found["size"], [12, -15, 10, 14], atol=2.5)


def test_bridged_gaps_give_nearly_the_exact_forecast(monkeypatch):
    y = with_gaps(5 * noise(30)[np.arange(600) % 30] + ar1(0.5, 1, 600, seed=1)[0], 0.05)
    y[300:330] = np.nan
    options = {"season_length": 30, "max_p": 1, "max_q": 0, "P": 0}
    bridged = bands_of(y, 30, **options)
    monkeypatch.setattr(plans, "_CHEAP_SEASON", 30)
    exact = bands_of(y, 30, **options)
    assert not np.array_equal(bridged, exact)
    assert np.abs(bridged - exact).mean() < 0.15  # the noise is 1


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.usefixtures("sigint")
def test_ctrl_c_tells_the_kernels_to_stop(n_jobs, monkeypatch):
    """The stand-in for the kernel interrupts the main thread, and then waits for its flag."""
    stopped, first = threading.Event(), threading.Lock()

    class Kernel:
        def compile(self, signature):
            """There is nothing to compile."""

        def __call__(self, data, models, losses, sizes, arrays):
            (flag,) = [part for part in arrays if getattr(part, "shape", None) == (1,) and part.dtype == bool]
            if first.acquire(blocking=False):
                stopped.wait(0.2)  # Python misses a signal that comes just as it starts to wait
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
            for _ in range(1000):
                if flag[0] or stopped.wait(0.01):
                    return stopped.set()

    monkeypatch.setattr(search, "identify_models", Kernel())
    with pytest.raises(KeyboardInterrupt):
        identify_sarima(noise(400, 100), season_length=1, n_jobs=n_jobs)
    assert stopped.wait(10)


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_a_stopped_kernel_gives_no_result(gaps, monkeypatch):
    monkeypatch.setattr(stopping, "new_flag", lambda: np.ones(1, bool))
    with pytest.raises(KeyboardInterrupt):
        identify_sarima(with_gaps(noise(3, 300), gaps), season_length=12, n_jobs=1)


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_a_stopped_likelihood_grid_gives_no_result(gaps, monkeypatch):
    monkeypatch.setattr(stopping, "new_flag", lambda: np.ones(1, bool))
    with pytest.raises(KeyboardInterrupt):
        identify(with_gaps(noise(3, 600), gaps), method="bic", n_jobs=1)


@pytest.mark.parametrize("share", [0.2, 0.5])
def test_a_long_season_with_many_gaps_is_forecast_nearly_as_by_the_exact_filter(share, monkeypatch):
    """The series wanders, so lines around a mean pattern would be a poor filling."""
    shocks = np.random.default_rng(3).standard_normal((6, 8 * 24))
    y = lfilter([1], np.r_[1, np.zeros(23), -1], shocks.cumsum(axis=1)) + 20 * noise(24)[np.arange(8 * 24) % 24]
    y[:, 1:-1] = with_gaps(y[:, 1:-1], share)
    options = {"season_length": 24, "max_p": 1, "max_q": 1, "d": 1, "D": 1, "log": False, "level": [80]}
    bridged = forecast(y, 24, **options)
    monkeypatch.setattr(plans, "_CHEAP_SEASON", 24)
    exact = forecast(y, 24, **options)
    widths = [table["forecast-hi-80"] - table["forecast-lo-80"] for table in (bridged, exact)]
    assert 0 < ((bridged["forecast"] - exact["forecast"]).abs() / widths[1]).mean() < 0.1
    assert 0.8 < (widths[0] / widths[1]).mean() < 1.25

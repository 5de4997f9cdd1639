"""Intervals follow the recent noise, and its place in the season."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from skgacf import AutoSARIMA
from skgacf._kernels.sarima import noise as kernel
from skgacf._sarima.forecast.mixture import mixture_ahead

from support import bands_of, noise, wide_frame

T = np.arange(192)
IS_SUMMER = np.isin(T % 12, [5, 6, 7])


def slow_pattern(sizes, period):
    places = np.arange(len(sizes)) % period
    groups = [sizes[(places == place) & ~np.isnan(sizes)] for place in range(period)]
    waves = np.fft.rfft([group.mean() - 1 for group in groups])
    chance = np.nanvar(sizes) * sum(1 / len(group) for group in groups)
    waves[1:] *= np.maximum(1 - kernel.SHRINKAGE * chance / np.abs(waves[1:]) ** 2, 0)
    waves[0] = 0
    return np.maximum(1 + np.fft.irfft(waves, period), kernel.LEAST_PATTERN)


def slow_averages(sizes, half_life):
    """Before each size, and after the last."""
    weights = [0.5 ** (np.arange(n)[::-1] / half_life) for n in range(len(sizes) + 1)]
    return np.array([(w @ sizes[: len(w)] + kernel.PRIOR_WEIGHT) / (w.sum() + kernel.PRIOR_WEIGHT) for w in weights])


def slow_sizes(innovations, period, leads):
    sizes = np.abs(innovations) / np.nanmean(np.abs(innovations))
    pattern = slow_pattern(sizes, period)
    left = sizes / np.resize(pattern, len(sizes))
    left = left[~np.isnan(left)] / np.nanmean(left)
    half_lives = np.array(kernel.HALF_LIVES)
    averages = np.array([slow_averages(left, half_life) for half_life in half_lives])
    losses = (np.log(averages[:, :-1]) + left / averages[:, :-1]).sum(axis=1)
    weights = np.exp((losses.min() - losses) / 2)
    recent = 1 + (averages[:, -1] - 1) * 0.5 ** (leads[:, None] / (kernel.PERSISTENCE * half_lives))
    of_pattern = np.sqrt(np.mean(pattern**2))
    of_tails = np.sqrt(min(of_pattern / (kernel.NORMAL_SIZE * np.sqrt(np.nanmean(sizes**2))), 1))
    return pattern[(len(sizes) - 1 + leads) % period] * np.average(recent, 1, weights) * of_tails / of_pattern


@pytest.mark.parametrize("d", [0, 1])
def test_the_kernel_agrees_with_its_slow_twin(d):
    innovations = noise(192) * (1 + 2 * IS_SUMMER) * (1 + (T > 170))
    innovations[0 if d else 50] = np.nan
    y = np.nancumsum(innovations) if d else innovations
    model = AutoSARIMA(12, p=0, d=d, q=0, P=0, D=0, Q=0, trend="n", log=False, outliers=False).fit(y)
    series, panel, fitted = model._apply()
    mixture = mixture_ahead(fitted.ensembles, series.future(panel, [None], 20, None, "X"), np.zeros(1, bool))
    leads = np.arange(1, 21)
    sizes = slow_sizes(innovations, 12, leads)
    assert_allclose(mixture.stretches[0], np.sqrt(np.cumsum(sizes**2) / leads) if d else sizes, rtol=1e-6)


@pytest.mark.parametrize(
    ("sizes", "most"),
    [(np.ones(192), 1.2), (np.where(T < 140, 1, 4), 1.2), (np.where(T < 120, 4, 1), 2.4), (1 + 3 * IS_SUMMER, 1.75)],
    ids=["steady", "grown", "shrunk", "seasonal"],
)
def test_intervals_have_the_width_of_the_coming_noise(sizes, most):
    """A pattern that was learned from noisier values stays more doubtful than the coming noise alone."""
    X = 100 + 20 * np.sin(np.pi * T / 6) + sizes * noise(25, 192)
    _, low, high = bands_of(wide_frame(X[:, :180]), 12)
    ratios = (high - low).mean(axis=0) / (2 * 1.96 * sizes[180:])
    assert ratios.min() > 0.7
    assert ratios.mean() < most

"""Run ``skgacf compile`` and then many other calls, and fail if they need a kernel that it did not build.

python tests/cli/after_compile.py [rounds], with ``tests`` on the path

A warm cache would hide a compilation, so this compares the signatures that the kernels have loaded.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import skgacf
from skgacf._cli import main

import extremes
from support import ALL_BLOCKS, long_frame, noise, with_gaps


def signatures():
    """By kernel. Unlike a helper, a kernel has a suffix on its qualified name."""
    found = {}
    for name, module in list(sys.modules.items()):
        if name.startswith("skgacf._kernels."):
            for member in vars(module).values():
                function = getattr(member, "py_func", None)
                if function is not None and function.__qualname__ != function.__name__:
                    found[function.__name__] = set(member.signatures)
    return found


def containers():
    """Whatever might reach a kernel with another dtype, layout or write flag."""
    X = 50 + noise(3, 40).cumsum(axis=1)
    read_only = X.copy()
    read_only.flags.writeable = False
    yield from [X[:1], read_only, np.asfortranarray(X), X[:, ::2], X.astype(np.float32), X.astype(np.int32)]
    yield with_gaps(X, 0.1)
    steps = np.arange(40)
    hours = pd.date_range("2024-03-30", periods=40, freq="h", tz="Europe/Berlin")
    for times in (steps.astype(np.int32), steps.astype(np.uint8), steps / 4, hours, hours - hours[0]):
        yield long_frame(X, times=times)


def use_everything(rounds):
    for data in containers():
        skgacf.identify(data, method="learned", prior="empirical", season_length=4)
        skgacf.identify_sarima(data, season_length=4, prior="empirical")
        skgacf.find_outliers(data, season_length=[4, 6.5])
        skgacf.forecast(data, 1, season_length=4, level=None)
    X = noise(3, 60)
    features = skgacf.GACFTransformer(features=ALL_BLOCKS, season_length=4).transform(X)
    skgacf.ARMAOrderSelector("learned").score(features.astype(np.float32))
    skgacf.ARMAOrderSelector("learned_gacf").score(skgacf.GACFTransformer().transform(X))
    skgacf.SARIMAOrderSelector().fit(X).predict(X)
    for case in extremes.CASES:
        for number in range(rounds):
            case(np.random.default_rng([0, number]))


def check(rounds=4):
    assert main(["compile"]) == 0
    built = signatures()
    assert "standardize" in built
    unused = [name for name, own in built.items() if not own]
    assert not unused, f"skgacf compile never calls {unused}."
    warnings.simplefilter("ignore")
    use_everything(rounds)
    lacking = {name: own - built[name] for name, own in signatures().items() if own != built[name]}
    assert not lacking, f"skgacf compile lacks {lacking}."


if __name__ == "__main__":
    check(*map(int, sys.argv[1:]))

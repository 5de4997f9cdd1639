"""Work for the second core while the tests run: fill the cache with the SARIMA kernels, then become extremes.py."""

import os
import sys
from pathlib import Path

import skgacf

if __name__ == "__main__":  # pytest imports this file too, in its search for doctests
    for average in (True, False):
        skgacf.forecast(skgacf.datasets.load_airline(), 1, average=average)
    command = [sys.executable, str(Path(__file__).with_name("extremes.py"))]
    os.execve(sys.executable, command, os.environ | {"SKGACF_BOUNDSCHECK": "1"})

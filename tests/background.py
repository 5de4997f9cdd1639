"""Work for the second core while the tests run: fill the cache of kernels, then become extremes.py."""

import os
import sys
from pathlib import Path

import skgacf
from skgacf._cli import main

if __name__ == "__main__":  # pytest imports this file too, in its search for doctests
    skgacf.forecast(skgacf.datasets.load_airline(), 1)  # meanwhile the first tests compile the ARMA kernels
    main(["compile"])
    command = [sys.executable, str(Path(__file__).with_name("extremes.py"))]
    os.execve(sys.executable, command, os.environ | {"SKGACF_BOUNDSCHECK": "1"})

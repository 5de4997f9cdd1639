"""The inputs of "learned_gacf" as a table. Only its training needs that, so ``skgacf compile`` leaves it out."""

import numpy as np

from skgacf._kernels.decide.gacf_inputs import describe
from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import columns


@kernel
def describe_series(tables: tuple[np.ndarray, ...], n_obs: np.ndarray, out: np.ndarray) -> None:
    """Fill ``out[input, series]``."""
    for start in range(0, len(n_obs), WIDTH):
        describe(tables, n_obs, start, columns(out, start))

"""Make a search blind to a series' units."""

import numpy as np

from skgacf._kernels.jit import kernel


@kernel
def round_off(values: np.ndarray, starts: np.ndarray, lengths: np.ndarray, out: np.ndarray, units: np.ndarray) -> None:
    """Divide each series by its largest size, kept in ``units``, and round it to 24 bits.

    A search can turn last-digit differences into another local maximum. After this, a series in other
    units is the same series bit for bit.
    """
    for i in range(len(starts)):
        unit = 1e-300
        for t in range(starts[i], starts[i] + lengths[i]):
            unit = max(unit, abs(values[t]))
        units[i], scale = unit, 2.0**24 / unit
        for t in range(starts[i], starts[i] + lengths[i]):
            out[t] = np.rint(values[t] * scale) / 2.0**24

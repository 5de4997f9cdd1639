"""Pick one cell of each series' table."""

import numpy as np

from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import WIDTH, splat, where
from skgacf._kernels.vector.memory import columns, load


@kernel
def choose_cells(scores: np.ndarray, threshold: float, limits: np.ndarray, out: np.ndarray) -> None:
    """``out[series]`` = the (p, q) of smallest p + q that scores below ``threshold``, on a tie the lower score.

    If none does, it is the cell of lowest score. Cells with p + q above the series' limit are passed over.
    """
    n_p, n_q, _ = scores.shape
    for start in range(0, len(out), WIDTH):
        table, limit = columns(scores, start), load(limits, start)
        best, best_p, best_q = splat(np.inf), splat(0.0), splat(0.0)
        for size in range(n_p + n_q - 1):
            searching = where(best < threshold, -1.0, limit) > size - 0.5
            for p in range(size, -1, -1):
                q = size - p
                if p < n_p and q < n_q:
                    better = searching & (table[p, q] < best)
                    best = where(better, table[p, q], best)
                    best_p, best_q = where(better, p, best_p), where(better, q, best_q)
        for lane in range(WIDTH):
            if start + lane < len(out):
                out[start + lane, 0], out[start + lane, 1] = int(best_p[lane]), int(best_q[lane])

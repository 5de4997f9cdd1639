"""What the network reads: a description of each cell."""

import numpy as np

from skgacf._evidence.base import Evidence, Grid

MODEL_GRID = Grid(5, 5, 3)
MODEL_BLOCKS = ("gacf", "corner", "s_array", "bic")
LONGEST_TRAINED = 10_000  # a longer series is described as if it had this length

_NEIGHBOURS = ((-1, 0), (0, -1), (-1, -1), (1, 0), (0, 1), (1, 1), (1, -1), (-1, 1))


def _neighbour_contrasts(excess: np.ndarray) -> list[np.ndarray]:
    """How far each neighbour's BIC lies above a cell's own; 0 off the grid."""
    n_p, n_q, _ = excess.shape
    contrasts = []
    for down, right in _NEIGHBOURS:
        contrast = np.zeros_like(excess)
        inside = np.s_[max(-down, 0) : n_p - max(down, 0), max(-right, 0) : n_q - max(right, 0)]
        beside = np.s_[max(down, 0) : n_p + min(down, 0), max(right, 0) : n_q + min(right, 0)]
        contrast[inside] = excess[beside] - excess[inside]
        contrasts.append(contrast)
    return contrasts


def model_inputs(evidence: Evidence) -> np.ndarray:
    """``cells[feature, p, q, series]``, finite and of modest size. The first feature is the BIC excess."""
    excess, ar_last, ma_last, ar_information, ma_information, overlap = evidence.block("bic")
    excess = excess - excess.min(axis=(0, 1))
    n_p, n_q, width = excess.shape
    n_obs = np.minimum(evidence.n_obs, LONGEST_TRAINED)
    s_array = evidence.block("s_array")[:, : n_p - 1]
    with np.errstate(all="ignore"):
        s_array = np.arcsinh(s_array)
        drift = np.zeros_like(excess)  # how far a column of the S array is from constant
        drift[1:] = np.abs(s_array[:, :, 1:] - s_array[:, :, :-1]).sum(axis=0)
        tailed = [
            excess / 4,
            *(contrast / 4 for contrast in _neighbour_contrasts(excess)),
            overlap,
            ar_information,
            ma_information,
            np.abs(evidence.block("gacf")) * np.sqrt(evidence.n_obs),
            evidence.block("corner")[MODEL_GRID.depth - 1] / 4,
            drift * 4,
            np.abs(ar_last) * 4,
            np.abs(ma_last) * 4,
        ]
        cells = np.empty((len(tailed) + 3, n_p, n_q, width))
        for row, table in enumerate(tailed):
            np.arcsinh(table, out=cells[row])
    cells[-3] = MODEL_GRID.sizes > evidence.limits
    cells[-2], cells[-1] = np.log(n_obs) - 5, 10 / np.sqrt(n_obs)
    return np.clip(np.nan_to_num(cells, copy=False), -7, 7, out=cells)

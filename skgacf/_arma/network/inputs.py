"""What the network of "learned" reads: a description of each cell."""

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.network.base import MODEL_GRID
from skgacf._kernels.decide.gacf_inputs import LONGEST_TRAINED

MODEL_BLOCKS = ("gacf", "corner", "s_array", "bic")

_BOUND = 7.0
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
    excess, ar_information, ma_information, overlap, *roots, distance = evidence.block("bic")
    excess = excess - excess.min(axis=(0, 1))
    n_obs = np.minimum(evidence.n_obs, LONGEST_TRAINED)
    with np.errstate(all="ignore"):
        s_array = np.arcsinh(evidence.block("s_array")[:, : MODEL_GRID.max_p])
        drift = np.zeros_like(excess)  # how far a column of the S array is from constant
        drift[1:] = np.abs(s_array[:, :, 1:] - s_array[:, :, :-1]).sum(axis=0)
        heavy_tailed = [
            excess / 4,
            *_neighbour_contrasts(excess / 4),
            overlap,
            ar_information,
            ma_information,
            np.abs(evidence.block("gacf")) * np.sqrt(evidence.n_obs),
            evidence.block("corner")[MODEL_GRID.depth - 1] / 4,
            drift * 4,
            distance * 10,
        ]
        light_tailed = [*roots, MODEL_GRID.sizes > evidence.limits, np.log(n_obs) / 2 - 2.5, 5 / np.sqrt(n_obs)]
        cells = np.empty((len(heavy_tailed) + len(light_tailed), *excess.shape))
        for table, out in zip(heavy_tailed, cells, strict=False):
            np.arcsinh(table, out=out)
        for table, out in zip(light_tailed, cells[len(heavy_tailed) :], strict=True):
            np.multiply(table, 2, out=out)
    # Unlike clip, these also replace the NaN that an untestable series may have.
    np.fmax(cells, -_BOUND, out=cells)
    np.fmin(cells, _BOUND, out=cells)
    return cells

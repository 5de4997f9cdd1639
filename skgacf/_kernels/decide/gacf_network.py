"""The forward pass of the network of "learned_gacf". ``_arma/network/gacf.py`` gives its layers."""

import numpy as np

from skgacf._kernels.decide.dense import LINEAR, RECTIFIED, add_layer, start_layer
from skgacf._kernels.decide.gacf_inputs import N_CELLS, N_INPUTS, describe
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.vector.lanes import WIDTH, maximum
from skgacf._kernels.vector.memory import LaneArray, columns, zeros

# The rows of the workspace, one a layer.
_INPUTS, _FIRST, _SECOND, _THIRD, _SCORES, _SORTED, _OF_CELL, _LOGITS = np.arange(8)
_ZERO = np.int64(0)


@helper
def _layer(work: LaneArray, source: int, weights: np.ndarray, bias: np.ndarray, target: int, floor: float) -> None:
    start_layer(bias, _ZERO, work, target)
    add_layer(work, source, weights, work, target, _ZERO, floor)


@kernel
def score_series(
    tables: tuple[np.ndarray, ...],
    n_obs: np.ndarray,
    matrices: tuple[np.ndarray, ...],
    biases: tuple[np.ndarray, ...],
    out: np.ndarray,
    logits: np.ndarray,
) -> None:
    """Fill ``out[cell, series]``, and ``logits[cell, expert, series]``, which may have no experts."""
    first, second, third, head, sort, experts = matrices
    first_bias, second_bias, third_bias, head_bias, sort_bias, experts_bias = biases
    n_experts = logits.shape[1]
    work = zeros((_LOGITS + 1, max(N_INPUTS, first_bias.size)))  # no later layer is wider
    described = zeros(N_INPUTS)
    for start in range(0, len(n_obs), WIDTH):
        describe(tables, n_obs, start, described)
        for i in range(N_INPUTS):
            work[_INPUTS, i] = described[i]
        _layer(work, _INPUTS, first, first_bias, _FIRST, RECTIFIED)
        _layer(work, _FIRST, second, second_bias, _SECOND, RECTIFIED)
        _layer(work, _SECOND, third, third_bias, _THIRD, RECTIFIED)
        _layer(work, _THIRD, head, head_bias, _SCORES, LINEAR)
        scores = columns(out, start)
        for cell in range(N_CELLS):
            scores[cell] = work[_SCORES, cell]
        if not n_experts:
            continue
        for j in range(sort_bias.shape[1]):
            work[_SORTED, j] = 0.0
        add_layer(work, _THIRD, sort, work, _SORTED, _ZERO, LINEAR)
        all_logits = columns(logits, start)
        for cell in range(N_CELLS):
            for j in range(sort_bias.shape[1]):
                work[_OF_CELL, j] = maximum(work[_SORTED, j] + sort_bias[cell, j], RECTIFIED)
            _layer(work, _OF_CELL, experts, experts_bias, _LOGITS, LINEAR)
            for expert in range(n_experts):
                all_logits[cell, expert] = work[_LOGITS, expert]

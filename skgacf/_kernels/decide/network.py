"""The shipped network's forward pass. Unlike BLAS it gives a series the same bits anywhere in a batch."""

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.vector.lanes import WIDTH, fma, maximum
from skgacf._kernels.vector.memory import LaneArray, columns, zeros


@helper
def _layer(x: LaneArray, row: int, weights: np.ndarray, y: LaneArray, target: int, first: int, floor: float) -> None:
    """Add ``x[row] @ weights`` to ``y[target, first:]`` and raise it to ``floor``, eight outputs at a time."""
    for j in range(0, weights.shape[1], 8):
        k = first + j
        y0, y1, y2, y3 = y[target, k], y[target, k + 1], y[target, k + 2], y[target, k + 3]
        y4, y5, y6, y7 = y[target, k + 4], y[target, k + 5], y[target, k + 6], y[target, k + 7]
        for i in range(len(weights)):
            v = x[row, i]
            y0, y1 = fma(v, weights[i, j], y0), fma(v, weights[i, j + 1], y1)
            y2, y3 = fma(v, weights[i, j + 2], y2), fma(v, weights[i, j + 3], y3)
            y4, y5 = fma(v, weights[i, j + 4], y4), fma(v, weights[i, j + 5], y5)
            y6, y7 = fma(v, weights[i, j + 6], y6), fma(v, weights[i, j + 7], y7)
        for step, value in enumerate((y0, y1, y2, y3, y4, y5, y6, y7)):
            y[target, k + step] = maximum(value, floor)


@helper
def _start(bias: np.ndarray, row: int, y: LaneArray, target: int) -> None:
    for j in range(bias.shape[1]):
        y[target, j] = bias[row, j]


@kernel
def score_cells(inputs: np.ndarray, weights: tuple[np.ndarray, ...], out: np.ndarray, logits: np.ndarray) -> None:
    """From ``inputs[feature, cell, series]``, fill ``out[cell, series]`` and ``logits[cell, expert, series]``.

    That may have no experts. See ``_model.network`` for the layers.
    """
    encode, encode_bias, summarize, pool, pool_bias, spread, mix, mix_bias = weights[:8]
    top, top_bias, head, head_bias, sort, sort_bias, experts, experts_bias, _ = weights[8:]
    n_features, n_cells, width = inputs.shape
    n_hidden, n_summary = summarize.shape
    encoded, zero = zeros((n_cells, n_hidden)), np.int64(0)
    work = zeros((6, max(len(pool), len(spread), n_hidden, n_features)))
    features, summary, context, shared, mixed, last = zero, zero + 1, zero + 2, zero + 3, zero + 4, zero + 5
    for start in range(0, width, WIDTH):
        x, scores = columns(inputs, start), columns(out, start)
        for j in range(len(pool)):
            work[summary, j] = work[shared, j] = 0.0
        for cell in range(n_cells):
            for i in range(n_features):
                work[features, i] = x[i, cell]
            _start(encode_bias, cell, encoded, cell)
            _layer(work, features, encode, encoded, cell, zero, 0.0)
            _layer(encoded, cell, summarize, work, summary, cell * n_summary, -np.inf)
        _start(pool_bias, zero, work, context)
        _layer(work, summary, pool, work, context, zero, 0.0)
        _layer(work, context, spread, work, shared, zero, -np.inf)
        for cell in range(n_cells):
            for j in range(n_hidden):
                work[mixed, j] = work[shared, j] + mix_bias[cell, j]
            _layer(encoded, cell, mix, work, mixed, zero, 0.0)
            _start(top_bias, zero, work, last)
            _layer(work, mixed, top, work, last, zero, 0.0)
            score = head_bias[cell, 0] - 2.0 * x[0, cell]
            for j in range(len(head)):
                score = fma(work[last, j], head[j, 0], score)
            scores[cell] = score
            if logits.shape[1]:
                _start(sort_bias, cell, work, last)
                _layer(work, mixed, sort, work, last, zero, 0.0)
                _start(experts_bias, zero, work, features)
                _layer(work, last, experts, work, features, zero, -np.inf)
                own = columns(logits[cell], start)
                for k in range(logits.shape[1]):
                    own[k] = work[features, k]

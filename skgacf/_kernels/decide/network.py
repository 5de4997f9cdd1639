"""The forward pass of the network of "learned". ``_arma/network/layers.py`` gives its layers."""

import numpy as np

from skgacf._kernels.decide.dense import LINEAR, RECTIFIED, TILE, add_layer, start_layer
from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import WIDTH, fma
from skgacf._kernels.vector.memory import columns, zeros


@kernel
def score_cells(
    inputs: np.ndarray,
    matrices: tuple[np.ndarray, ...],
    others: tuple[np.ndarray, ...],
    out: np.ndarray,
    logits: np.ndarray,
) -> None:
    """From ``inputs[feature, cell, series]``, fill ``out[cell, series]`` and ``logits[cell, expert, series]``.

    That may have no experts. The ``matrices`` are tiled.
    """
    encode, summarize, pool, spread, mix, top, sort, experts = matrices
    encode_bias, pool_bias, mix_bias, top_bias, head, head_bias, sort_bias, experts_bias = others
    n_features, n_cells, width = inputs.shape
    n_hidden = summarize.shape[1]
    n_summary = len(summarize) * TILE
    n_pooled = pool.shape[1]
    encoded, zero = zeros((n_cells, n_hidden)), np.int64(0)
    work = zeros((6, max(n_pooled, spread.shape[1], n_hidden, n_features)))
    features, summary, context, shared, mixed, last = zero, zero + 1, zero + 2, zero + 3, zero + 4, zero + 5
    for start in range(0, width, WIDTH):
        x, scores = columns(inputs, start), columns(out, start)
        for j in range(n_pooled):
            work[summary, j] = work[shared, j] = 0.0
        for cell in range(n_cells):
            for i in range(n_features):
                work[features, i] = x[i, cell]
            start_layer(encode_bias, cell, encoded, cell)
            add_layer(work, features, encode, encoded, cell, zero, RECTIFIED)
            add_layer(encoded, cell, summarize, work, summary, cell * n_summary, LINEAR)
        start_layer(pool_bias, zero, work, context)
        add_layer(work, summary, pool, work, context, zero, RECTIFIED)
        add_layer(work, context, spread, work, shared, zero, LINEAR)
        for cell in range(n_cells):
            for j in range(n_hidden):
                work[mixed, j] = work[shared, j] + mix_bias[cell, j]
            add_layer(encoded, cell, mix, work, mixed, zero, RECTIFIED)
            start_layer(top_bias, zero, work, last)
            add_layer(work, mixed, top, work, last, zero, RECTIFIED)
            score = head_bias[cell, 0] - 2.0 * x[0, cell]
            for j in range(len(head)):
                score = fma(work[last, j], head[j, 0], score)
            scores[cell] = score
            if logits.shape[1]:
                start_layer(sort_bias, cell, work, last)
                add_layer(work, mixed, sort, work, last, zero, RECTIFIED)
                start_layer(experts_bias, zero, work, features)
                add_layer(work, last, experts, work, features, zero, LINEAR)
                of_cell = columns(logits[cell], start)
                for k in range(logits.shape[1]):
                    of_cell[k] = work[features, k]

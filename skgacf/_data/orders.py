"""The six orders of a SARIMA model: their limits, and how likely each is before a series is seen."""

from functools import reduce
from typing import Any

import numpy as np

NAMES = ("p", "d", "q", "P", "D", "Q")
_PLAIN, _SEASONAL = np.cumprod([1, 0.8, 0.6, 0.5, 0.4, 0.3]), np.cumprod([1, 0.8, 0.1])
_WEIGHTS: tuple[Any, ...] = (_PLAIN, (1, 1, 0.25), _PLAIN, _SEASONAL, (1, 1), _SEASONAL)
SHAPE = tuple(map(np.size, _WEIGHTS))

# A factor's first coefficient makes a model less likely by 0.8, and each further one by more: real series
# mostly have small orders.
DEFAULT_PRIOR = reduce(np.multiply.outer, [np.divide(weights, sum(weights)) for weights in _WEIGHTS])
NOT_SEASONAL = np.zeros(SHAPE, bool)
NOT_SEASONAL[..., 0, 0, 0] = True


def check_sarima_prior(
    prior: Any, max_p: int, max_q: int, max_P: int, max_Q: int, *, estimable: bool = False
) -> np.ndarray:
    """The weight of each (p, d, q, P, D, Q), which is 0 beyond the limits."""
    shape = (max_p + 1, SHAPE[1], max_q + 1, max_P + 1, SHAPE[4], max_Q + 1)
    inside, weights = tuple(map(slice, shape)), np.zeros(SHAPE)
    if prior is None or (isinstance(prior, str) and prior == "uniform"):
        weights[inside] = DEFAULT_PRIOR[inside] if prior is None else 1
        return weights / weights.sum()
    given = np.asarray(prior)
    if given.shape not in (shape, (max_p + 1, max_q + 1), SHAPE) or given.dtype.kind not in "biuf":
        names = '"uniform", "empirical"' if estimable else '"uniform"'
        raise ValueError(
            f"prior must be None, {names}, or weights of (p, q), of shape {(max_p + 1, max_q + 1)}, "
            f"or of (p, d, q, P, D, Q), of shape {shape}."
        )
    if given.ndim == 2:
        given = given[:, None, :, None, None, None] * DEFAULT_PRIOR[:1, :, :1]
    weights[inside] = given[inside]
    if not (np.isfinite(given).all() and (given >= 0).all() and weights.any()):
        raise ValueError("prior must hold finite weights, none negative and not all zero.")
    return weights / weights.sum()

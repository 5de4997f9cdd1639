"""Scores for predicted orders: (n, 2) arrays of (p, q), or (n, 6) of (p, d, q, P, D, Q). They suit ``make_scorer``."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skgacf._data.parameters import check_label_pair

__all__ = ["order_accuracy", "order_distance"]


def _differences(y_true: ArrayLike, y_pred: ArrayLike) -> np.ndarray:
    truth, chosen = check_label_pair(y_true, y_pred)
    return np.abs(truth - chosen).sum(axis=1)


def order_accuracy(y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: Any = None) -> float:
    """The share of series with every order right.

    Examples
    --------
    >>> order_accuracy([[1, 0], [2, 1]], [[1, 0], [2, 2]])
    0.5
    """
    return float(np.average(_differences(y_true, y_pred) == 0, weights=sample_weight))


def order_distance(y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: Any = None) -> float:
    """The mean of |Δp| + |Δq|, or of that sum over all six orders.

    Lower is better, so pass ``greater_is_better=False`` to ``make_scorer``.

    Examples
    --------
    >>> order_distance([[1, 0], [2, 1]], [[1, 0], [0, 2]])
    1.5
    """
    return float(np.average(_differences(y_true, y_pred), weights=sample_weight))

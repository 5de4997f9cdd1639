"""Scores for predicted orders: (n, 2) arrays of (p, q), (n, 6) of (p, d, q, P, D, Q), or such rows as text.

A frame is read by the names of its columns. ``order_accuracy`` and ``order_distance`` suit ``make_scorer``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.pipeline import Pipeline

from skgacf._arma.features.sources import open_source
from skgacf._arma.scoring import bic_lost, score_of
from skgacf._arma.selector import ARMAOrderSelector, checked_rule
from skgacf._arma.transformer import GACFTransformer
from skgacf._labels import ORDER_NAMES, as_text, check_label_pair, check_labels, check_weights

__all__ = ["bic_shortfall", "order_accuracy", "order_distance", "order_labels"]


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
    is_right = _differences(y_true, y_pred) == 0
    return float(np.average(is_right, weights=check_weights(sample_weight, len(is_right))))


def order_distance(y_true: ArrayLike, y_pred: ArrayLike, *, sample_weight: Any = None) -> float:
    """The mean of ``|Δp| + |Δq|``, or of that sum over all six orders.

    Lower is better, so pass ``greater_is_better=False`` to ``make_scorer``.

    Examples
    --------
    >>> order_distance([[1, 0], [2, 1]], [[1, 0], [0, 2]])
    1.5
    """
    distances = _differences(y_true, y_pred)
    return float(np.average(distances, weights=check_weights(sample_weight, len(distances))))


def order_labels(y: ArrayLike) -> np.ndarray:
    """One label a series, as ``ARMAOrderSelector(output="label")`` and scikit-learn's own scorers take them.

    Examples
    --------
    >>> order_labels([[2, 1], [0, 0]]).tolist()
    ['2,1', '0,0']
    """
    return as_text(check_labels(y, widths=ORDER_NAMES))


def _steps(estimator: Any) -> list[Any]:
    """The estimators that data passes through."""
    estimator = getattr(estimator, "best_estimator_", estimator)
    if isinstance(estimator, Pipeline):
        return [step for _, part in estimator.steps if part not in (None, "passthrough") for step in _steps(part)]
    return [estimator]


def bic_shortfall(selector: Any, X: Any, y: Any = None) -> float:
    """Minus the mean, per observation, of the chosen order's BIC excess over the best within the selector's limits.

    It is at most 0, and suits ``scoring=``, which is why it accepts a ``y``. ``selector`` is an ``ARMAOrderSelector``
    or a pipeline that ends in one. Features in ``X`` need the "bic" block. Do not tune ``max_p`` or ``max_q`` by it:
    with smaller limits there is less to fall short of.

    Examples
    --------
    >>> from skgacf.datasets import load_nile
    >>> bic_shortfall(ARMAOrderSelector("bic"), [load_nile()])
    0.0
    """
    *transformers, last = _steps(selector)
    if not isinstance(last, ARMAOrderSelector):
        raise TypeError(f"bic_shortfall needs an ARMAOrderSelector, alone or last in a pipeline; got {last!r}.")
    grid = checked_rule(last)[1].grid
    series = None  # what a transformer got, in case it fits no models
    for transformer in transformers:
        if isinstance(transformer, GACFTransformer):
            series = X
        X = transformer.transform(X)
    orders = check_labels(last.predict(X))
    source = open_source(X, last.input, grid, last.n_jobs)
    if series is not None and not source.holds(["bic"], grid):
        source = open_source(series, "series", grid, last.n_jobs)
    return score_of(bic_lost(source, orders, grid))

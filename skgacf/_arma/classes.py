"""Orders as the classes of an ordinary classifier: text such as "2,1", in sorted order."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from skgacf._arma.features.base import Grid
from skgacf._labels import as_text, check_labels, is_text


def all_classes(grid: Grid) -> np.ndarray:
    """The label of every order on the grid."""
    return np.sort(as_text(np.array(list(np.ndindex(grid.shape)))))


def are_class_numbers(y: Any) -> bool:
    """Whether ``y`` has one number a series, as scikit-learn's ensembles hand it on."""
    labels = np.asarray(y)
    return labels.dtype.kind in "biuf" and labels.shape[1:] in ((), (1,))


def class_numbers(orders: np.ndarray, grid: Grid) -> np.ndarray:
    """Each order's place among ``all_classes``; -1 for an invalid series."""
    return pd.Index(all_classes(grid)).get_indexer(as_text(orders))


def orders_of_targets(y: Any, grid: Grid, n_series: int) -> np.ndarray | None:
    """The orders that ``y`` names, or None for class numbers that cannot be traced back to orders.

    ``cross_val_predict`` and the ensembles replace each label by its rank among those in ``y``. That tells the order
    only if ``y`` holds every order on the grid.
    """
    shape = np.asarray(y).shape
    if len(shape) == 2 and shape[1] > 1:
        return check_labels(y, n_series=n_series)
    labels = column_or_1d(y, warn=True)
    if is_text(labels):
        return check_labels(labels, n_series=n_series)
    check_classification_targets(labels)
    if len(labels) != n_series:
        raise ValueError(f"y has {len(labels):,} labels but there are {n_series:,} series; give a label a series.")
    classes = all_classes(grid)
    if not np.array_equal(np.unique(labels), np.arange(len(classes))):
        return None
    return check_labels(classes[labels.astype(int)])


def _cells(classes: np.ndarray, grid: Grid) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The positions of the classes that lie on the grid, and their p and q."""
    orders = check_labels(classes)
    columns = np.flatnonzero(((orders >= 0) & (orders < grid.shape)).all(axis=1))
    return columns, orders[columns, 0], orders[columns, 1]


def confined(prior: np.ndarray, classes: np.ndarray, grid: Grid) -> np.ndarray:
    """The prior, given that the order is one of the classes."""
    _, p, q = _cells(classes, grid)
    weights = np.zeros(grid.shape)
    weights[p, q] = prior[p, q]
    if not weights.any():
        raise ValueError("No label in y is an order that max_p, max_q and prior allow.")
    return weights / weights.sum()


def by_class(probabilities: np.ndarray, classes: np.ndarray, grid: Grid) -> np.ndarray:
    """``[series, class]`` from ``[series, p, q]``."""
    columns, p, q = _cells(classes, grid)
    table = np.zeros((len(probabilities), len(classes)))
    table[:, columns] = probabilities[:, p, q]
    # A constant or too-short series has all its probability at (0, 0), which need not be a class.
    table[~table.any(axis=1)] = 1 / len(classes)
    return table

"""True and chosen orders as users give them: rows of numbers, a frame, or text such as "2,1"."""

import re
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.containers import as_pandas

ORDER_NAMES = {2: ("p", "q"), 6: ("p", "d", "q", "P", "D", "Q")}  # the columns of labels, by their count
_LABEL = re.compile(r"(-1|0|[1-9][0-9]*)(,(-1|0|[1-9][0-9]*))+")  # one spelling, since scorers compare the text


def as_text(orders: np.ndarray) -> np.ndarray:
    """One label a row of checked orders."""
    numbers = np.zeros(len(orders), np.int64)  # the same for equal rows
    for column in orders.T:
        codes, distinct = pd.factorize(column)
        numbers = pd.factorize(numbers * len(distinct) + codes)[0]
    first_rows = np.unique(numbers, return_index=True)[1]
    labels = [",".join(map(str, row)) for row in orders[first_rows].tolist()]
    return np.array(labels)[numbers]


def is_text(labels: np.ndarray) -> bool:
    """Whether these are 1-D labels, of which some are text."""
    return labels.ndim == 1 and labels.dtype.kind in "OUT" and any(isinstance(label, str) for label in labels)


def _from_text(labels: np.ndarray, name: str) -> np.ndarray:
    codes, distinct = pd.factorize(labels.astype(object), use_na_sentinel=False)
    for label in distinct:
        if not isinstance(label, str) or not _LABEL.fullmatch(label):
            raise ValueError(f'{name} holds the label {label!r}, which is no order; write (2, 1) as "2,1".')
    rows = [[int(order) for order in label.split(",")] for label in distinct]
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"The labels of {name} do not all have the same number of orders.")
    return np.array(rows)[codes]


def _by_name(frame: pd.DataFrame, name: str, widths: Collection[int]) -> pd.DataFrame:
    """The columns named after the orders. Under other names they count by position, unless a name says otherwise."""
    for width in sorted(widths, reverse=True):
        if set(ORDER_NAMES[width]) <= set(frame.columns):
            return frame[list(ORDER_NAMES[width])]
    expected = ORDER_NAMES.get(frame.shape[1], ())
    for column, order in zip(frame.columns, expected, strict=False):
        if column in ORDER_NAMES[6] and column.lower() != order.lower():
            raise ValueError(
                f"{name} has the column {column!r} where {order!r} belongs; name its columns {', '.join(expected)}."
            )
    return frame


def check_labels(y: Any, name: str = "y", n_series: int | None = None, widths: Collection[int] = (2,)) -> np.ndarray:
    """An integer array with a row of orders a series; ``widths`` are the keys of ``ORDER_NAMES`` that may be used."""
    y = as_pandas(y)
    labels = np.asarray(_by_name(y, name, widths) if isinstance(y, pd.DataFrame) else y)
    if labels.shape[1:] == (1,) and is_text(labels[:, 0]):
        labels = labels[:, 0]
    if is_text(labels):
        labels = _from_text(labels, name)
    if labels.ndim != 2 or labels.shape[1] not in widths or not len(labels):
        forms = ", or ".join(
            f"(n_series, {width}), a row ({', '.join(ORDER_NAMES[width])}) a series" for width in widths
        )
        raise ValueError(f"{name} must have shape {forms}, or hold such rows as text; got shape {labels.shape}.")
    if labels.dtype == object and all(isinstance(item, Real) for item in labels.flat):
        labels = labels.astype(float)
    if labels.dtype.kind not in "iuf" or not (np.isfinite(labels) & (labels == np.round(labels))).all():
        raise ValueError(f"{name} must hold whole numbers, the orders ({', '.join(ORDER_NAMES[labels.shape[1]])}).")
    if n_series is not None and len(labels) != n_series:
        raise ValueError(f"{name} has {len(labels):,} rows but there are {n_series:,} series; give a row a series.")
    return labels.astype(np.int64)


def check_label_pair(y_true: Any, y_pred: Any) -> tuple[np.ndarray, np.ndarray]:
    """True and chosen orders of one shape, in either width. Of a table of results, the truth's orders are read."""
    truth = check_labels(y_true, "y_true", None, ORDER_NAMES)
    y_pred = as_pandas(y_pred)
    if isinstance(y_pred, pd.DataFrame):
        y_pred = _by_name(y_pred, "y_pred", [truth.shape[1]])
    chosen = check_labels(y_pred, "y_pred", len(truth), ORDER_NAMES)
    if truth.shape != chosen.shape:
        raise ValueError(
            f"y_true has {truth.shape[1]} columns but y_pred has {chosen.shape[1]}; give both as (p, q), "
            "or both as (p, d, q, P, D, Q)."
        )
    return truth, chosen


def check_weights(sample_weight: Any, n_series: int) -> np.ndarray | None:
    """One weight a series, or None for equal ones."""
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, dtype=float)
    if weights.ndim == 0:
        weights = np.full(n_series, weights)
    if weights.shape != (n_series,):
        raise ValueError(f"sample_weight must have one number for each of {n_series:,} series; got {weights.shape}.")
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError("sample_weight must hold finite numbers, and none that is negative.")
    if not weights.any():
        raise ValueError("Every sample_weight is zero; at least one series must count.")
    return weights

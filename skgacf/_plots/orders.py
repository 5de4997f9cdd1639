"""Orders: the probabilities of one series, and the counts and confusions of a panel."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skgacf._arma.tables.correlations import order_table
from skgacf._labels import ORDER_NAMES, as_text, check_label_pair, check_labels
from skgacf._plots.style import BLUE, Display
from skgacf._plots.table import TableDisplay

_MOST_MODELS = 15  # along an axis; SARIMA models come in thousands of kinds


def _kinds(orders: np.ndarray, most: int) -> tuple[list[str], np.ndarray]:
    """The labels of the ``most`` common rows, then "other" if there are more, and each row's place among them."""
    kinds, codes, counts = np.unique(orders, axis=0, return_inverse=True, return_counts=True)
    kept = np.sort(np.argsort(-counts, kind="stable")[:most])
    places = np.full(len(kinds), len(kept))
    places[kept] = np.arange(len(kept))
    labels = as_text(kinds[kept]).tolist()
    if len(kept) < len(kinds):
        labels.append("other")
    return labels, places[codes.ravel()]


def _count(rows: pd.Index, columns: pd.Index, places: tuple[np.ndarray, ...]) -> pd.DataFrame:
    counts = np.zeros((len(rows), len(columns)), int)
    np.add.at(counts, places, 1)
    return pd.DataFrame(counts, rows, columns)


class OrderProbabilityDisplay(Display):
    """The most probable orders of one series.

    Parameters
    ----------
    probabilities : array of shape (max_p + 1, max_q + 1)
        One series' part of ``predict_order_proba``.
    """

    def __init__(self, probabilities: ArrayLike) -> None:
        self.probabilities = probabilities

    @classmethod
    def from_estimator(cls, selector: Any, x: ArrayLike, *, ax: Any = None) -> Self:
        """Plot what a selector with probabilities makes of the series ``x``."""
        return cls(selector.predict_order_proba([x])[0]).plot(ax, title=getattr(x, "name", None))

    def plot(self, ax: Any = None, *, title: object = None, top: int = 6) -> Self:
        """Draw the ``top`` orders on ``ax``, or on a new figure."""
        table = np.asarray(self.probabilities, float)
        if table.ndim != 2 or not np.isfinite(table).all():
            raise ValueError("probabilities must be the finite (max_p + 1, max_q + 1) table of one valid series.")
        ax = self._start(ax, title, "probability", "(p, q)")
        best = order_table(table).stack().nlargest(top)[::-1]
        bars = ax.barh([f"({p}, {q})" for p, q in best.index], best.to_numpy(), color=BLUE)
        ax.bar_label(bars, fmt="%.2f", padding=3, fontsize="small")
        ax.set_xlim(0, 1.12)
        return self


class OrderCountDisplay(TableDisplay):
    """How many series of a panel got each order; ``table`` holds the counts."""

    @classmethod
    def from_predictions(cls, orders: Any, *, ax: Any = None) -> Self:
        """``orders`` is the output of ``predict`` or of ``identify``. The title counts any invalid series.

        With six orders a series, the rows are the 15 most common (p, d, q) and the columns the (P, D, Q).
        """
        orders = check_labels(orders, "orders", None, ORDER_NAMES)
        valid = orders[(orders >= 0).all(axis=1)]
        if orders.shape[1] == 2:
            n_p, n_q = valid.max(axis=0, initial=0) + 1
            table = _count(pd.RangeIndex(n_p, name="p"), pd.RangeIndex(n_q, name="q"), tuple(valid.T))
        else:
            regular, rows = _kinds(valid[:, :3], _MOST_MODELS)
            seasonal, columns = _kinds(valid[:, 3:], _MOST_MODELS)
            # Without a valid series, the table still gets a cell.
            row_labels = pd.Index(regular or ["0,0,0"], name="p,d,q")
            column_labels = pd.Index(seasonal or ["0,0,0"], name="P,D,Q")
            table = _count(row_labels, column_labels, (rows, columns))
        invalid = f" and {len(orders) - len(valid):,} invalid" if len(valid) < len(orders) else ""
        display = cls(table).plot(ax, title=f"{len(valid):,} series{invalid}", values_format=".0f")
        display.ax_.tick_params(axis="x", labelrotation=90 if orders.shape[1] == 6 else 0)
        return display


class OrderConfusionDisplay(TableDisplay):
    """True orders against chosen ones; ``table`` holds the counts."""

    @classmethod
    def from_predictions(cls, y_true: ArrayLike, y_pred: Any, *, ax: Any = None) -> Self:
        """Both have shape (n_series, 2) or (n_series, 6); ``y_pred`` may be the output of ``identify``.

        Of SARIMA models the 15 most common are shown, and the rest as "other".
        """
        truth, chosen = check_label_pair(y_true, y_pred)
        is_sarima = truth.shape[1] == 6
        both = np.vstack([truth, chosen])
        labels, places = _kinds(both, _MOST_MODELS if is_sarima else len(both))
        rows, columns = np.split(places, 2)
        names = ",".join(ORDER_NAMES[truth.shape[1]])
        row_labels = pd.Index(labels, name=f"true {names}")
        column_labels = pd.Index(labels, name=f"chosen {names}")
        table = _count(row_labels, column_labels, (rows, columns))
        title = f"{(truth == chosen).all(axis=1).mean():.1%} exactly right"
        display = cls(table).plot(ax, title=title, values_format=".0f")
        display.ax_.tick_params(axis="x", labelrotation=90 if is_sarima or len(labels) > 12 else 0)
        return display

    @classmethod
    def from_estimator(cls, selector: Any, X: Any, y: ArrayLike, *, ax: Any = None) -> Self:
        """Predict ``X`` and plot."""
        return cls.from_predictions(y, selector.predict(X), ax=ax)

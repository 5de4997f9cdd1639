"""Orders: the probabilities of one series, and the counts and confusions of a panel."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skgacf._input.parameters import check_labels
from skgacf._plots.style import BLUE, Display
from skgacf._plots.table import TableDisplay
from skgacf._tables.correlations import order_table


def _orders(orders: Any, name: str, n_series: int | None = None) -> np.ndarray:
    if isinstance(orders, pd.DataFrame) and {"p", "q"} <= set(orders.columns):
        orders = orders[["p", "q"]]
    return check_labels(orders, name, n_series)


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
        """``orders`` is the output of ``predict`` or of ``identify``. The title counts any invalid series."""
        orders = _orders(orders, "orders")
        valid = orders[(orders >= 0).all(axis=1)]
        counts = np.zeros(valid.max(axis=0, initial=0) + 1)
        np.add.at(counts, tuple(valid.T), 1)
        invalid = f" and {len(orders) - len(valid):,} invalid" if len(valid) < len(orders) else ""
        return cls(order_table(counts).astype(int)).plot(
            ax, title=f"{len(valid):,} series{invalid}", values_format=".0f"
        )


class OrderConfusionDisplay(TableDisplay):
    """True orders against chosen ones; ``table`` holds the counts."""

    @classmethod
    def from_predictions(cls, y_true: ArrayLike, y_pred: Any, *, ax: Any = None) -> Self:
        """Both have shape (n_series, 2); ``y_pred`` may be the output of ``identify``."""
        truth = _orders(y_true, "y_true")
        both = np.vstack([truth, _orders(y_pred, "y_pred", len(truth))])
        orders, codes = np.unique(both, axis=0, return_inverse=True)
        counts = np.zeros((len(orders), len(orders)), int)
        np.add.at(counts, tuple(codes.reshape(2, -1)), 1)
        labels = [f"{p},{q}" for p, q in orders]
        table = pd.DataFrame(counts, pd.Index(labels, name="true p,q"), pd.Index(labels, name="chosen p,q"))
        display = cls(table).plot(ax, title=f"{np.trace(counts) / len(truth):.1%} exactly right", values_format=".0f")
        display.ax_.tick_params(axis="x", labelrotation=90 * (len(labels) > 12))
        return display

    @classmethod
    def from_estimator(cls, selector: Any, X: Any, y: ArrayLike, *, ax: Any = None) -> Self:
        """Predict ``X`` and plot."""
        return cls.from_predictions(y, selector.predict(X), ax=ax)

"""A user's own classifier, fitted on features."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import clone

from skgacf._arma.features.base import Grid
from skgacf._arma.rules.base import Choice, Settings, most_probable, settle
from skgacf._kernels.prepare.standardize import OK


class TrainedClassifier(NamedTuple):
    """The classifier's class k is the order ``orders[k]``, whose series had the total weight ``counts[k]``."""

    classifier: Any
    columns: list
    orders: np.ndarray
    counts: np.ndarray

    @classmethod
    def fit(
        cls,
        classifier: Any,
        features: pd.DataFrame,
        status: np.ndarray,
        y: np.ndarray,
        weights: np.ndarray | None,
        grid: Grid,
    ) -> "TrainedClassifier":
        """Fit a clone on the series that can be tested and have a weight."""
        usable = status == OK
        if weights is not None:
            usable &= weights > 0
        if not usable.any():
            raise ValueError("No series is left to train on: all are constant, too short or invalid, or weigh 0.")
        y = y[usable]
        outside = (y < 0).any(axis=1) | (y > grid[:2]).any(axis=1)
        if outside.any():
            raise ValueError(
                f"y holds the order {tuple(y[outside][0].tolist())}, outside 0..{grid.max_p} by 0..{grid.max_q}; "
                "raise max_p and max_q, or drop such series."
            )
        orders, labels = np.unique(y, axis=0, return_inverse=True)
        labels = labels.ravel()
        weighting = {} if weights is None else {"sample_weight": weights[usable]}
        counts = np.bincount(labels, weighting.get("sample_weight"))
        fitted = clone(classifier).fit(features if usable.all() else features[usable], labels, **weighting)
        return cls(fitted, list(features.columns), orders, counts)

    def decide(self, features: pd.DataFrame, status: np.ndarray, settings: Settings) -> Choice:
        """The choice; a ``prior`` takes the place of the orders' shares in training."""
        lacking = [name for name in self.columns if name not in features.columns]
        if lacking:
            raise ValueError(
                f"The classifier was fitted on the feature {lacking[0]!r}, which X does not give; "
                "pass X through the same GACFTransformer as at fit."
            )
        if (self.orders > settings.grid[:2]).any():
            raise ValueError("max_p or max_q was lowered after the classifier was fitted; fit it again.")
        features = features[self.columns]
        prior = settings.prior
        if not hasattr(self.classifier, "predict_proba"):
            if prior is not None:
                raise ValueError("prior needs a classifier that has predict_proba.")
            classes = np.ravel(self.classifier.predict(features)).astype(int)
            return settle(Choice(self.orders[classes]), status)
        seen = self.classifier.predict_proba(features)[:, : len(self.orders)].astype(float)
        if prior is not None:
            weights = prior[tuple(self.orders.T)]
            if not weights.any():
                raise ValueError("prior gives no weight to any order that the classifier was trained on.")
            seen = (seen + 1e-12) * weights / self.counts
        probabilities = np.zeros((len(features), *settings.grid.shape))
        probabilities[:, self.orders[:, 0], self.orders[:, 1]] = seen / seen.sum(axis=1, keepdims=True)
        return settle(most_probable(probabilities), status)

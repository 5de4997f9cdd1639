"""What the estimators have in common."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import Tags


class PanelEstimator(BaseEstimator):
    """An estimator of series, which may have gaps and need not be as long at predict as at fit."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.three_d_array = True
        tags.requires_fit = False
        return tags

    def _forget(self, *names: str) -> None:
        """Drop what an earlier fit left."""
        for name in names:
            if hasattr(self, name):
                delattr(self, name)

    def _record_input(self, X: Any, lengths: np.ndarray) -> None:
        """Note the width and column names of rectangular input, which scikit-learn's tools look for."""
        self._forget("n_features_in_", "feature_names_in_")
        columns = list(getattr(X, "columns", []))
        if columns:
            self.n_features_in_ = len(columns)
        elif lengths.min() == lengths.max():
            self.n_features_in_ = int(lengths[0])
        if columns and all(isinstance(name, str) for name in columns):
            self.feature_names_in_ = np.array(columns, dtype=object)

    def _check_input_features(self, input_features: Any) -> None:
        if input_features is None:
            return
        if not np.array_equal(getattr(self, "feature_names_in_", input_features), input_features):
            raise ValueError("input_features is not equal to feature_names_in_")
        if len(input_features) != getattr(self, "n_features_in_", len(input_features)):
            raise ValueError(f"input_features should have length equal to n_features_in_ ({self.n_features_in_}).")

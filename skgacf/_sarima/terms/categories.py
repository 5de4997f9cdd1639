"""Categorical and text regressors. A panel holds their codes, and the regression has a dummy for each later level."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.future import future_regressors
from skgacf._data.numbers import real_vector
from skgacf._data.panel import Panel

_MOST_LEVELS = 100

Levels = Sequence[tuple]  # by regressor; empty for one of numbers


def _check_levels(name: Hashable, levels: tuple) -> None:
    is_text = all(isinstance(level, str) for level in levels)
    numbers = pd.to_numeric(pd.Series(levels, dtype=object), errors="coerce") if is_text else pd.Series(dtype=float)
    if len(levels) > _MOST_LEVELS or (numbers.dropna() % 1 != 0).any():
        raise ValueError(
            f"Regressor {name!r} has {len(levels):,} levels, such as {levels[0]!r}, and each would get a dummy. "
            f"If they are numbers, convert them with pd.to_numeric; or else merge them into at most {_MOST_LEVELS}."
        )


def _codes_with_dummies(levels: tuple) -> range:
    """The first level is the baseline. A lone one keeps a column, which is dropped like any constant."""
    return range(min(len(levels) - 1, 1), len(levels))


def dummy_names(names: Sequence[Hashable], levels: Levels) -> tuple:
    """Such as "promotion=flyer". A regressor of numbers keeps its name."""
    columns: list[Hashable] = []
    for name, its_levels in zip(names, levels, strict=True):
        if its_levels:
            _check_levels(name, its_levels)
            columns += [f"{name}={its_levels[code]}" for code in _codes_with_dummies(its_levels)]
        else:
            columns.append(name)
    return tuple(columns)


def dummies(table: np.ndarray, levels: Levels) -> np.ndarray:
    """``table[..., regressor]`` with dummies in place of codes. They are NaN where the code is."""
    if not any(levels):
        return table
    parts = []
    for k, its_levels in enumerate(levels):
        column = table[..., k : k + 1]
        if its_levels:
            column = np.where(np.isnan(column), np.nan, column == np.array(_codes_with_dummies(its_levels)))
        parts.append(column)
    return np.concatenate(parts, axis=-1)


def with_dummies(panel: Panel) -> Panel:
    """The panel as the regression sees it."""
    read = panel.read_regressors
    if read is None or not any(panel.levels) or panel.dummy_names:
        return panel
    return replace(
        panel,
        dummy_names=dummy_names(panel.columns.regressors, panel.levels),
        read_regressors=lambda start, stop: dummies(read(start, stop), panel.levels),
    )


class Coder:
    """Reads later values of regressors by the levels of the past. A new level gets a code beyond those."""

    def __init__(self, names: Sequence[Hashable], levels: Levels) -> None:
        self._names = list(names)
        self._n_known = [len(its_levels) for its_levels in levels]
        self._levels = [pd.Index(its_levels, dtype=object, tupleize_cols=False) for its_levels in levels]

    def read(self, k: int, cells: Any, label: str) -> np.ndarray:
        """The numbers or codes of the k-th regressor, which errors call ``label``."""
        if not self._n_known[k]:
            return real_vector(cells, label)
        given = pd.Index(np.asarray(cells, object), dtype=object, tupleize_cols=False)
        self._levels[k] = self._levels[k].append(given.dropna()).unique()
        return np.where(given.isna(), np.nan, self._levels[k].get_indexer(given))

    def refuse_new_levels(self, table: np.ndarray, source: str) -> None:
        """Among the codes in ``table[..., regressor]``, which came from the argument ``source``."""
        for k, n_known in enumerate(self._n_known):
            new = table[..., k][table[..., k] >= n_known]
            if n_known and len(new):
                raise ValueError(
                    f"In {source}, regressor {self._names[k]!r} has the level {self._levels[k][int(new[0])]!r}, which "
                    f"its past lacks, so its effect is unknown. The past has {self._levels[k][:n_known].tolist()}."
                )


def coming_regressors(panel: Panel, future: Any, horizon: int) -> np.ndarray:
    """``[series, step, regressor]``: numbers, or codes as in the panel."""
    names = panel.columns.regressors
    coder = Coder(names, panel.levels or [()] * len(names))
    table = future_regressors(panel, future, horizon, coder.read)
    coder.refuse_new_levels(table, "future")
    return table

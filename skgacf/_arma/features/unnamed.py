"""Know features that lost their names on the way, which would otherwise pass for series."""

from functools import lru_cache

import numpy as np

from skgacf._arma.features.base import Grid
from skgacf._arma.features.features import DEFAULT_BLOCKS, feature_names
from skgacf._arma.features.series import BLOCKS
from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._kernels.prepare.standardize import INVALID, MIN_LENGTH, OK

_ROWS, _FEWEST_ROWS = 24, 4
_NARROWEST, _WIDEST = 6, 50_000
_KEEP_NAMES = 'Keep their names with set_output(transform="pandas") on the pipeline'
_IF_SERIES = 'If X does hold series, set input="series".'


@lru_cache(maxsize=16)
def _usual_widths(grid: Grid) -> list[int]:
    choices = [DEFAULT_BLOCKS, tuple(BLOCKS), *(tuple(dict.fromkeys([*DEFAULT_BLOCKS, name])) for name in BLOCKS)]
    return [len(feature_names(blocks, cells, True)) for blocks in choices for cells in (grid, Grid.checked(5, 5))]


def _are_log_counts(values: np.ndarray, tolerance: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.abs(np.log(np.rint(np.exp(values))) - values) <= tolerance * values


def refuse_unnamed_features(panel: Panel, grid: Grid) -> None:
    """The features end in the log of each length and a status that is mostly the same.

    As the transformer made them these are unmistakable, and an error. Once rescaled they are a suspicion.
    """
    lengths = np.diff(panel.offsets[: _ROWS + 1])
    if not _NARROWEST <= lengths.min() == lengths.max() <= _WIDEST:
        return
    chunk = panel.chunk(0, len(lengths))
    X = chunk.values.reshape(len(lengths), -1)
    repeats = (X[1:] == X[:-1]).mean(axis=0) if len(X) >= _FEWEST_ROWS else (X == OK).any(axis=0)
    ends = np.flatnonzero(repeats[_NARROWEST - 1 :] >= 0.5) + _NARROWEST
    if not len(ends):
        return
    tolerance, sizes, codes = 4 * chunk.resolution.max(), X[:, ends - 2], X[:, ends - 1]
    fit = np.isin(codes, range(INVALID + 1)) & ((codes != OK) | ((sizes >= np.log(MIN_LENGTH)) & (sizes < 20)))
    exact = (fit & ((codes != OK) | _are_log_counts(sizes, tolerance))).all(axis=0) & (codes == OK).any(axis=0)
    if len(X) < _FEWEST_ROWS:
        exact &= np.isin(ends, _usual_widths(grid))
    # Series of counts, or of their logs, are full of such pairs.
    if exact.any() and (X < 0).any() and _are_log_counts(X[X > 0], tolerance).mean() < 0.5:
        raise ValueError(
            "X looks like the features of a GACFTransformer that lost their names, as in a FeatureUnion or "
            f"ColumnTransformer. {_KEEP_NAMES}. {_IF_SERIES}"
        )
    if len(X) < _FEWEST_ROWS or np.median(repeats) > 0.4 or np.isnan(X).any():
        return
    # Series of one length leave both columns constant.
    if np.isin(ends, _usual_widths(grid)).any() or (repeats[-3] < 0.5 and not X[:, -2:].round(9).any() and X.min() < 0):
        warn(
            "X looks like rescaled features of a GACFTransformer, but without their names they are read as series, "
            f"and the orders would mean nothing. {_KEEP_NAMES}, and put a scaler inside the classifier. {_IF_SERIES}",
            UserWarning,
        )

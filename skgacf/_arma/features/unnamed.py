"""Know features that lost their names on the way, which would otherwise pass for series."""

from functools import lru_cache

import numpy as np

from skgacf._arma.features.base import Grid
from skgacf._arma.features.features import DEFAULT_BLOCKS, feature_names
from skgacf._arma.features.series import BLOCKS
from skgacf._data.panel import Panel
from skgacf._data.status import warn
from skgacf._kernels.prepare.standardize import INVALID, MIN_LENGTH, OK

_ROWS = 24  # only the first rows are examined
_FEWEST_ROWS = 4  # that show which columns repeat
_NARROWEST = 6
_WIDEST = 50_000
_LARGEST_LOG_LENGTH = 20
_KEEP_NAMES = 'Keep their names with set_output(transform="pandas") on the pipeline'
_IF_SERIES = 'If X does hold series, set input="series".'


@lru_cache(maxsize=16)
def _usual_widths(grid: Grid) -> list[int]:
    choices = [DEFAULT_BLOCKS, tuple(BLOCKS), *(tuple(dict.fromkeys([*DEFAULT_BLOCKS, name])) for name in BLOCKS)]
    return [len(feature_names(blocks, cells, True)) for blocks in choices for cells in (grid, Grid.checked(5, 5))]


def _are_log_counts(values: np.ndarray, tolerance: float) -> np.ndarray:
    with np.errstate(all="ignore"):
        return np.abs(np.log(np.rint(np.exp(values))) - values) <= tolerance * values


def _repeats(X: np.ndarray) -> np.ndarray:
    """For each column, how often a row has the value of the row before. In very few rows, an ok status counts."""
    if len(X) < _FEWEST_ROWS:
        return (X == OK).any(axis=0)
    return (X[1:] == X[:-1]).mean(axis=0)


def _look_unaltered(X: np.ndarray, ends: np.ndarray, tolerance: float, grid: Grid) -> bool:
    """Whether the two columns before one of the ``ends`` are exactly a log length and a status."""
    log_lengths = X[:, ends - 2]  # [row, end]
    codes = X[:, ends - 1]
    is_status = np.isin(codes, range(INVALID + 1))
    is_ok = codes == OK
    in_range = (log_lengths >= np.log(MIN_LENGTH)) & (log_lengths < _LARGEST_LOG_LENGTH)
    is_log_length = in_range & _are_log_counts(log_lengths, tolerance)
    row_matches = is_status & (~is_ok | is_log_length)
    end_matches = row_matches.all(axis=0) & is_ok.any(axis=0)
    if len(X) < _FEWEST_ROWS:
        end_matches &= np.isin(ends, _usual_widths(grid))
    if not end_matches.any():
        return False
    # Series of counts, or of their logs, are full of such pairs.
    return bool((X < 0).any() and _are_log_counts(X[X > 0], tolerance).mean() < 0.5)


def _look_rescaled(X: np.ndarray, ends: np.ndarray, repeats: np.ndarray, grid: Grid) -> bool:
    """Whether the columns vary, except where the transformer's last ones would be."""
    if len(X) < _FEWEST_ROWS or np.median(repeats) > 0.4 or np.isnan(X).any():
        return False
    if np.isin(ends, _usual_widths(grid)).any():
        return True
    # Series of one length leave both columns constant, and centring makes them 0.
    ends_in_two_zero_columns = repeats[-3] < 0.5 and not X[:, -2:].round(9).any()
    return bool(ends_in_two_zero_columns and X.min() < 0)


def refuse_unnamed_features(panel: Panel, grid: Grid) -> None:
    """The features end in the log of each length and a status that is mostly the same.

    As the transformer made them these are unmistakable, and an error. Once rescaled they are a suspicion.
    """
    lengths = np.diff(panel.offsets[: _ROWS + 1])
    if lengths.min() != lengths.max() or not _NARROWEST <= lengths[0] <= _WIDEST:
        return
    chunk = panel.chunk(0, len(lengths))
    X = chunk.values.reshape(len(lengths), -1)
    repeats = _repeats(X)
    # Other columns may follow the features, so they could end after any column that mostly repeats.
    ends = np.flatnonzero(repeats[_NARROWEST - 1 :] >= 0.5) + _NARROWEST
    if not len(ends):
        return
    if _look_unaltered(X, ends, 4 * chunk.resolution.max(), grid):
        raise ValueError(
            "X looks like the features of a GACFTransformer that lost their names, as in a FeatureUnion or "
            f"ColumnTransformer. {_KEEP_NAMES}. {_IF_SERIES}"
        )
    if _look_rescaled(X, ends, repeats, grid):
        warn(
            "X looks like rescaled features of a GACFTransformer, but without their names they are read as series, "
            f"and the orders would mean nothing. {_KEEP_NAMES}, and put a scaler inside the classifier. {_IF_SERIES}",
            UserWarning,
        )

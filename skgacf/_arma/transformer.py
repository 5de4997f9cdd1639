"""Series in, features out."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from skgacf._arma.features.base import Grid
from skgacf._arma.features.features import DEFAULT_BLOCKS, feature_names, seasonal_blocks
from skgacf._arma.features.series import BLOCKS, SEASONAL_BLOCKS
from skgacf._arma.features.sources import SeriesSource
from skgacf._data.arrays import as_panel
from skgacf._data.channels import Channels, channels_of
from skgacf._data.parameters import MAX_ORDER, check_choice, check_flag, check_integer, check_jobs
from skgacf._data.status import ON_ERROR, report_untestable
from skgacf._estimator import PanelEstimator


def _channel_names(channels: Channels) -> list[Hashable]:
    """A lone channel goes without."""
    names = [name for name, _ in channels]
    if len(set(map(str, names))) < len(names):
        raise ValueError(f"The channels of X must have different names; got {names}.")
    return names if len(names) > 1 else []


def _of_each_channel(names: pd.Index, channels: list[Hashable]) -> pd.Index:
    """The prefix is that of a ColumnTransformer."""
    return pd.Index([f"{channel}__{name}" for channel in channels for name in names]) if channels else names


class GACFTransformer(TransformerMixin, PanelEstimator):
    """Turn each series into generalized-ACF and S-array features. It learns nothing at ``fit``.

    A series with several channels gets the features of each, in columns such as ``sales__gacf_p1_q2``.

    Parameters
    ----------
    max_p, max_q : int
        The largest orders that the tables cover.
    features : sequence of str
        The blocks of columns: any of "gacf", "corner", "s_array", "gpac", "bic", "esacf", "scan" and
        "minic". The columns ``log_n_obs`` and ``status_code`` always follow them.
    depth : int
        The "corner" block holds the test statistics of every depth up to this one.
    compress : bool
        Tame the Cauchy-like tails of the S array and the GPAC with arcsinh.
    season_length : int, optional
        With it, those of "gacf", "corner", "s_array" and "gpac" that ``features`` lists are also made from the
        autocorrelations at its multiples, in columns such as ``seasonal_gacf_P1_Q0``. An autocorrelation
        beyond the length of a series counts as 0.
    max_P, max_Q : int
        The largest orders that the seasonal tables cover.
    on_error : {"warn", "raise"}
        Constant, too-short and invalid series get zeros and one warning a call, or raise.
    n_jobs : int, optional
        Threads; -1 is one a core.

    Examples
    --------
    >>> from skgacf.datasets import load_nile, load_sunspots
    >>> features = GACFTransformer(1, 1, features=["gacf"]).fit_transform([load_nile(), load_sunspots()])
    >>> features.iloc[:, :4].round(2)
       gacf_p0_q0  gacf_p0_q1  gacf_p1_q0  gacf_p1_q1
    0        0.50        0.38        0.18        0.04
    1        0.82        0.45       -0.68       -0.52
    """

    # Pickles from before these parameters existed lack them.
    season_length: int | None = None
    max_P: int = 2
    max_Q: int = 2
    _channels: list[Hashable] | None = None  # their names at ``fit``

    def __init__(
        self,
        max_p: int = 5,
        max_q: int = 5,
        *,
        features: Sequence[str] = DEFAULT_BLOCKS,
        depth: int = 3,
        compress: bool = True,
        season_length: int | None = None,
        max_P: int = 2,
        max_Q: int = 2,
        on_error: str = "warn",
        n_jobs: int | None = None,
    ) -> None:
        self.max_p = max_p
        self.max_q = max_q
        self.features = features
        self.depth = depth
        self.compress = compress
        self.season_length = season_length
        self.max_P = max_P
        self.max_Q = max_Q
        self.on_error = on_error
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = []  # the output is a frame
        return tags

    def _layout(self) -> tuple[tuple[str, ...], Grid, bool, Grid | None]:
        check_choice("on_error", self.on_error, ON_ERROR)
        check_jobs(self.n_jobs)
        names = [self.features] if isinstance(self.features, str) else self.features
        if not isinstance(names, Sequence | np.ndarray) or len(names) == 0:
            raise ValueError(f"features must list at least one of {tuple(BLOCKS)}; got {self.features!r}.")
        blocks = tuple(dict.fromkeys(check_choice("Each of features", name, BLOCKS) for name in names))
        max_P = check_integer("max_P", self.max_P, 0, MAX_ORDER)
        max_Q = check_integer("max_Q", self.max_Q, 0, MAX_ORDER)
        seasonal = Grid.checked(max_P, max_Q, self.depth, self.season_length)
        if seasonal.season > 1 and not seasonal_blocks(blocks):
            raise ValueError(f"season_length needs features to list one of {SEASONAL_BLOCKS}; got {self.features!r}.")
        grid = Grid.checked(self.max_p, self.max_q, self.depth)
        compress = check_flag("compress", self.compress)
        return blocks, grid, compress, seasonal if seasonal.season > 1 else None

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and the shape of ``X``."""
        self._layout()
        channels = channels_of(X)
        lengths = [np.diff(as_panel(series).offsets) for _, series in channels]
        self._record_input(X, np.concatenate(lengths))
        self._channels = _channel_names(channels)
        return self

    def transform(self, X: Any) -> pd.DataFrame:
        """The features, finite and within float32's range, of ``X``: one series a row, of any lengths.

        Returns
        -------
        DataFrame of shape (n_series, n_features)
            With the index of ``X``, if it has one.
        """
        blocks, grid, compress, seasonal = self._layout()
        channels = channels_of(X)
        names = _channel_names(channels)
        if self._channels is not None and names != self._channels:
            before, now = (f"the channels {listed}" if listed else "one channel" for listed in (self._channels, names))
            raise ValueError(f"X had {before} at fit, but has {now} now.")
        parts = []
        for name, series in channels:
            features, status = SeriesSource(series, self.n_jobs).features(grid, blocks, compress, seasonal)
            where = f" in the channel {name!r}" if names else ""
            report_untestable(status, features.index, self.on_error, f"Their features are 0{where}.")
            parts.append(features)
        if not names:
            return parts[0]
        return pd.DataFrame(np.hstack(parts), parts[0].index, _of_each_channel(parts[0].columns, names), copy=False)

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of the columns."""
        self._check_input_features(input_features)
        names = _of_each_channel(feature_names(*self._layout()), self._channels or [])
        return names.to_numpy(dtype=object, copy=True)

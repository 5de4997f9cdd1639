"""Series in, differenced series out."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import TransformerMixin

from skgacf._arma.features.stationarity import EFFORT, Differencing, Steps
from skgacf._data.arrays import as_panel, is_nested
from skgacf._data.channels import only_channel
from skgacf._data.long import series_of_arrays
from skgacf._data.panel import Chunk
from skgacf._data.parameters import check_jobs
from skgacf._estimator import PanelEstimator
from skgacf._kernels.prepare.differencing import difference
from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._run.chunks import map_chunks


def _difference_chunk(chunk: Chunk, status: np.ndarray, steps: Steps, season: int) -> list[np.ndarray]:
    """The differenced series in their own units."""
    values = chunk.values.copy()
    starts = chunk.offsets[:-1].copy()
    lengths = np.diff(chunk.offsets)
    difference(values, starts, lengths, np.flatnonzero(steps.D), season, np.ones(len(starts)))
    for k, phi in enumerate(steps.phi):
        difference(values, starts, lengths, np.flatnonzero(steps.d > k), 1, phi)
    series = [values[start : start + length] for start, length in zip(starts.tolist(), lengths.tolist(), strict=True)]
    for row in np.flatnonzero((status == CONSTANT) & (steps.d + steps.D > 0)):
        # What varies here is rounding error, which the next step could no longer tell from a signal.
        observed = ~np.isnan(series[row])
        series[row][observed] = series[row][observed][:1]
    return series


class Differencer(TransformerMixin, PanelEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Difference each series until it looks stationary. It learns nothing at ``fit``.

    Parameters
    ----------
    d : "auto" or int
        "auto" differences a series while the KPSS test rejects level stationarity at 5%, unless the augmented
        Dickey-Fuller statistic is below -3.5, which rejects a unit root at about 1%.
    max_d : int
        The most that "auto" may take.
    season_length : int, optional
        With it, a series first gets one seasonal difference if its seasonal strength by STL exceeds 0.64, as in
        R's ``forecast::nsdiffs``. That takes more than two seasons of values.
    D : "auto", 0 or 1
        Overrides that choice.
    prefilter : bool
        Use Woodward and Gray's 1 - phi B, with phi estimated for each series, in place of each of the d
        ordinary differences.
    n_jobs : int, optional
        Threads; -1 is one a core.

    Examples
    --------
    >>> X = [[1, 3, 5, 7, 9, 11, 13, 15, 17, 19], [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]]
    >>> Differencer().orders(X)
       d  D
    0  1  0
    1  0  0
    >>> Differencer().fit_transform(X)[0]
    array([2., 2., 2., 2., 2., 2., 2., 2., 2.])
    """

    def __init__(
        self,
        d: int | str = "auto",
        *,
        max_d: int = 2,
        season_length: int | None = None,
        D: int | str = "auto",
        prefilter: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.d = d
        self.max_d = max_d
        self.season_length = season_length
        self.D = D
        self.prefilter = prefilter
        self.n_jobs = n_jobs

    def _options(self) -> Differencing:
        check_jobs(self.n_jobs)
        return Differencing.checked(self.d, self.D, self.max_d, self.season_length, self.prefilter)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and the shape of ``X``."""
        self._options()
        self._record_input(X, np.diff(as_panel(X).offsets))
        return self

    def orders(self, X: Any) -> pd.DataFrame:
        """The ``d`` and ``D`` that each series gets; with ``prefilter`` also ``phi_1``, ..., NaN if unused."""
        options = self._options()
        panel = as_panel(X)
        d = np.empty(len(panel), np.int64)
        D = np.empty(len(panel), np.int64)
        phi = np.empty((options.max_d, len(panel)))

        def work(rows: slice) -> None:
            _, steps, _ = options.apply(panel.chunk(rows.start, rows.stop))
            d[rows] = steps.d
            D[rows] = steps.D
            phi[:, rows] = steps.phi

        map_chunks(work, panel.offsets, EFFORT, self.n_jobs)
        orders = pd.DataFrame({"d": d, "D": D}, panel.index)
        if options.prefilter:
            for k in range(options.max_d):
                orders[f"phi_{k + 1}"] = np.where(d > k, phi[k], np.nan)
        return orders

    def transform(self, X: Any) -> Any:
        """The differenced series. A gap spreads to the differences that it enters.

        Returns
        -------
        The kind of container that ``X`` is
            An array or frame keeps its shape, with NaN in front of each series for the values that
            differencing used up. A list, dict or Series of series holds the shorter series. A frame
            whose cells are series, or whose index holds ids and times, becomes a Series of series.
        """
        options = self._options()
        X = only_channel(X)
        panel = as_panel(X)
        ragged = isinstance(X, Mapping) or is_nested(X)
        out: Any = [None] * len(panel) if ragged else np.full((len(panel), panel.offsets[1]), np.nan)

        def work(rows: slice) -> None:
            chunk = panel.chunk(rows.start, rows.stop)
            batch, steps, _ = options.apply(chunk)
            for row, series in enumerate(_difference_chunk(chunk, batch.status, steps, options.season), rows.start):
                if ragged:
                    out[row] = series
                else:
                    out[row, out.shape[1] - len(series) :] = series

        map_chunks(work, panel.offsets, EFFORT, self.n_jobs)
        if isinstance(X, pd.DataFrame):
            return pd.DataFrame(out, X.index, X.columns, copy=False)
        if isinstance(X, pd.Series):
            return series_of_arrays(out, X.index, X.name)
        return dict(zip(X, out, strict=True)) if isinstance(X, Mapping) else out

    def set_output(self, *, transform: str | None = None) -> Self:
        """Accepted so that a pipeline's ``set_output`` works; series of unequal length fit no frame."""
        return self

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The names of the time steps, which are those of the input."""
        self._check_input_features(input_features)
        unnamed = [f"x{t}" for t in range(getattr(self, "n_features_in_", 0))]
        names = getattr(self, "feature_names_in_", unnamed) if input_features is None else input_features
        return np.array(names, dtype=object)

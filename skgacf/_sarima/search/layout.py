"""Where each term lies among the columns of the regression."""

from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.records import FIRST_REGRESSOR, INTERCEPT, MAX_OUTLIERS, MAX_PERIODS, SLOPE


class Betas(NamedTuple):
    """The regression's columns by role, a row a series."""

    constant: np.ndarray
    slope: np.ndarray
    regressors: np.ndarray
    effects: np.ndarray  # of the calendar, in the order of each series' own proposals
    fourier: np.ndarray  # [series, period, harmonic, sine or cosine]
    outliers: np.ndarray


class Layout(NamedTuple):
    """A constant, the time, the user's regressors, calendar effects, Fourier terms, and last the outliers.

    Python writes the ``given`` columns, and the kernels' ``open_series`` writes the others around them.
    """

    n_regressors: int
    n_effects: int  # of the series that has the most
    harmonics: np.ndarray  # [series, period]

    @property
    def n_given(self) -> int:
        """The regressors and the effects."""
        return self.n_regressors + self.n_effects

    @property
    def given(self) -> slice:
        """Where those lie."""
        return slice(FIRST_REGRESSOR, FIRST_REGRESSOR + self.n_given)

    @property
    def effects(self) -> slice:
        """Where the calendar's lie."""
        return slice(FIRST_REGRESSOR + self.n_regressors, self.given.stop)

    @property
    def outliers(self) -> np.ndarray:
        """``[series, outlier]``: the column of each."""
        firsts = self.given.stop + 2 * self.harmonics.sum(axis=1)
        return firsts[:, None] + np.arange(MAX_OUTLIERS)

    @property
    def width(self) -> int:
        """Of the widest regression."""
        return self.given.stop + 2 * int(self.harmonics.sum(axis=1).max()) + MAX_OUTLIERS

    def split(self, values: np.ndarray, absent: float) -> Betas:
        """Split ``values[series, column]``. A series with fewer harmonics than another is padded with ``absent``."""
        widths = 2 * self.harmonics
        ends = self.given.stop + np.cumsum(widths, axis=1)
        fourier = np.full((len(values), MAX_PERIODS, widths.max(initial=0)), absent, values.dtype)
        for row, period in np.argwhere(widths):
            end, width = ends[row, period], widths[row, period]
            fourier[row, period, :width] = values[row, end - width : end]
        return Betas(
            constant=values[:, INTERCEPT],
            slope=values[:, SLOPE],
            regressors=values[:, FIRST_REGRESSOR : self.effects.start],
            effects=values[:, self.effects],
            fourier=fourier.reshape(len(values), MAX_PERIODS, fourier.shape[2] // 2, 2),
            outliers=values[np.arange(len(values))[:, None], self.outliers],
        )

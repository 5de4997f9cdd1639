"""The columns of ``coefficients=True``.

The names of seasonal and Fourier terms hold periods that the series choose. So a table first gets columns that
are the same for any data, which Dask needs, and is named when it is whole.
"""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._kernels.sarima.records import MAX_PERIODS
from skgacf._sarima.estimates import Terms, estimate
from skgacf._sarima.options import Options
from skgacf._sarima.plans import MOST_HARMONICS
from skgacf._sarima.selection import Selection

_MARK = "__skgacf_"  # starts the name of a column that has yet to get its own
_WAVES = ("sin", "cos")


def _most(options: Options) -> list[int]:
    """The largest p, q, P and Q."""
    return np.argwhere(options.weights).max(axis=0)[[0, 2, 3, 5]].tolist()


def _n_periods(options: Options) -> int:
    return MAX_PERIODS * (options.known_season is None)


def provisional_names(options: Options, regressors: tuple) -> list[Hashable]:
    """In statsmodels' order. It calls the slope "drift" beside named regressors, and "x1" without."""
    p, q, P, Q = _most(options)
    waves = np.ndindex(_n_periods(options), MOST_HARMONICS, len(_WAVES))
    return [
        *("const", "drift" if regressors else "x1", *regressors),
        *(f"{_MARK}period {k}" for k in range(_n_periods(options))),
        *(f"{_MARK}{_WAVES[wave]} {k} {harmonic + 1}" for k, harmonic, wave in waves),
        *(f"{side}.L{k + 1}" for side, order in (("ar", p), ("ma", q)) for k in range(order)),
        *(f"{_MARK}{side} {k + 1}" for side, order in (("ar", P), ("ma", Q)) for k in range(order)),
        *("sigma2", "llf"),
    ]


def provisional_values(terms: Terms, llf: np.ndarray, periods: np.ndarray, options: Options) -> np.ndarray:
    """A row a series, under the provisional names."""
    betas, count = terms.betas, _n_periods(options)
    waves = np.full((len(llf), count, MOST_HARMONICS, len(_WAVES)), np.nan)
    waves[:, :, : betas.fourier.shape[2]] = betas.fourier[:, :count]
    p, q, P, Q = (terms.factors[:, factor, :most] for factor, most in enumerate(_most(options)))
    regression = betas.constant, betas.slope, betas.regressors, periods[:, :count], waves.reshape(len(llf), -1)
    return np.column_stack([*regression, p, q, P, Q, terms.sigma2, llf])


def fill_coefficients(selection: Selection, options: Options, out: np.ndarray) -> None:
    """Fill the rows of a chunk. A constant series is its ``const``."""
    out[:] = np.nan
    flat = np.setdiff1d(np.flatnonzero(selection.summary["status"] == CONSTANT), selection.rows)
    out[flat, 0], out[flat, -2] = selection.found.chunk.values[selection.plans["start"][flat]], 0.0
    if len(selection.rows):
        fit = estimate(selection.found)
        out[selection.rows] = provisional_values(
            fit.values, fit.llf, selection.summary["periods"][selection.rows], options
        )


def _final_columns(table: pd.DataFrame, name: str, season: int | None) -> dict[str, pd.Series]:
    kind, *numbers = name.removeprefix(_MARK).split()
    if kind in _WAVES:
        periods = table[f"{_MARK}period {numbers[0]}"]
        in_use = np.unique(periods[table[name].notna()])
        labels = {period: format(period, ".2f" if period % 1 else ".0f") for period in in_use}
        return {f"{kind}({numbers[1]},{text})": table[name].where(periods == own) for own, text in labels.items()}
    lengths = table["season_length"]
    seasons = [] if kind == "period" else np.unique(lengths[lengths > 1]) if season is None else [season]
    return {f"{kind}.S.L{int(numbers[0]) * length}": table[name].where(lengths == length) for length in seasons}


def name_coefficients(table: pd.DataFrame, season: int | None) -> pd.DataFrame:
    """Give the provisional columns their names; ``season`` is the options' ``known_season``."""
    columns: dict[Hashable, pd.Series] = {}
    for name in table.columns:
        is_provisional = isinstance(name, str) and name.startswith(_MARK)
        for final, values in (_final_columns(table, name, season) if is_provisional else {name: table[name]}).items():
            # Lag 24 may be the second season of one series and the first of another.
            columns[final] = values.where(values.notna(), columns[final].to_numpy()) if final in columns else values
    return pd.DataFrame({name: values.array for name, values in columns.items()}, table.index, copy=False)

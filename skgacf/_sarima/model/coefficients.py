"""The columns of ``coefficients=True``.

The names of seasonal and Fourier terms hold periods that the series choose. So a table first gets columns that
are the same for any data, which Dask needs, and is named when it is whole.
"""

import json
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._kernels.sarima.records import MAX_PERIODS
from skgacf._sarima.model.estimates import Estimates, Terms, estimate
from skgacf._sarima.model.named_terms import WAVES, effect_sizes, wave_name
from skgacf._sarima.model.selection import Selection
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.plans import MOST_HARMONICS

_MARK = "__skgacf_"  # starts the name of a column that has yet to get its own
EFFECTS = f"{_MARK}effects"  # each series' calendar effects and their sizes, as JSON text
FIRST_PERIOD = f"{_MARK}period 0"


def _most(options: Options) -> list[int]:
    """The largest p, q, P and Q."""
    return np.argwhere(options.weights).max(axis=0)[[0, 2, 3, 5]].tolist()


def _n_periods(options: Options) -> int:
    return MAX_PERIODS * (options.known_season is None)


def provisional_names(options: Options, regressors: tuple) -> list[Hashable]:
    """In statsmodels' order. It calls the slope "drift" beside named regressors, and "x1" without."""
    p, q, P, Q = _most(options)
    waves = np.ndindex(_n_periods(options), MOST_HARMONICS, len(WAVES))
    return [
        *("const", "drift" if regressors else "x1", *regressors),
        *(f"{_MARK}period {k}" for k in range(_n_periods(options))),
        *(f"{_MARK}{WAVES[wave]} {k} {harmonic + 1}" for k, harmonic, wave in waves),
        *(f"{side}.L{k + 1}" for side, order in (("ar", p), ("ma", q)) for k in range(order)),
        *(f"{_MARK}{side} {k + 1}" for side, order in (("ar", P), ("ma", Q)) for k in range(order)),
        *("sigma2", "llf"),
    ]


def provisional_values(terms: Terms, llf: np.ndarray, periods: np.ndarray, options: Options) -> np.ndarray:
    """A row a series, under the provisional names."""
    betas, count = terms.betas, _n_periods(options)
    waves = np.full((len(llf), count, MOST_HARMONICS, len(WAVES)), np.nan)
    waves[:, :, : betas.fourier.shape[2]] = betas.fourier[:, :count]
    p, q, P, Q = (terms.factors[:, factor, :most] for factor, most in enumerate(_most(options)))
    regression = betas.constant, betas.slope, betas.regressors, periods[:, :count], waves.reshape(len(llf), -1)
    return np.column_stack([*regression, p, q, P, Q, terms.sigma2, llf])


def fill_coefficients(selection: Selection, options: Options, out: np.ndarray, effects: np.ndarray) -> None:
    """Fill the rows of a chunk. A constant series is its ``const``."""
    out[:] = np.nan
    flat = np.setdiff1d(np.flatnonzero(selection.summary["status"] == CONSTANT), selection.rows)
    out[flat, 0], out[flat, -2] = selection.found.chunk.values[selection.plans["start"][flat]], 0.0
    if len(selection.rows):
        fit = estimate(selection.found)
        out[selection.rows] = provisional_values(
            fit.values, fit.llf, selection.summary["periods"][selection.rows], options
        )
        if options.calendar:
            for k, row in enumerate(selection.rows):
                effects[row] = json.dumps(effect_sizes(selection.found, fit.values, k))


def _final_columns(table: pd.DataFrame, name: str, season: int | None) -> dict[str, pd.Series]:
    kind, *numbers = name.removeprefix(_MARK).split()
    if kind in WAVES:
        periods = table[f"{_MARK}period {numbers[0]}"]
        in_use = np.unique(periods[table[name].notna()])
        return {wave_name(kind, numbers[1], own): table[name].where(periods == own) for own in in_use}
    if name == EFFECTS:
        sizes = pd.DataFrame([json.loads(text) for text in table[name]], table.index, dtype=float)
        return {f"{own} (calendar)" if own in table else own: sizes[own] for own in sizes}
    lengths = table["season_length"]
    if kind == "period":
        return {}
    seasons = np.unique(lengths[lengths > 1]) if season is None else [season]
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


def coefficient_table(found: Found, fit: Estimates, regressors: tuple) -> pd.DataFrame:
    """The ``estimate`` and ``std_error`` of each term that a lone series' model has."""
    options = replace(found.options, periods=None)
    rows = [
        provisional_values(terms, fit.llf, found.plans["periods"], options)[0] for terms in (fit.values, fit.errors)
    ]
    # The regressors go by number meanwhile, since one may be called "llf".
    table = pd.DataFrame(rows, ["estimate", "std_error"], provisional_names(options, tuple(range(len(regressors)))))
    effects = [json.dumps(effect_sizes(found, terms, 0)) for terms in (fit.values, fit.errors)]
    table.insert(table.columns.get_loc(FIRST_PERIOD), EFFECTS, effects)
    table = name_coefficients(table.assign(season_length=found.plans["season"][0]), None)
    table = table.drop(columns=["season_length", "llf"]).T.dropna(subset="estimate")
    table = table.rename(index={name: f"{name} (calendar)" for name in regressors if name in json.loads(effects[0])})
    return table.rename(index=dict(enumerate(regressors))).rename_axis("term")

"""The terms of the chosen models under the names that users see, as in the columns of ``coefficients=True``.

The names of seasonal and Fourier terms hold periods that the series choose. So a table first gets columns that
are the same for any data, which Dask needs, and is named when it is whole.
"""

import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from skgacf._kernels.prepare.standardize import CONSTANT
from skgacf._kernels.sarima.records import MAX_PERIODS
from skgacf._sarima.model.estimates import Estimates, Terms, estimate
from skgacf._sarima.model.selection import Selection
from skgacf._sarima.options import Options
from skgacf._sarima.search.found import Found
from skgacf._sarima.search.plans import MOST_HARMONICS
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import column_of, effects_in
from skgacf._sarima.terms.outliers import KINDS, outlier_column

_MARK = "__skgacf_"  # starts the name of a column that has yet to get its own
EFFECTS = f"{_MARK}effects"  # each series' calendar effects and their sizes, as JSON text
FIRST_PERIOD = f"{_MARK}period 0"
_CONSTANT_COLUMN, _VARIANCE_COLUMN = 0, -2  # among the provisional names
WAVES = ("sin", "cos")


class Column(NamedTuple):
    """One term of the regression, at some steps."""

    name: Hashable
    coefficient: float
    values: np.ndarray


def wave_name(wave: str, harmonic: int | str, period: float) -> str:
    """As statsmodels' ``Fourier`` has it."""
    return f"{wave}({harmonic},{period:{'.2f' if period % 1 else '.0f'}})"


def effect_sizes(found: Found, terms: Terms, row: int) -> dict[str, float]:
    """The calendar effects in a series' model."""
    effects = effects_in(found.prepared.effects[found.plans["series"][row]])
    sizes = terms.betas.effects[row].tolist()
    return {effect.name: size for effect, size in zip(effects, sizes, strict=False) if not np.isnan(size)}


def named_columns(
    fit: Estimates, times: np.ndarray, regressors: np.ndarray, names: Sequence, dates: Dates | None
) -> list[Column]:
    """All terms but the trend, for a search of one series.

    ``times`` count from its first modelled value; ``regressors[step, column]`` and ``dates`` belong to those times.
    """
    found, betas = fit.found, fit.values.betas
    columns = [Column(*parts) for parts in zip(names, betas.regressors[0], regressors.T, strict=True)]
    if dates is not None:
        for effect, size in zip(effects_in(found.prepared.effects[0]), betas.effects[0], strict=True):
            name = f"{effect.name} (calendar)" if effect.name in names else effect.name
            columns.append(Column(name, size, column_of(effect, dates, found.options.holidays)))
    for k, harmonic, wave in np.argwhere(~np.isnan(betas.fourier[0])).tolist():
        period = found.plans["periods"][0, k]
        values = (np.sin, np.cos)[wave](2 * np.pi * (harmonic + 1) * times / period)
        columns.append(
            Column(wave_name(WAVES[wave], harmonic + 1, period), betas.fourier[0, k, harmonic, wave], values)
        )
    for outlier, size in zip(found.models.outliers[0], betas.outliers[0], strict=True):
        if not np.isnan(size):
            values = outlier_column(outlier, times)
            columns.append(Column(f"{KINDS[outlier['kind']]} {outlier['time']}", size, values))
    return [column for column in columns if not np.isnan(column.coefficient)]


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


def fill_coefficients(selection: Selection, out: np.ndarray, effects: np.ndarray) -> None:
    """Fill the rows of a chunk. A constant series is its ``const``."""
    prepared = selection.found.prepared
    options = prepared.options
    out[:] = np.nan
    flat = np.setdiff1d(np.flatnonzero(selection.summary["status"] == CONSTANT), selection.rows)
    out[flat, _CONSTANT_COLUMN] = prepared.chunk.values[prepared.plans["start"][flat]]
    out[flat, _VARIANCE_COLUMN] = 0.0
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
        return {wave_name(kind, numbers[1], period): table[name].where(periods == period) for period in in_use}
    if name == EFFECTS:
        sizes = pd.DataFrame([json.loads(text) for text in table[name]], table.index, dtype=float)
        return {f"{effect} (calendar)" if effect in table else effect: sizes[effect] for effect in sizes}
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


def coefficient_table(fit: Estimates, regressors: tuple) -> pd.DataFrame:
    """The ``estimate`` and ``std_error`` of each term that a lone series' model has."""
    found = fit.found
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

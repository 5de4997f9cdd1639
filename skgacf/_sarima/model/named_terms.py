"""The regression of one series' chosen model, column by column, under the names that users see."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from skgacf._kernels.sarima.records import DECAYS
from skgacf._sarima.model.estimates import Terms
from skgacf._sarima.search.found import Found
from skgacf._sarima.terms.calendar.dates import Dates
from skgacf._sarima.terms.calendar.effects import column_of, effects_in
from skgacf._sarima.terms.outliers import KINDS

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
    found: Found, terms: Terms, times: np.ndarray, regressors: np.ndarray, names: Sequence, dates: Dates | None
) -> list[Column]:
    """All terms but the trend, for a search of one series.

    ``times`` count from its first modelled value; ``regressors[step, column]`` and ``dates`` belong to those times.
    """
    betas = terms.betas
    columns = [Column(*own) for own in zip(names, betas.regressors[0], regressors.T, strict=True)]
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
            ages = times - outlier["time"]
            values = np.where(ages >= 0, DECAYS[outlier["kind"]] ** np.abs(ages), 0.0)
            columns.append(Column(f"{KINDS[outlier['kind']]} {outlier['time']}", size, values))
    return [column for column in columns if not np.isnan(column.coefficient)]

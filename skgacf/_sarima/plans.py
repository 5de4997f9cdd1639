"""From a chunk of series to what the kernels are told about each."""

from collections.abc import Sequence

import numpy as np

from skgacf._arma.features.batch import Batch
from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.records import DECAYS, PLAN
from skgacf._kernels.sarima.workspace import Data
from skgacf._sarima.options import Options
from skgacf._sarima.terms.seasons import Proposal

_NOISE = 1e-14  # of the largest value: what differencing and filtering leave of an exact pattern
_OUTLIER_MARGIN = 4.5  # over what the best of all times and kinds gains in clean noise; about 1% false alarms
_SECOND_TERMS = 60  # the longest season that gets P or Q of 2 unasked
_HARMONICS, MOST_HARMONICS, _VALUES_A_HARMONIC = 12, 20, 10  # beside a season, alone, and by length
# Skipping gaps costs length times season² a pass. Where few values are missing or that is much, the search runs on
# a filled series, and only its finalists pay for the exact likelihood.
_FEW_GAPS, _SOME_GAPS, _CHEAP_SEASON, _MOST_WORK = 0.02, 0.25, 12, 1e7


def trim(chunk: Chunk) -> tuple[np.ndarray, np.ndarray]:
    """A plan for each series, without its seasons; and its status."""
    batch, plans = Batch(chunk), np.zeros(len(chunk.offsets) - 1, PLAN)
    places = np.flatnonzero(~np.isnan(chunk.values))
    edges = places.searchsorted(chunk.offsets)
    rows = np.flatnonzero(np.diff(edges))
    first, values = edges[rows], chunk.values[places]
    plans["start"], plans["n_obs"], plans["season"], plans["unit"] = chunk.offsets[:-1], batch.n_obs, 1, 1.0
    if len(rows):
        plans["start"][rows], plans["length"][rows] = places[first], places[edges[rows + 1] - 1] - places[first] + 1
        low, high = np.minimum.reduceat(values, first), np.maximum.reduceat(values, first)
        plans["unit"][rows], plans["positive"][rows] = np.maximum(np.maximum(high, -low), 1e-300), low > 0
        # Where most values repeat, as in sparse counts or in price lists, every change would look like an outlier.
        repeats = np.r_[0, np.cumsum(values[1:] == values[:-1])]
        varies = 2 * (repeats[edges[rows + 1] - 1] - repeats[first]) < batch.n_obs[rows]
        price = 2 * np.log(len(DECAYS) * np.maximum(batch.n_obs[rows], 1)) + _OUTLIER_MARGIN
        plans["outlier_price"][rows] = np.where(varies, price, np.inf)
    plans["noise"] = np.maximum(2 * chunk.resolution, _NOISE)
    return plans, batch.status


def span(plan: np.void) -> slice:
    """Where a plan's series lies in the flat values."""
    return slice(plan["start"], plan["start"] + plan["length"])


def _fill(x: np.ndarray, season: int) -> np.ndarray:
    """Bridge the gaps by lines around the mean seasonal pattern."""
    t, known = np.arange(len(x)), ~np.isnan(x)
    unit = max(np.abs(x[known]).max(), 1e-300)
    scaled, pattern = x / unit, np.zeros(len(x))
    for _ in range(2 * (1 < season <= len(x) // 2)):
        sums = np.r_[0, np.cumsum(np.interp(t, t[known], (scaled - pattern)[known]))]
        first = np.clip(t - season // 2, 0, len(x) - season)
        rest, phases = (scaled - (sums[first + season] - sums[first]) / season)[known], t[known] % season
        pattern = (np.bincount(phases, rest, season) / np.maximum(np.bincount(phases, None, season), 1))[t % season]
    bridged = pattern + np.interp(t, t[known], (scaled - pattern)[known])
    return np.where(known, x, np.clip(bridged, scaled[known].min(), scaled[known].max()) * unit)


def _regressors(chunk: Chunk, plans: np.ndarray) -> np.ndarray:
    """``[column, t]`` without gaps. A constant one becomes 0, so that it is dropped even where no trend is fitted."""
    if chunk.regressors is None:
        return np.empty((0, len(chunk.values)))
    columns = np.where(np.isnan(chunk.values), np.nan, chunk.regressors.T).copy(order="C")
    for plan in plans:
        for column in columns[:, span(plan)]:
            column[:] = _fill(column, plan["season"]) if plan["n_obs"] < plan["length"] else column
            column *= column.min() < column.max()
    return columns


def with_seasons(plans: np.ndarray, proposals: Sequence[Proposal], options: Options) -> np.ndarray:
    """Copies of ``plans``, each completed by its proposal."""
    plans = plans.copy()
    plans["season"], plans["season_cost"] = [own.season for own in proposals], [own.cost for own in proposals]
    for row, own in enumerate(proposals):
        if own.periods:
            plans["periods"][row, : len(own.periods)] = own.periods
    season, length, n_obs = plans["season"], plans["length"], plans["n_obs"]
    most = np.minimum(np.where(season > 1, _HARMONICS, MOST_HARMONICS), n_obs // _VALUES_A_HARMONIC)
    plans["harmonics"] = np.minimum(plans["periods"] // 2, np.maximum(most, 1)[:, None])
    insists = not options.weights[..., :2, :, :2].any()
    plans["most_seasonal"] = (season > 1) * (1 + (insists | ((season <= _SECOND_TERMS) & (length >= 3 * season))))
    missing = 1 - n_obs / length
    is_costly = ((season > _CHEAP_SEASON) & (missing <= _SOME_GAPS)) | (length * season**2.0 > _MOST_WORK)
    plans["search_filled"] = (missing > 0) & (season > 1) & ((missing <= _FEW_GAPS) | is_costly)
    plans["form_margin"] = options.form_margin
    plans["outlier_price"] *= options.outlier_factor
    return plans


def data_of(chunk: Chunk, plans: np.ndarray) -> Data:
    """The kernels' input for some of a chunk's series."""
    filled = chunk.values.copy()
    for plan in plans[plans["n_obs"] < plans["length"]]:
        filled[span(plan)] = _fill(filled[span(plan)], plan["season"])
    return Data(plans, chunk.values, filled, _regressors(chunk, plans))

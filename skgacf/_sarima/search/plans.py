"""What the kernels are told about each series: a ``PLAN`` record."""

from collections.abc import Sequence

import numpy as np

from skgacf._arma.features.batch import Batch
from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.records import PLAN
from skgacf._kernels.sarima.workspace import MOST_FITS
from skgacf._sarima.options import Options
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.terms.outliers import outlier_penalties
from skgacf._sarima.terms.seasons import Proposal

MOST_HARMONICS = 20  # of a period that is alone
_HARMONICS_BESIDE_A_SEASON = 12
_VALUES_A_HARMONIC = 10
_NOISE = 1e-14  # of the largest value: what differencing and filtering leave of an exact pattern
_SECOND_TERMS = 60  # the longest season that gets P or Q of 2 unasked

# Skipping gaps costs length times season² a pass. Where that is much, the search runs on a filled series, and only its
# finalists pay for the exact likelihood. It is then less often right: by 5 points where 2 of 144 months are missing.
_FEW_GAPS, _SOME_GAPS = 0.02, 0.25
_MOST_BRIDGED = 0.35
_CHEAP_SEASON, _CHEAP_LENGTH = 12, 500
_MOST_WORK = 1e7  # beyond this, not even they do, unless so much is missing that filling would mislead


def span(plan: np.void) -> slice:
    """Where a plan's series lies in the chunk's values."""
    return slice(plan["start"], plan["start"] + plan["length"])


def _describe_values(chunk: Chunk, plans: np.ndarray) -> None:
    """Set the fields that follow from the observed values, for the series that have any."""
    places = np.flatnonzero(~np.isnan(chunk.values))
    values = chunk.values[places]
    edges = places.searchsorted(chunk.offsets)
    rows = np.flatnonzero(edges[1:] > edges[:-1])
    if not len(rows):
        return
    first = edges[rows]
    last = edges[rows + 1] - 1
    plans["start"][rows] = places[first]
    plans["length"][rows] = places[last] - places[first] + 1
    lowest = np.minimum.reduceat(values, first)
    highest = np.maximum.reduceat(values, first)
    plans["lowest"][rows] = lowest
    plans["unit"][rows] = np.maximum(np.maximum(highest, -lowest), 1e-300)
    repeats = np.append(0, np.cumsum(values[1:] == values[:-1]))
    plans["outlier_penalty"][rows] = outlier_penalties(plans["n_obs"][rows], repeats[last] - repeats[first])


def trim(prepared: Prepared) -> tuple[np.ndarray, np.ndarray]:
    """A plan for each series, without its seasons; and its status."""
    chunk = prepared.chunk
    batch = Batch(chunk)
    plans = np.zeros(len(batch), PLAN)
    plans["series"] = np.arange(len(batch))
    plans["start"] = chunk.offsets[:-1]
    plans["n_obs"] = batch.n_obs
    plans["season"] = 1
    plans["shift"] = prepared.traits["shift"]
    plans["unit"] = 1.0
    plans["share"] = 1.0
    plans["noise"] = np.maximum(2 * chunk.resolution, _NOISE)
    _describe_values(chunk, plans)
    return plans, batch.status


def _most_harmonics(plans: np.ndarray) -> np.ndarray:
    """``[series, period]``."""
    most = np.where(plans["season"] > 1, _HARMONICS_BESIDE_A_SEASON, MOST_HARMONICS)
    affordable = np.maximum(plans["n_obs"] // _VALUES_A_HARMONIC, 1)
    return np.minimum(plans["periods"] // 2, np.minimum(most, affordable)[:, None])


def _most_seasonal(plans: np.ndarray, options: Options) -> np.ndarray:
    """The largest P and Q."""
    season = plans["season"]
    suits_second_terms = (season <= _SECOND_TERMS) & (plans["length"] >= 3 * season)
    most = np.where(suits_second_terms | options.needs_second_terms, 2, 1)
    return np.where((season > 1) & (plans["least_D"] == 0), most, 0)


def set_filling(plans: np.ndarray) -> None:
    """Say where the filled series stands in for the one with gaps."""
    season, length = plans["season"], plans["length"]
    missing = 1 - plans["n_obs"] / length
    is_long = (length > _CHEAP_LENGTH) & (missing <= _FEW_GAPS)
    is_slow = (season > _CHEAP_SEASON) & (missing <= _SOME_GAPS)
    is_very_slow = length * season**2.0 > _MOST_WORK
    has_gaps = (missing > 0) & (season > 1)
    plans["search_filled"] = has_gaps & (is_long | is_slow | is_very_slow)
    plans["bridged"] = has_gaps & is_very_slow & (missing <= _MOST_BRIDGED)


def with_seasons(plans: np.ndarray, proposals: Sequence[Proposal], options: Options) -> np.ndarray:
    """Copies of ``plans``, each completed by its proposal."""
    plans = plans.copy()
    plans["season"] = [proposal.season for proposal in proposals]
    plans["season_penalty"] = [proposal.penalty for proposal in proposals]
    plans["least_D"] = [proposal.least_D for proposal in proposals]
    for row, proposal in enumerate(proposals):
        if proposal.periods:
            plans["periods"][row, : len(proposal.periods)] = proposal.periods
    plans["harmonics"] = _most_harmonics(plans)
    plans["most_P"] = plans["most_Q"] = _most_seasonal(plans, options)
    plans["most_fits"] = MOST_FITS
    plans["seeks_orders"] = options.policy.seeks_orders
    set_filling(plans)
    plans["form_margin"] = options.policy.form_margin
    plans["outlier_penalty"] *= options.outlier_factor
    return plans

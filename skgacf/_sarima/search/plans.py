"""What the kernels are told about each series: a ``PLAN`` record."""

from collections.abc import Sequence

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, MIN_LENGTH, OK, ROUNDING, TOO_SHORT
from skgacf._kernels.sarima.records import PLAN
from skgacf._kernels.sarima.workspace import MOST_FITS, Models
from skgacf._sarima.options import Options
from skgacf._sarima.terms.outliers import outlier_penalties
from skgacf._sarima.terms.seasons import Proposal

MOST_HARMONICS = 20  # of a period that is alone
_HARMONICS_BESIDE_A_SEASON = 12
_VALUES_A_HARMONIC = 10
_NOISE = 1e-14  # of the largest value: what differencing and filtering leave of an exact pattern
_SECOND_TERMS = 60  # the longest season that gets P or Q of 2 unasked

# The exact likelihood of a series with gaps costs the square of the season at every step, and that of ``bridge`` does
# not. Under a short season the scores and forecasts stay exact. So does a search for the orders, which would else be
# right less often (by 2 points where 5% of the months are missing), unless the series is long and lacks few values.
_CHEAP_SEASON, _CHEAP_LENGTH, _FEW_GAPS = 12, 500, 0.02
# A fit costs more with gaps, and they blur the differences between orders, so there are fewer fits.
_FITS_WITH_GAPS, _FEWEST_FITS = 60, 15

# A long series is searched on its last stretch first. Its form and most of its orders settle long before the data end.
_SHORTEST_STRETCH, _SEASONS_A_STRETCH = 3000, 8
_FORMS_AFTER_A_STRETCH, FITS_AFTER_A_STRETCH = 4, 40


def span(plan: np.void) -> slice:
    """Where a plan's series lies in the chunk's values."""
    return slice(plan["start"], plan["start"] + plan["length"])


def _describe_values(chunk: Chunk, plans: np.ndarray) -> np.ndarray:
    """Set the fields that follow from the observed values, and return each series' status."""
    places = np.flatnonzero(~np.isnan(chunk.values))
    values = chunk.values[places]
    edges = places.searchsorted(chunk.offsets)
    plans["n_obs"] = edges[1:] - edges[:-1]
    status = np.full(len(plans), INVALID)
    rows = np.flatnonzero(plans["n_obs"])
    if not len(rows):
        return status
    n_obs = plans["n_obs"][rows]
    first = edges[rows]
    last = edges[rows + 1] - 1
    plans["start"][rows] = places[first]
    plans["length"][rows] = places[last] - places[first] + 1
    lowest = np.minimum.reduceat(values, first)
    highest = np.maximum.reduceat(values, first)
    sizes = np.maximum(highest, -lowest)
    plans["lowest"][rows] = lowest
    plans["unit"][rows] = np.maximum(sizes, 1e-300)
    repeats = np.append(0, np.cumsum(values[1:] == values[:-1]))
    plans["outlier_penalty"][rows] = outlier_penalties(n_obs, repeats[last] - repeats[first])

    neighbours = np.append(0, np.cumsum(places[1:] == places[:-1] + 1))
    is_short = (n_obs < MIN_LENGTH) | (2 * (neighbours[last] - neighbours[first]) < MIN_LENGTH)
    status[rows[is_short]] = TOO_SHORT
    status[rows[~is_short]] = OK
    with np.errstate(invalid="ignore"):
        status[rows[(highest / 2 - lowest / 2 <= ROUNDING * sizes) & (n_obs > 1)]] = CONSTANT
    status[rows[sizes == np.inf]] = INVALID
    return status


def plans_of(chunk: Chunk, shifts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A plan for each series, without its seasons; and its status."""
    plans = np.zeros(len(shifts), PLAN)
    plans["series"] = np.arange(len(plans))
    plans["start"] = chunk.offsets[:-1]
    plans["season"] = 1
    plans["shift"] = shifts
    plans["unit"] = 1.0
    plans["share"] = 1.0
    plans["noise"] = np.maximum(2 * chunk.resolution, _NOISE)
    status = _describe_values(chunk, plans)
    return plans, status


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
    missing = 1 - plans["n_obs"] / plans["length"]
    has_gaps = (missing > 0) & (plans["season"] > 1)
    is_nearly_whole = (plans["length"] > _CHEAP_LENGTH) & (missing <= _FEW_GAPS)
    plans["bridged"] = has_gaps & (plans["season"] > _CHEAP_SEASON)
    plans["search_filled"] = plans["bridged"] | (has_gaps & (is_nearly_whole | ~plans["seeks_orders"]))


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
    plans["most_fits"][plans["bridged"]] = _FITS_WITH_GAPS
    if not options.policy.seeks_orders:
        seen = (plans["n_obs"] / plans["length"])[plans["search_filled"]]
        plans["most_fits"][plans["search_filled"]] = np.maximum(_FITS_WITH_GAPS * seen**2, _FEWEST_FITS)
    plans["wave_penalty"] = options.policy.wave_penalty
    plans["form_margin"] = options.policy.form_margin
    plans["outlier_penalty"] *= options.outlier_factor
    return plans


def _stretch_lengths(plans: np.ndarray) -> np.ndarray:
    return np.maximum(_SHORTEST_STRETCH, _SEASONS_A_STRETCH * plans["season"])


def last_stretches(chunk: Chunk, plans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the series that are twice as long as a stretch, and the plans of their stretches."""
    rows = np.flatnonzero(plans["length"] > 2 * _stretch_lengths(plans))
    stretches = plans[rows]
    for plan, length in zip(stretches, _stretch_lengths(stretches), strict=True):
        known = np.flatnonzero(~np.isnan(chunk.values[span(plan)]))
        n_recent = np.count_nonzero(known >= plan["length"] - length)
        known = known[-max(n_recent, length // 2) :]  # it reaches further back only where most is missing
        plan["start"] += known[0]
        plan["length"] -= known[0]
        plan["n_obs"] = len(known)
        plan["harmonics"][plan["periods"] > plan["length"] / 2] = 1  # one slow wave stands for a longer period
    set_filling(stretches)
    return rows, stretches


def start_from(models: Models, row: int, earlier: Models, earlier_row: int, noise: float) -> bool:
    """Let a series' search start from the leaders of its stretch's best forms. Returns whether those are of use."""
    candidates = earlier.candidates[earlier_row]
    if candidates["form"][0] < 0 or candidates["variance"][0] <= noise**2:
        return False
    candidates = candidates[candidates["form"] >= 0]
    _, firsts = np.unique(candidates["form"], return_index=True)
    leaders = candidates[np.sort(firsts)[:_FORMS_AFTER_A_STRETCH]]
    models.candidates[row, : len(leaders)] = leaders
    models.forms["allowed"][row] = np.isin(np.arange(models.forms.shape[1]), leaders["form"])
    return True

"""Search a chunk of series under each season that is proposed for them, and keep the best."""

from dataclasses import dataclass, replace

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, OK, TOO_SHORT
from skgacf._kernels.sarima.identify import identify_models
from skgacf._kernels.sarima.records import CANDIDATE, LASTING, MAX_OUTLIERS, N_CANDIDATES, OUTLIER, SEASONAL_AR
from skgacf._kernels.sarima.workspace import Data, Models, n_columns, new_arrays
from skgacf._sarima.data import data_of
from skgacf._sarima.options import SMOOTH_SEASON, Options
from skgacf._sarima.plans import span, trim, with_seasons
from skgacf._sarima.terms import seasons
from skgacf._sarima.terms.seasons import Proposal
from skgacf._sarima.terms.transform import LEVELS, Scales


@dataclass(frozen=True, eq=False)
class Search:
    """What was found for some series of a chunk, a row a series.

    One that has no model has ``form`` -1 in all its candidates.
    """

    chunk: Chunk
    scales: Scales
    plans: np.ndarray
    models: Models
    status: np.ndarray

    @property
    def has_model(self) -> np.ndarray:
        """By row."""
        return self.models.candidates["form"][:, 0] >= 0

    def of_forms(self, field: str) -> np.ndarray:
        """``[series, candidate]``: a field of each candidate's form."""
        rows = np.arange(len(self.plans))[:, None]
        return self.models.forms[field][rows, self.models.candidates["form"]]

    def of_choice(self, by_form: np.ndarray) -> np.ndarray:
        """Each series' row of ``by_form[series, form]`` for its first candidate."""
        return by_form[np.arange(len(by_form)), self.models.candidates["form"][:, 0]]

    def powers(self) -> np.ndarray:
        """``[series, candidate]``: the Box-Cox power."""
        return np.array(self.scales.powers)[self.of_forms("scale")]

    def orders(self) -> np.ndarray:
        """``[series, candidate]`` = (p, d, q, P, D, Q)."""
        orders = np.empty((*self.models.candidates.shape, 6), np.int64)
        orders[..., [0, 2, 3, 5]] = self.models.candidates["orders"]
        orders[..., 1] = self.of_forms("d")
        orders[..., 4] = self.of_forms("D")
        return orders

    def data(self) -> Data:
        """The kernels' input."""
        return data_of(self.chunk, self.plans, self.scales)

    def take(self, rows: np.ndarray) -> "Search":
        """A copy of some rows."""
        models = Models(*(part[rows] for part in self.models))
        return replace(self, plans=self.plans[rows], models=models, status=self.status[rows])

    def widened(self, width: int) -> "Search":
        """With room for at least this many columns in each regression."""
        extra = width - self.models.betas.shape[2]
        if extra <= 0:
            return self
        padding = ((0, 0), (0, 0), (0, extra))
        betas = np.pad(self.models.betas, padding)
        included = np.pad(self.models.included, padding)
        return replace(self, models=self.models._replace(betas=betas, included=included))

    def put(self, rows: np.ndarray, other: "Search") -> None:
        """Overwrite some rows with those of another search, which is as wide."""
        self.plans[rows] = other.plans
        for own, others in zip(self.models, other.models, strict=True):
            own[rows] = others


def _no_models(plans: np.ndarray, options: Options, width: int) -> Models:
    candidates = np.zeros((len(plans), N_CANDIDATES), CANDIDATE)
    candidates["form"] = -1
    candidates["score"] = np.inf
    outliers = np.zeros((len(plans), MAX_OUTLIERS), OUTLIER)
    outliers["time"] = -1
    forms = options.forms[None].repeat(len(plans), axis=0)
    is_of_levels = np.array(options.scales.powers)[forms["scale"]] == LEVELS
    is_positive = plans["lowest"] + plans["shift"] > 0
    has_season = plans["season"] > 1
    forms["alive"] = (is_of_levels | is_positive[:, None]) & ((forms["D"] == 0) | has_season[:, None])
    shape = (*forms.shape, width)
    return Models(candidates, forms, np.zeros(shape), np.zeros(shape, bool), outliers)


def _proposals(chunk: Chunk, plan: np.void, natural: np.ndarray, options: Options) -> list[Proposal]:
    length = int(plan["length"])
    insist = options.needs_season
    if options.periods is not None:
        return [seasons.from_periods(options.periods, length, insist)]
    has_dates = not np.isnan(natural[0])
    if has_dates and (natural[0] or not insist):
        return seasons.from_calendar(tuple(natural[natural > 0].tolist()), length, insist)
    if options.allows_season:
        return seasons.from_values(chunk.values[span(plan)], insist)
    return [Proposal()]


def _search_once(chunk: Chunk, plans: np.ndarray, options: Options, width: int) -> tuple[Search, np.ndarray]:
    """Run the kernel. Also returns -2 log of the density that its best model gives each of the chunk's values."""
    data = data_of(chunk, plans, options.scales)
    models = _no_models(plans, options, max(width, n_columns(data)))
    losses = np.full(len(chunk.values), np.nan)
    identify_models(data, models, losses, *new_arrays(data, models, options.prior_penalties))
    return Search(chunk, options.scales, plans, models, np.full(len(plans), OK)), losses


def _keep_better(best: Search, best_losses: np.ndarray, new: Search, new_losses: np.ndarray) -> None:
    """Overwrite the rows of ``best`` that ``new`` beats on the steps that both predict."""
    rows = new.plans["series"]
    is_better = new.has_model
    for k in np.flatnonzero(is_better & best.has_model[rows]):
        part = span(new.plans[k])
        penalties = new.models.candidates["penalties"][k, 0] - best.models.candidates["penalties"][rows[k], 0]
        is_better[k] = penalties + np.nansum(new_losses[part] - best_losses[part]) < 0
    for plan in new.plans[is_better]:
        best_losses[span(plan)] = new_losses[span(plan)]
    best.put(rows[is_better], new.take(is_better))


def _may_be_smooth(best: Search, row: int, tried: Proposal, options: Options) -> bool:
    """Whether Fourier terms deserve a try in place of a long season, in which P and D found no lasting pattern."""
    if tried.season < SMOOTH_SEASON or tried.periods or options.needs_season or best.plans["periods"][row].any():
        return False
    choice = best.models.candidates[row, 0]
    is_differenced = choice["form"] >= 0 and best.models.forms["D"][row, choice["form"]] > 0
    return not is_differenced and abs(choice["reflections"][SEASONAL_AR, 0]) <= LASTING


def search(chunk: Chunk, calendars: np.ndarray, options: Options) -> Search:
    """``calendars`` has each series' natural periods, as ``Calendar.seasons`` gives them."""
    plans, status = trim(chunk)
    if LEVELS not in options.scales.powers:
        status[plans["lowest"] + plans["shift"] <= 0] = INVALID
    best = Search(chunk, options.scales, plans.copy(), _no_models(plans, options, 0), status)
    losses = np.full(len(chunk.values), np.nan)
    rows = np.flatnonzero(status == OK).tolist()
    waiting = {row: _proposals(chunk, plans[row], calendars[row], options) for row in rows}
    while waiting:
        tried = {row: proposals.pop(0) for row, proposals in waiting.items()}
        completed = with_seasons(plans[list(tried)], list(tried.values()), options)
        new, new_losses = _search_once(chunk, completed, options, best.models.betas.shape[2])
        best = best.widened(new.models.betas.shape[2])
        _keep_better(best, losses, new, new_losses)
        for row, proposal in tried.items():
            if not waiting[row] and _may_be_smooth(best, row, proposal, options):
                waiting[row].append(Proposal(1, (float(proposal.season),)))
        waiting = {row: proposals for row, proposals in waiting.items() if proposals}
    status[(status == OK) & ~best.has_model] = TOO_SHORT
    is_exact = best.models.candidates["variance"][:, 0] <= plans["noise"] ** 2
    status[(status == OK) & is_exact] = CONSTANT
    return best

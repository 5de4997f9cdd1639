"""Search a chunk of series under each season that is proposed for them, and keep the best."""

from typing import NamedTuple

import numpy as np
from numpy.lib.recfunctions import repack_fields

from skgacf._data.panel import Chunk
from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, OK, TOO_SHORT
from skgacf._kernels.sarima.identify import identify_models
from skgacf._kernels.sarima.records import CANDIDATE, LASTING, MAX_OUTLIERS, N_CANDIDATES, OUTLIER, SEASONAL_AR
from skgacf._kernels.sarima.workspace import Models, n_columns, new_arrays
from skgacf._sarima.options import SMOOTH_SEASON, Options
from skgacf._sarima.plans import data_of, span, trim, with_seasons
from skgacf._sarima.terms import seasons
from skgacf._sarima.terms.seasons import Proposal


class Search(NamedTuple):
    """A chunk's search, a row a series. One that has no model has ``form`` -1 in all its candidates."""

    chunk: Chunk
    plans: np.ndarray
    models: Models
    status: np.ndarray

    @property
    def modelled(self) -> np.ndarray:
        """The rows that have a model."""
        return np.flatnonzero(self.models.candidates["form"][:, 0] >= 0)

    def forms(self) -> np.ndarray:
        """Each candidate's form, less the bulky fields."""
        slim = repack_fields(self.models.forms[["log", "slope", "d", "D", "mean", "count"]])
        return slim[np.arange(len(slim))[:, None], self.models.candidates["form"]]

    def orders(self) -> np.ndarray:
        """``[series, candidate]`` = (p, d, q, P, D, Q)."""
        (p, q, P, Q), forms = np.moveaxis(self.models.candidates["orders"], -1, 0), self.forms()
        return np.stack([p, forms["d"], q, P, forms["D"], Q], axis=-1)

    def take(self, rows: np.ndarray) -> "Search":
        """A copy of some rows."""
        return Search(self.chunk, self.plans[rows], Models(*(part[rows] for part in self.models)), self.status[rows])


def _no_models(plans: np.ndarray, options: Options, width: int) -> Models:
    candidates, outliers = (
        np.zeros((len(plans), N_CANDIDATES), CANDIDATE),
        np.zeros((len(plans), MAX_OUTLIERS), OUTLIER),
    )
    candidates["form"], candidates["score"], outliers["time"] = -1, np.inf, -1
    forms = np.tile(options.forms, (len(plans), 1))
    forms["alive"] = (plans["positive"][:, None] | ~forms["log"]) & (forms["D"] < plans["season"][:, None])
    return Models(candidates, forms, np.zeros((*forms.shape, width)), outliers)


def _proposals(chunk: Chunk, plan: np.void, calendar: np.ndarray, options: Options) -> list[Proposal]:
    length, insist = int(plan["length"]), options.needs_season
    if options.periods is not None:
        return [seasons.from_periods(options.periods, length, insist)]
    if np.isnan(calendar[0]) or (insist and not calendar[0]):
        return seasons.from_values(chunk.values[span(plan)], insist) if options.allows_season else [Proposal()]
    return seasons.from_calendar(tuple(calendar[calendar > 0].tolist()), length, insist)


def _is_better(new: float, old: float, new_losses: np.ndarray, old_losses: np.ndarray) -> bool:
    """Compare two models on the steps that both predict; ``new`` and ``old`` are their charges."""
    return bool(new - old + np.nansum(new_losses - old_losses) < 0)


def _search_again(
    found: Search, bare: np.ndarray, losses: np.ndarray, tried: dict[int, Proposal], options: Options
) -> Search:
    """Search some rows under one more proposal each, and keep what beats their models so far.

    ``bare`` are the plans as ``trim`` made them.
    """
    rows, chunk = np.array(list(tried)), found.chunk
    plans = bare[rows]
    data = data_of(chunk, with_seasons(plans, list(tried.values()), options))
    extra = max(n_columns(data) - found.models.betas.shape[2], 0)
    kept = found.models._replace(betas=np.pad(found.models.betas, ((0, 0), (0, 0), (0, extra))))
    models, new_losses = _no_models(data.plans, options, kept.betas.shape[2]), np.full(len(losses), np.nan)
    identify_models(data, models, new_losses, *new_arrays(data, models, options.costs))
    better = models.candidates["form"][:, 0] >= 0
    for k in np.flatnonzero(better & (kept.candidates["form"][rows, 0] >= 0)):
        part, new, old = span(plans[k]), models.candidates[k, 0], kept.candidates[rows[k], 0]
        better[k] = _is_better(new["charges"], old["charges"], new_losses[part], losses[part])
    for plan in plans[better]:
        losses[span(plan)] = new_losses[span(plan)]
    for target, source in zip((found.plans, *kept), (data.plans, *models), strict=True):
        target[rows[better]] = source[better]
    return found._replace(models=kept)


def search(chunk: Chunk, calendars: np.ndarray, options: Options) -> Search:
    """``calendars`` has each series' natural periods, as ``Calendar.seasons`` gives them."""
    plans, status = trim(chunk)
    status[~plans["positive"] & options.forms["log"].all()] = INVALID
    found, losses = (
        Search(chunk, plans.copy(), _no_models(plans, options, 0), status),
        np.full(len(chunk.values), np.nan),
    )
    rows = np.flatnonzero(status == OK).tolist()
    waiting = {row: _proposals(chunk, plans[row], calendars[row], options) for row in rows}
    while tried := {row: proposals.pop(0) for row, proposals in waiting.items() if proposals}:
        found = _search_again(found, plans, losses, tried, options)
        best = found.models.candidates[:, 0]
        lasts = np.abs(best["reflections"][:, SEASONAL_AR, 0]) + found.forms()["D"][:, 0] * (best["form"] >= 0)
        for row, own in tried.items():
            if own.season >= SMOOTH_SEASON and not (lasts[row] > LASTING or own.periods or waiting[row]):
                is_new = not (found.plans["periods"][row].any() or options.needs_season)
                waiting[row] += [Proposal(1, (float(own.season),))] * int(is_new)
    best = found.models.candidates[:, 0]
    status[(status == OK) & (best["form"] < 0)] = TOO_SHORT
    status[(status == OK) & (best["variance"] <= plans["noise"] ** 2)] = CONSTANT
    return found

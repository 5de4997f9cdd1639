"""The whole search for one series after another, and the exact scores of what it leaves."""

import math

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.compare import best_place, level_forms, record_losses, rescore
from skgacf._kernels.sarima.describe import check_innovations, correlate_form
from skgacf._kernels.sarima.design import enter_form, open_series
from skgacf._kernels.sarima.outliers import find_outliers
from skgacf._kernels.sarima.pilots import fit_pilots
from skgacf._kernels.sarima.records import FIRST_REGRESSOR, LASTING, N_CANDIDATES, SEASONAL_AR
from skgacf._kernels.sarima.regression import regress
from skgacf._kernels.sarima.residuals import gather, read_innovations, read_lane, whiten
from skgacf._kernels.sarima.search import search_orders
from skgacf._kernels.sarima.workspace import Data, Models, Work, Workspace, new_lanes
from skgacf._kernels.shared import shared

_ROUNDS = 3  # of finding outliers and starting again
_KEPT_MARGIN = 30.0


@helper
def _sort(work: Work, most: int, margin: float) -> None:
    """Sort the pool by score, and cut it to the best."""
    pool, kept = work.pool, 0
    while kept < min(most, work.state.n_fitted):
        best = kept
        for place in range(kept + 1, work.state.n_fitted):
            best = place if pool[place].score < pool[best].score else best
        if not pool[best].score < (pool[0].score + margin if kept else np.inf):
            break
        work.held[0] = pool[best]
        pool[best] = pool[kept]
        pool[kept] = work.held[0]
        kept += 1
    work.state.n_fitted = kept


@helper
def _shortlist(work: Work) -> None:
    """Cut the pool to the best. A leader within the plan's margin moves up to the best score, and so stays."""
    best = work.pool[best_place(work)].score
    for index in range(len(work.forms)):
        leader = work.pool[work.forms[index].leader]
        if work.forms[index].leader >= 0 and leader.score < best + work.plan.form_margin:
            leader.score = best + 1e-9 * (leader.score - best)
    _sort(work, N_CANDIDATES, _KEPT_MARGIN)


@helper
def _score_exactly(work: Work) -> None:
    """Give the best candidates their exact deviance, and compare only the forms that they have."""
    _shortlist(work)
    state, kept, places, orders = work.state, work.pool[: work.state.n_fitted], work.places, work.state.widest
    for index in range(len(work.forms)):
        form, first = work.forms[index], 0
        while first < len(kept) and kept[first].form != index:
            first += 1
        form.alive = first < len(kept)
        if form.alive:
            enter_form(work, index, True, work.plan.search_filled)
            if form.slope or state.first_outlier + state.n_outliers > FIRST_REGRESSOR:
                regress(work, kept[first], True)
            form.leader = -1
            while True:
                count = gather(work, kept, index, first)
                if not count:
                    break
                sums = whiten(work, orders)
                for lane in range(count):
                    read_lane(work, sums, lane, kept[places[lane]])
                    rescore(work, places[lane])
                for lane in range(count):
                    if places[lane] == form.leader:
                        read_innovations(work, kept[form.leader], lane)
                        record_losses(work, kept[form.leader], lane)
                first = places[count - 1] + 1
            check_innovations(work)
            correlate_form(work)
    level_forms(work)
    _sort(work, N_CANDIDATES, np.inf)


@helper
def _shows_outliers(work: Work) -> bool:
    """Look under the best model; or under the best with D = 1, if a seasonal AR factor holds a lasting pattern.

    The search's likelihood is inexact at the start of such a model, which can use that to hide an outlier.
    """
    place, lowest = best_place(work), np.inf
    for index in range(len(work.forms) if work.pool[place].reflections[SEASONAL_AR, 0] < -LASTING else 0):
        form = work.forms[index]
        if form.D and form.leader >= 0 and work.pool[form.leader].score < lowest:
            place, lowest = form.leader, work.pool[form.leader].score
    enter_form(work, work.pool[place].form, False, False)
    return find_outliers(work, work.pool[place])


@helper
def _identify(work: Work) -> None:
    plan = work.plan
    work.state.outlier_price = plan.outlier_price
    for attempt in range(_ROUNDS):
        may_add = plan.outlier_price < np.inf and attempt < _ROUNDS - 1
        fit_pilots(work)
        if best_place(work) < 0:
            break
        if not (may_add and _shows_outliers(work)):
            search_orders(work)
            if not (may_add and _shows_outliers(work)):
                break
    _score_exactly(work)


@helper
def _identify_each(workspace: Workspace, data: Data, models: Models, losses: np.ndarray) -> None:
    work = shared(workspace)
    for row in range(len(data.plans)):
        open_series(work, data, models, row, 0)
        _identify(work)
        for place in range(work.state.n_fitted):
            models.candidates[row, place] = work.pool[place]
        if work.state.n_fitted:
            plan, index = work.plan, work.pool[0].form
            for t in range(plan.length):
                jacobian = 2 * (work.levels[1, 1, t] - math.log(plan.unit)) if work.forms[index].log else 0.0
                losses[plan.start + t] = work.losses[index, t] + jacobian


@kernel
def identify_models(data: Data, models: Models, losses: np.ndarray, sizes: tuple, arrays: tuple) -> None:
    """Fill ``models``, whose living forms are given, and the ``losses`` of each series' best candidate."""
    _identify_each(Workspace(*(new_lanes(*sizes) + arrays)), data, models, losses)

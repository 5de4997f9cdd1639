"""The search for one series after another.

Each step leaves what the next one needs:

1. ``open_series`` loads the levels and the design.
2. ``fit_pilots`` empties the pool, fits one model and the regression for each form, and makes their scores comparable.
3. ``_shows_outliers`` may add columns to the design. That outdates every score, so step 2 follows again.
4. ``search_orders`` fills the pool. Step 3 follows once more.
5. ``screen_again`` gives the columns that step 2 screened out a second chance, under the best model.
6. ``score_finalists`` cuts the pool, and leaves it sorted by exact scores.

Within a step, ``enter_form`` comes before anything that reads "the form at hand", and ``whiten`` before anything
that reads the trace.
"""

import numpy as np

from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.compare import best_place
from skgacf._kernels.sarima.design import enter_form, open_series
from skgacf._kernels.sarima.finalists import score_finalists
from skgacf._kernels.sarima.outliers import find_outliers
from skgacf._kernels.sarima.pilots import fit_pilots
from skgacf._kernels.sarima.records import LASTING, SEASONAL_AR
from skgacf._kernels.sarima.regression import screen_again
from skgacf._kernels.sarima.search import search_orders
from skgacf._kernels.sarima.workspace import Data, Models, Work, Workspace, new_lanes
from skgacf._kernels.shared import shared

_ROUNDS = 3  # of finding outliers and starting again


@helper
def _shows_outliers(work: Work) -> bool:
    """Look under the best model; or under the best with D = 1, if a seasonal AR factor holds a lasting pattern.

    The search's likelihood is inexact at the start of such a model, which can use that to hide an outlier.
    """
    place = best_place(work)
    if work.pool[place].reflections[SEASONAL_AR, 0] < -LASTING:
        lowest = np.inf
        for index in range(len(work.forms)):
            form = work.forms[index]
            if form.D and form.leader >= 0 and work.pool[form.leader].score < lowest:
                place = form.leader
                lowest = work.pool[place].score
    enter_form(work, work.pool[place].form, False, False)
    return find_outliers(work, work.pool[place])


@helper
def _identify(work: Work, seeds: np.ndarray) -> None:
    work.state.outlier_penalty = work.plan.outlier_penalty
    for index in range(len(work.forms)):
        work.pilots[index].form = -1
    for attempt in range(_ROUNDS):
        seeks_outliers = work.plan.outlier_penalty < np.inf and attempt < _ROUNDS - 1
        fit_pilots(work, seeds)
        if best_place(work) < 0:
            work.state.n_fitted = 0
            return
        if seeks_outliers and _shows_outliers(work):
            continue
        search_orders(work)
        if seeks_outliers and _shows_outliers(work):
            continue
        break
    screen_again(work, work.pool[best_place(work)])
    score_finalists(work)


@helper
def _identify_each(workspace: Workspace, data: Data, models: Models, losses: np.ndarray) -> None:
    work = shared(workspace)
    for row in range(len(data.plans)):
        open_series(work, data, models, row, 0)
        _identify(work, models.candidates[row])
        for place in range(models.candidates.shape[1]):
            if place < work.state.n_fitted:
                models.candidates[row, place] = work.pool[place]
            else:
                models.candidates[row, place].form = -1
                models.candidates[row, place].score = np.inf
        if work.state.n_fitted == 0:
            continue
        index = work.pool[0].form
        scale = work.forms[index].scale
        for t in range(work.plan.length):
            losses[work.plan.start + t] = work.losses[index, t] + work.jacobians[scale, t]


@kernel
def identify_models(data: Data, models: Models, losses: np.ndarray, sizes: tuple, arrays: tuple) -> None:
    """Fill ``models``, and the ``losses`` of each series' best candidate.

    ``models`` comes with the forms that are allowed, and perhaps with outliers and candidates to start from.
    """
    _identify_each(Workspace(*(new_lanes(*sizes) + arrays)), data, models, losses)

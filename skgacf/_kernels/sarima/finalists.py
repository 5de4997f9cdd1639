"""The end of a search: cut the pool to its finalists, and score them by the exact likelihood."""

import numpy as np

from skgacf._kernels.jit import helper
from skgacf._kernels.sarima.compare import best_place, level_forms, record_losses, rescore
from skgacf._kernels.sarima.describe import check_innovations, correlate_form
from skgacf._kernels.sarima.design import enter_form
from skgacf._kernels.sarima.records import N_CANDIDATES, Record
from skgacf._kernels.sarima.regression import choose_and_regress, has_regression
from skgacf._kernels.sarima.residuals import gather, read_innovations, read_lane, whiten
from skgacf._kernels.sarima.workspace import Work

_KEPT_MARGIN = 30.0  # in -2 log L: a candidate further behind the best is cut, unless it is ``kept``
_FEWEST_FORMS = 3


@helper
def _swap(work: Work, one: int, other: int) -> None:
    work.held[0] = work.pool[one]
    work.pool[one] = work.pool[other]
    work.pool[other] = work.held[0]


@helper
def _sort_by_score(work: Work) -> None:
    """Sort the pool, and drop the candidates that have no score."""
    pool = work.pool
    for first in range(work.state.n_fitted):
        best = first
        for place in range(first + 1, work.state.n_fitted):
            if pool[place].score < pool[best].score:
                best = place
        if not pool[best].score < np.inf:
            work.state.n_fitted = first
            return
        _swap(work, first, best)


@helper
def _is_preferred(one: Record, other: Record) -> bool:
    if one.kept != other.kept:
        return one.kept
    return one.priority < other.priority


@helper
def _cut_pool(work: Work, worst: float) -> None:
    """Leave the ``kept``, and then the others by priority, until there are enough or a score reaches ``worst``."""
    pool = work.pool
    n_taken = 0
    while n_taken < min(N_CANDIDATES, work.state.n_fitted):
        best = n_taken
        for place in range(n_taken + 1, work.state.n_fitted):
            if _is_preferred(pool[place], pool[best]):
                best = place
        if not (pool[best].kept or pool[best].score < worst):
            break
        _swap(work, n_taken, best)
        n_taken += 1
    work.state.n_fitted = n_taken


@helper
def _is_runner_up(work: Work, index: int) -> bool:
    """Whether a form leads those with its D, or is among the best few of all."""
    form = work.forms[index]
    n_ahead = 0
    leads_its_kind = True
    for other in range(len(work.forms)):
        rival = work.forms[other]
        if rival.leader >= 0 and work.pool[rival.leader].score < work.pool[form.leader].score:
            n_ahead += 1
            if rival.D == form.D:
                leads_its_kind = False
    return leads_its_kind or n_ahead < _FEWEST_FORMS


@helper
def _shortlist(work: Work) -> None:
    """Cut the pool to the best candidates, and the leaders of the forms within the plan's margin.

    The search's likelihood can flatter one fit by any amount, so some runners-up stay however far behind they seem.
    """
    best = work.pool[best_place(work)].score
    for place in range(work.state.n_fitted):
        work.pool[place].kept = False
    for index in range(len(work.forms)):
        if work.forms[index].leader >= 0:
            leader = work.pool[work.forms[index].leader]
            is_near = leader.score < best + work.plan.form_margin
            leader.kept = leader.score < np.inf and (is_near or _is_runner_up(work, index))
    _cut_pool(work, best + _KEPT_MARGIN)


@helper
def first_of_form(candidates: np.ndarray, index: int) -> int:
    """The place of a form's first candidate, or -1."""
    for place in range(len(candidates)):
        if candidates[place].form == index:
            return place
    return -1


@helper
def _score_form(work: Work, finalists: np.ndarray, index: int, first: int) -> None:
    """Score a form's finalists, eight at a time, and record the losses of the best."""
    form, places = work.forms[index], work.places
    enter_form(work, index, False, False)
    if has_regression(work, True):
        choose_and_regress(work, finalists[first])
    enter_form(work, index, True, False)
    form.leader = -1
    count = gather(work, finalists, index, first)
    while count:
        sums = whiten(work, work.state.widest)
        for lane in range(count):
            read_lane(work, sums, lane, finalists[places[lane]])
            rescore(work, places[lane])
        for lane in range(count):
            if places[lane] == form.leader:
                read_innovations(work, finalists[form.leader], lane)
                record_losses(work, finalists[form.leader], lane)
        count = gather(work, finalists, index, places[count - 1] + 1)
    form.alive = finalists[form.leader].deviance < np.inf
    check_innovations(work)
    correlate_form(work)


@helper
def score_finalists(work: Work) -> None:
    """Leave the pool with the finalists alone, sorted by their exact scores. Only their forms stay alive."""
    _shortlist(work)
    _sort_by_score(work)
    finalists = work.pool[: work.state.n_fitted]
    for index in range(len(work.forms)):
        first = first_of_form(finalists, index)
        work.forms[index].alive = first >= 0
        if first >= 0:
            _score_form(work, finalists, index, first)
    level_forms(work)
    _sort_by_score(work)

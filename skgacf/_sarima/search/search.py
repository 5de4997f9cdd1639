"""Search a chunk of series under each season that is proposed for them, and keep the best."""

from dataclasses import replace

import numpy as np
from scipy.special import expit

from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, OK, TOO_SHORT
from skgacf._kernels.sarima.identify import identify_models
from skgacf._kernels.sarima.records import LASTING, SEASONAL_AR
from skgacf._kernels.sarima.workspace import Models, run_kernel
from skgacf._sarima.search.design import data_of
from skgacf._sarima.search.found import Found, no_models
from skgacf._sarima.search.plans import FITS_AFTER_A_STRETCH, last_stretches, span, start_from, with_seasons
from skgacf._sarima.search.prepared import Prepared
from skgacf._sarima.search.suspects import suspect_outliers
from skgacf._sarima.terms import seasons
from skgacf._sarima.terms.calendar.dates import HOURS
from skgacf._sarima.terms.seasons import SMOOTH_SEASON, Proposal
from skgacf._sarima.terms.transform import LEVELS
from skgacf._sarima.terms.zeros import restrained_forms, with_restrained_seasons

_MOST_POWER = 0.5  # of the odds between the searches under two seasons
_TRUSTED_STEPS = 8  # the power is lower where it takes more steps than this to build those odds
_LEAST_SHARE = 0.03


def starting_models(prepared: Prepared, plans: np.ndarray, width: int) -> Models:
    """Which forms each series can have, and the outliers that are suspected beforehand."""
    options = prepared.options
    forms = options.forms
    models = no_models(len(plans), forms, width)
    is_of_levels = np.array(options.scales.powers)[forms["scale"]] == LEVELS
    suits_scale = is_of_levels | prepared.suits_transforms[plans["series"], None]
    most_D = np.minimum(plans["season"] - 1, 1)
    suits_season = (plans["least_D"][:, None] <= forms["D"]) & (forms["D"] <= most_D[:, None])
    models.forms["allowed"] = suits_scale & suits_season
    if options.policy.reads_zeros:
        models.forms["allowed"] = restrained_forms(models.forms, prepared.traits["sparsity"][plans["series"]])
    suspect_outliers(prepared, plans, models.outliers)
    return models


def _proposals(prepared: Prepared, plan: np.void) -> list[Proposal]:
    options = prepared.options
    length = int(plan["length"])
    insist = options.needs_season
    may_repeat = options.allows_season and not insist
    if options.periods is not None:
        short = seasons.from_short_record(options.periods, length) if may_repeat else []
        return [seasons.from_periods(options.periods, length, insist), *short]
    natural = prepared.periods[plan["series"]]
    if np.isnan(natural[0]) or (insist and not natural[0]):
        if not options.allows_season:
            return [Proposal()]
        return seasons.from_values(prepared.chunk.values[span(plan)], insist)
    periods = tuple(natural[natural > 0].tolist())
    proposals = seasons.from_calendar(periods, length, insist)
    if options.policy.tries_short_seasons and may_repeat:
        proposals += seasons.from_short_record(periods, length)
    dates = prepared.dates[plan["series"]]
    if dates is not None and dates.step == HOURS and options.allows_season:
        proposals += seasons.from_longer_cycles(periods, length)
    return list(dict.fromkeys(proposals))


def _search_once(prepared: Prepared, plans: np.ndarray, width: int) -> tuple[Found, np.ndarray]:
    """Run the kernel. Also returns -2 log of the density that its best model gives each of the chunk's values."""
    data = data_of(prepared, plans)
    prior_penalties = prepared.options.prior_penalties
    models = starting_models(prepared, plans, max(width, prepared.layout(plans).width))
    losses = np.full(len(prepared.chunk.values), np.nan)
    long_rows, stretches = last_stretches(prepared.chunk, plans)
    if len(long_rows):
        recent = starting_models(prepared, stretches, models.betas.shape[2])
        recent_data = data._replace(plans=stretches, roles=data.roles[long_rows])
        run_kernel(identify_models, recent_data, recent, losses.copy(), prior_penalties)
        for k, row in enumerate(long_rows.tolist()):
            if start_from(models, row, recent, k, plans["noise"][row]):
                plans["most_fits"][row] = FITS_AFTER_A_STRETCH
    run_kernel(identify_models, data, models, losses, prior_penalties)
    return Found(prepared, plans, models, np.full(len(plans), OK)), losses


def _nothing_found(prepared: Prepared, width: int) -> Found:
    models = no_models(len(prepared.plans), prepared.options.forms, width)
    return Found(prepared, prepared.plans.copy(), models, np.full(len(prepared.plans), OK))


def _share_of_loser(behind: float, n_steps: int) -> float:
    return float(expit(-min(_MOST_POWER, _TRUSTED_STEPS / max(n_steps, 1)) * behind / 2))


class _Contest:
    """The best search of each series so far, and the second best."""

    def __init__(self, prepared: Prepared) -> None:
        self.best = _nothing_found(prepared, 0)
        self.rivals: Found | None = None
        self.losses = np.full(len(prepared.chunk.values), np.nan)

    def _keep_rival(self, row: int, loser: Found, share: float) -> None:
        best = self.best
        if share < _LEAST_SHARE or not best.options.policy.keeps_rivals:
            return
        width = best.models.betas.shape[2]
        if self.rivals is None:
            self.rivals = _nothing_found(best.prepared, width)
        self.rivals = self.rivals.widened(width)
        if not self.rivals.has_model[row] or share > self.rivals.plans["share"][row]:
            self.rivals.put(np.array([row]), loser)
            self.rivals.plans["share"][row] = share

    def enter(self, new: Found, new_losses: np.ndarray) -> None:
        """Compare some series' new searches with their best, on the steps that both predict."""
        if len(new.plans) == len(self.best.plans) and not self.best.has_model.any():  # the usual case: nothing to beat
            self.best = new
            self.losses = new_losses
            return
        best = self.best = self.best.widened(new.models.betas.shape[2])
        rows = new.plans["series"]
        is_better = new.has_model
        for k in np.flatnonzero(is_better & best.has_model[rows]):
            differences = new_losses[span(new.plans[k])] - self.losses[span(new.plans[k])]
            penalties = new.models.candidates["penalties"][k, 0] - best.models.candidates["penalties"][rows[k], 0]
            behind = penalties + np.nansum(differences)
            is_better[k] = behind < 0
            loser = best.take(rows[[k]]) if is_better[k] else new.take(np.array([k]))
            self._keep_rival(rows[k], loser, _share_of_loser(abs(behind), int((~np.isnan(differences)).sum())))
        for plan in new.plans[is_better]:
            self.losses[span(plan)] = new_losses[span(plan)]
        best.put(rows[is_better], new.take(is_better))


def _may_be_smooth(best: Found, row: int, tried: Proposal) -> bool:
    """Whether Fourier terms deserve a try in place of a long season, in which P and D found no lasting pattern."""
    if tried.season < SMOOTH_SEASON or tried.periods or tried.least_D:
        return False
    if best.options.needs_season or best.plans["periods"][row].any():
        return False
    choice = best.models.candidates[row, 0]
    is_differenced = choice["form"] >= 0 and best.models.forms["D"][row, choice["form"]] > 0
    return not is_differenced and abs(choice["reflections"][SEASONAL_AR, 0]) <= LASTING


def _with_short_period(best: Found, row: int) -> list[Proposal]:
    """The best season so far, with a period that has not come twice. A named one is tried under any policy."""
    options, plan = best.options, best.plans[row]
    if options.periods is None and not (options.policy.tries_short_seasons and options.allows_season):
        return []
    periods = tuple(plan["periods"][plan["periods"] > 0].tolist())
    proposal = Proposal(int(plan["season"]), periods, float(plan["season_penalty"]))
    proposals = seasons.with_short_period(proposal, best.prepared.periods_of(row), int(plan["length"]))
    return [proposal for proposal in proposals if proposal.season > 1 or not options.needs_season]


def search(prepared: Prepared) -> tuple[Found, Found | None]:
    """A row for every series; and the searches under the second best season, for the series where that counts.

    Every round tries one more season for each series that has one waiting.
    """
    options, plans = prepared.options, prepared.plans
    status = prepared.status.copy()
    if LEVELS not in options.scales.powers:
        status[~prepared.suits_transforms] = INVALID
    contest = _Contest(prepared)
    waiting = {row: _proposals(prepared, plans[row]) for row in np.flatnonzero(status == OK).tolist()}
    extended: set[int] = set()
    while waiting:
        tried = {row: proposals.pop(0) for row, proposals in waiting.items()}
        completed = with_seasons(plans[list(tried)], list(tried.values()), options)
        if options.policy.reads_zeros and not options.needs_season:
            completed = with_restrained_seasons(completed, prepared.traits["sparsity"][list(tried)])
        contest.enter(*_search_once(prepared, completed, contest.best.models.betas.shape[2]))
        for row, proposal in tried.items():
            if not waiting[row] and _may_be_smooth(contest.best, row, proposal):
                waiting[row].append(Proposal(1, (float(proposal.season),)))
            if not waiting[row] and row not in extended:
                extended.add(row)
                waiting[row] += _with_short_period(contest.best, row)
        waiting = {row: proposals for row, proposals in waiting.items() if proposals}
    best = contest.best
    status[(status == OK) & ~best.has_model] = TOO_SHORT
    is_exact = best.models.candidates["variance"][:, 0] <= plans["noise"] ** 2
    status[(status == OK) & is_exact] = CONSTANT
    best = replace(best, status=status)
    if contest.rivals is None:
        return best, None
    rows = np.flatnonzero(contest.rivals.has_model & (status == OK))
    best.plans["share"][rows] = 1 - contest.rivals.plans["share"][rows]
    return best, contest.rivals.take(rows) if len(rows) else None

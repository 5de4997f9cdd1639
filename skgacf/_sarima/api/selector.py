"""Series in, the six orders of their SARIMA models out."""

from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from skgacf._arma.rules.base import Choice
from skgacf._arma.scoring import score_of
from skgacf._data.arrays import as_panel
from skgacf._data.forms import panel_of_items
from skgacf._data.long import report_faults
from skgacf._data.orders import NAMES
from skgacf._data.panel import Panel
from skgacf._data.parameters import check_share, is_empirical
from skgacf._data.status import report_untestable
from skgacf._estimator import PanelEstimator
from skgacf._kernels.prepare.standardize import OK
from skgacf._labels import check_labels, check_weights
from skgacf._run.prior import learn
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.model.selection import Selection
from skgacf.metrics import order_accuracy

_SET_ANSWERS = "Invalid series get orders of -1, exact patterns their simplest model, and the others orders of 0."


def _panel(X: Any, job: SarimaJob) -> Panel:
    """The dates of ``X`` are read only for the calendar."""
    panel = as_panel(X)
    if not job.options.calendar:
        return panel
    if isinstance(X, pd.DataFrame):
        X = [row for _, row in X.iterrows()]
    items = list(X.values() if isinstance(X, Mapping) else X)
    panel = panel_of_items(items, pd.RangeIndex(len(panel)) if panel.index is None else panel.index)
    report_faults(panel, job.on_error)
    return panel


class SARIMAOrderSelector(PanelEstimator):
    """Choose the orders (p, d, q, P, D, Q) of each series, together with its trend, logs and outliers.

    ``X`` holds one series a row, of any lengths, as it was observed: there is no need to difference it.

    Parameters
    ----------
    season_length : None, a number, a list of numbers or "auto"
        As for ``identify_sarima``; but the default rules seasons out.
    p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, box_cox, outliers, prior
        As for ``identify_sarima``.
    calendar, holidays
        As for ``identify_sarima``. ``X`` must then be a list or dict of Series with dates, or a frame whose column
        names are dates.
    on_error : {"warn", "raise"}
        With one warning a call, constant and too-short series get orders of 0 and invalid ones -1.
    n_jobs : int, optional
        Threads; -1 is one a core.

    Attributes
    ----------
    prior_ : ndarray of shape (6, 3, 6, 3, 2, 3)
        With ``prior="empirical"``: the weight of each (p, d, q, P, D, Q) that ``fit`` estimated.
    expert_weights_ : ndarray of shape (n_experts,)
        With it too: the weight of each of the network's ways of drawing coefficients.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> X = [load_airline().to_numpy()]
    >>> SARIMAOrderSelector(12).fit(X).predict(X)
    array([[0, 1, 1, 0, 1, 1]])
    """

    # Pickles of format 2 lack these parameters, and find them here.
    box_cox: Any = None
    calendar = False
    holidays: Any = None

    def __init__(
        self,
        season_length: Any = None,
        *,
        p: int | str = "auto",
        d: int | str = "auto",
        q: int | str = "auto",
        P: int | str = "auto",
        D: int | str = "auto",
        Q: int | str = "auto",
        max_p: int = 5,
        max_d: int = 2,
        max_q: int = 5,
        max_P: int = 2,
        max_Q: int = 2,
        trend: str = "auto",
        log: bool | str = "auto",
        outliers: bool = True,
        prior: Any = None,
        on_error: str = "warn",
        n_jobs: int | None = None,
        box_cox: Any = None,
        calendar: bool = False,
        holidays: Any = None,
    ) -> None:
        self.season_length = season_length
        self.p = p
        self.d = d
        self.q = q
        self.P = P
        self.D = D
        self.Q = Q
        self.max_p = max_p
        self.max_d = max_d
        self.max_q = max_q
        self.max_P = max_P
        self.max_Q = max_Q
        self.trend = trend
        self.log = log
        self.outliers = outliers
        self.prior = prior
        self.on_error = on_error
        self.n_jobs = n_jobs
        self.box_cox = box_cox
        self.calendar = calendar
        self.holidays = holidays

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = is_empirical(self.prior)
        tags.target_tags.multi_output, tags.target_tags.single_output = True, False
        return tags

    def _job(self) -> SarimaJob:
        if not is_empirical(self.prior):
            return SarimaJob.checked(self.get_params())
        check_is_fitted(self, "prior_")
        job = SarimaJob.checked(self.get_params())
        if ((self.prior_ > 0) != (job.options.weights > 0)).any():
            raise ValueError("The orders that are allowed were changed after the prior was estimated; fit again.")
        experts = getattr(self, "expert_weights_", None)  # pickles of format 2 have none
        return job.with_prior(self.prior_, experts)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and ``X``, and estimate an empirical prior."""
        job = SarimaJob.checked(self.get_params())
        panel = _panel(X, job)
        self._forget("prior_", "expert_weights_")
        if job.empirical:
            learned = learn(job, panel).options
            self.prior_ = learned.weights
            self.expert_weights_ = learned.experts
        self._record_input(X, np.diff(panel.offsets))
        return self

    def _gather(self, X: Any, read: Callable[[Selection, SarimaJob], Any]) -> list[Any]:
        """What ``read`` makes of each chunk, in order."""
        job = self._job()
        panel = job.aligned(_panel(X, job))
        parts = {}
        summaries = job.map_chunks(panel, lambda selection, rows: parts.update({rows.start: read(selection, job)}))
        job.report(summaries, panel)
        report_untestable(summaries["status"], panel.index, self.on_error, _SET_ANSWERS)
        return [parts[start] for start in sorted(parts)]

    def predict(self, X: Any) -> np.ndarray:
        """The orders: integers of shape (n_series, 6), a row (p, d, q, P, D, Q) a series."""
        return np.concatenate(self._gather(X, lambda selection, job: selection.summary["orders"].copy()))

    def predict_order_proba(self, X: Any) -> np.ndarray:
        """Each model's probability, of shape (n_series, 6, 3, 6, 3, 2, 3) by its six orders; NaN if invalid."""
        return np.concatenate(self._gather(X, lambda selection, job: job.probabilities(selection)))

    def predict_set(self, X: Any, coverage: float = 0.9) -> list[list[tuple[int, ...]]]:
        """For each series, the fewest (p, d, q, P, D, Q) that together hold ``coverage`` of the probability.

        The most probable comes first; an invalid series gets an empty list.
        """
        coverage = check_share("coverage", coverage, allow_one=True)

        def read(selection: Selection, job: SarimaJob) -> list[list[tuple[int, ...]]]:
            return Choice(selection.summary["orders"], job.probabilities(selection)).smallest_sets(coverage)

        return [orders for part in self._gather(X, read) for orders in part]

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """With ``y``, the share of series with all six orders right. Without, a score for series that have no labels.

        That score is minus the mean, over the series that can be tested, of the chosen model's BIC per observation,
        in units of the series' largest value.
        """
        if y is not None:
            orders = self.predict(X)
            truth = check_labels(y, n_series=len(orders), widths=(len(NAMES),))
            return order_accuracy(truth, orders, sample_weight=sample_weight)

        def read(selection: Selection, job: SarimaJob) -> np.ndarray:
            found = selection.found
            losses = np.full(len(found.status), np.nan)
            is_tested = found.status == OK
            losses[is_tested] = found.models.candidates["score"][is_tested, 0] / found.plans["n_compared"][is_tested]
            return losses

        losses = np.concatenate(self._gather(X, read))
        return score_of(losses, check_weights(sample_weight, len(losses)))

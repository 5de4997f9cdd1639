"""Series in, the six orders of their whole models out."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils import Tags

from skgacf._bulk.whole import WholeJob
from skgacf._estimator import PanelEstimator
from skgacf._input.arrays import as_panel
from skgacf._input.orders import NAMES, SHAPE
from skgacf._input.parameters import check_labels, check_share
from skgacf._input.status import report_untestable
from skgacf._kernels.prepare.standardize import INVALID, OK
from skgacf._rules.base import Choice
from skgacf._whole.verdict import Verdict
from skgacf._whole.weigh import order_probabilities
from skgacf.metrics import order_accuracy

_SET_ANSWERS = "Invalid series get orders of -1, exact patterns their simplest model, and the others orders of 0."


def _probabilities(verdict: Verdict, job: WholeJob) -> np.ndarray:
    table = np.zeros((len(verdict.summary), *SHAPE))
    table[:, 0, 0, 0, 0, 0, 0], table[verdict.summary["status"] == INVALID] = 1, np.nan
    if len(verdict.rows):
        table[verdict.rows] = order_probabilities(verdict.weighed, verdict.found.plans["season"] > 1, job.options)
    return table


class SARIMAOrderSelector(PanelEstimator):
    """Choose the orders (p, d, q, P, D, Q) of each series, together with its trend, logs and outliers.

    ``X`` holds one series a row, of any lengths, as it was observed: there is no need to difference it.

    Parameters
    ----------
    season_length : None, a number, a list of numbers or "auto"
        As for ``identify_sarima``; but the default rules seasons out.
    p, d, q, P, D, Q, max_p, max_d, max_q, max_P, max_Q, trend, log, outliers, prior
        As for ``identify_sarima``.
    on_error : {"warn", "raise"}
        With one warning a call, constant and too-short series get orders of 0 and invalid ones -1.
    n_jobs : int, optional
        Threads; -1 is one a core.

    Examples
    --------
    >>> from skgacf.datasets import load_airline
    >>> X = [load_airline().to_numpy()]
    >>> SARIMAOrderSelector(12).fit(X).predict(X)
    array([[0, 1, 1, 0, 1, 1]])
    """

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
    ) -> None:
        self.season_length = season_length
        self.p, self.d, self.q, self.P, self.D, self.Q = p, d, q, P, D, Q
        self.max_p, self.max_d, self.max_q, self.max_P, self.max_Q = max_p, max_d, max_q, max_P, max_Q
        self.trend = trend
        self.log = log
        self.outliers = outliers
        self.prior = prior
        self.on_error = on_error
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output, tags.target_tags.single_output = True, False
        return tags

    def _job(self) -> WholeJob:
        return WholeJob.checked(**self.get_params())

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and ``X``."""
        self._job()
        self._record_input(X, np.diff(as_panel(X).offsets))
        return self

    def _gather(self, X: Any, read: Callable[[Verdict, WholeJob], Any]) -> list[Any]:
        """What ``read`` makes of each chunk, in order."""
        job, panel, parts = self._job(), as_panel(X), {}
        summaries = job.sweep(panel, lambda verdict, rows: parts.update({rows.start: read(verdict, job)}))
        report_untestable(summaries["status"], panel.index, self.on_error, _SET_ANSWERS)
        return [parts[start] for start in sorted(parts)]

    def predict(self, X: Any) -> np.ndarray:
        """The orders: integers of shape (n_series, 6), a row (p, d, q, P, D, Q) a series."""
        return np.concatenate(self._gather(X, lambda verdict, job: verdict.summary["orders"].copy()))

    def predict_order_proba(self, X: Any) -> np.ndarray:
        """Each model's probability, of shape (n_series, 6, 3, 6, 3, 2, 3) by its six orders; NaN if invalid."""
        return np.concatenate(self._gather(X, _probabilities))

    def predict_set(self, X: Any, coverage: float = 0.9) -> list[list[tuple[int, ...]]]:
        """For each series, the fewest (p, d, q, P, D, Q) that together hold ``coverage`` of the probability.

        The most probable comes first; an invalid series gets an empty list.
        """
        coverage = check_share("coverage", coverage, allow_one=True)

        def read(verdict: Verdict, job: WholeJob) -> list[list[tuple[int, ...]]]:
            return Choice(verdict.summary["orders"], _probabilities(verdict, job)).smallest_sets(coverage)

        return [orders for part in self._gather(X, read) for orders in part]

    def score(self, X: Any, y: Any = None) -> float:
        """With ``y``, the share of series with all six orders right. Without, a score for series that have no labels.

        That score is minus the mean, over the series that can be tested, of the chosen model's BIC per observation,
        in units of the series' largest value.
        """
        if y is not None:
            orders = self.predict(X)
            return order_accuracy(check_labels(y, n_series=len(orders), widths=(len(NAMES),)), orders)

        def read(verdict: Verdict, job: WholeJob) -> np.ndarray:
            found = verdict.found
            return (found.models.candidates["score"][:, 0] / found.plans["n_compared"])[found.status == OK]

        losses = np.concatenate(self._gather(X, read))
        if not len(losses):
            raise ValueError("No series can be scored: all are constant, too short or invalid.")
        return 0.0 - float(losses.mean())

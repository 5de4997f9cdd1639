"""Series or features in, orders out."""

import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils import Tags
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from skgacf._arma.features.base import Evidence, Grid
from skgacf._arma.features.sources import Source, open_source, sample_of
from skgacf._arma.rules import RULES
from skgacf._arma.rules.base import Choice, Rule, Settings
from skgacf._arma.rules.learned import class_probabilities, n_classes, with_prior_of
from skgacf._arma.rules.trained import TrainedClassifier
from skgacf._data.parameters import check_choice, check_jobs, check_labels, check_prior, check_share, is_empirical
from skgacf._data.status import ON_ERROR, report_untestable
from skgacf._estimator import PanelEstimator
from skgacf._kernels.prepare.standardize import OK
from skgacf.metrics import order_accuracy

_SET_ANSWERS = "Invalid series get (-1, -1), the others (0, 0)."


def checked_rule(selector: "ARMAOrderSelector") -> tuple[Rule, Settings]:
    """The selector's rule and settings, once all its parameters have passed their checks."""
    rule = RULES[check_choice("method", selector.method, RULES)]
    check_choice("input", selector.input, ("auto", "series", "features"))
    check_choice("on_error", selector.on_error, ON_ERROR)
    check_jobs(selector.n_jobs)
    grid = Grid.checked(selector.max_p, selector.max_q, selector.depth)
    if not _trains(selector):
        rule.evidence_grid(grid)
    elif is_empirical(selector.prior):
        raise ValueError('prior="empirical" is for the shipped model; a classifier takes its prior from y.')
    prior = check_prior(selector.prior, grid.shape, estimable=True)
    return rule, Settings(grid, check_share("alpha", selector.alpha), prior)


def _estimate_prior(source: Source, rule: Rule, settings: Settings) -> Settings:
    sample = sample_of(source, settings.grid)
    posteriors = np.empty((len(sample), n_classes(settings.grid)))

    def store(evidence: Evidence, rows: slice) -> None:
        posteriors[rows] = class_probabilities(evidence, settings.grid)

    sample.visit(rule.blocks, rule.evidence_grid(settings.grid), store)
    return with_prior_of(posteriors, settings)


def _estimates(selector: "ARMAOrderSelector") -> bool:
    return is_empirical(selector.prior) and _is_learned(selector)


def _trains(selector: "ARMAOrderSelector") -> bool:
    return selector.classifier is not None and _is_learned(selector)


def _is_learned(selector: "ARMAOrderSelector") -> bool:
    return isinstance(selector.method, str) and selector.method in RULES and RULES[selector.method].has_probabilities


def _has_probabilities(selector: "ARMAOrderSelector") -> bool:
    if not _is_learned(selector):
        raise AttributeError(f'method={selector.method!r} has no probabilities; use method="learned".')
    return selector.classifier is None or hasattr(selector.classifier, "predict_proba")


class ARMAOrderSelector(PanelEstimator):
    """Choose the ARMA order (p, q) of each series.

    ``X`` holds one stationary series a row, of any lengths, or the output of a ``GACFTransformer``.

    Parameters
    ----------
    method : str
        "corner" (fastest), "learned" (most accurate, with probabilities), "bic", "aic", "aicc", "s_array",
        "esacf", "scan" or "minic". Given an integrated series, "esacf" and "scan" report p + d.
    max_p, max_q : int
        The largest orders; at most 5 for the shipped model. A short series gets a smaller grid.
    alpha : float
        The level of the tests of "corner", "esacf" and "scan". A smaller one gives smaller orders.
    depth : int
        How many cells from each corner those methods and "s_array" read.
    classifier : scikit-learn classifier, optional
        For "learned": fit a clone of this on the features and ``y``, in place of the shipped model.
    prior : "empirical", "uniform" or array of shape (max_p + 1, max_q + 1), optional
        For "learned": the weight of each order before the series is seen. The shipped model's default is
        0.9 ** (p + q); a classifier's is the share of each order in ``y``. With "empirical", ``fit`` learns from
        the unlabelled ``X`` which orders, and what kind of coefficients, its series tend to have.
    input : {"auto", "series", "features"}
        "auto" knows features by their column names.
    on_error : {"warn", "raise"}
        With one warning a call, constant and too-short series get (0, 0) and invalid ones (-1, -1).
    n_jobs : int, optional
        Threads; -1 is one a core.

    Attributes
    ----------
    classes_ : list of two arrays
        The values 0..max_p and 0..max_q, which label the columns of ``predict_proba``.
    classifier_ : classifier
        The fitted clone of ``classifier``, if there is one. Its class k is the order ``orders_[k]``.
    orders_ : ndarray of shape (n_classes, 2)
        The orders that ``classifier_`` met.
    prior_ : ndarray of shape (max_p + 1, max_q + 1)
        With ``prior="empirical"``: the estimated share of each order.
    expert_weights_ : ndarray of shape (n_experts,)
        With it: the estimated share of each of the shipped model's ways of drawing coefficients.

    Examples
    --------
    >>> from skgacf import ARMAProcess
    >>> X = [ARMAProcess(phi=[1.3, -0.6]).simulate(300, random_state=0),
    ...      ARMAProcess(theta=[0.8]).simulate(150, random_state=0)]
    >>> ARMAOrderSelector("learned").fit(X).predict(X)
    array([[2, 0],
           [0, 1]])
    """

    def __init__(
        self,
        method: str = "corner",
        *,
        max_p: int = 5,
        max_q: int = 5,
        alpha: float = 0.05,
        depth: int = 3,
        classifier: Any = None,
        prior: Any = None,
        input: str = "auto",
        on_error: str = "warn",
        n_jobs: int | None = None,
    ) -> None:
        self.method = method
        self.max_p = max_p
        self.max_q = max_q
        self.alpha = alpha
        self.depth = depth
        self.classifier = classifier
        self.prior = prior
        self.input = input
        self.on_error = on_error
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = _trains(self) or _estimates(self)
        tags.target_tags.required = _trains(self)
        tags.target_tags.multi_output = True
        tags.target_tags.single_output = False
        return tags

    def _open(self, X: Any) -> Source:
        return open_source(X, self.input, checked_rule(self)[1].grid, self.n_jobs)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters and ``X``, and estimate an empirical prior. Only a ``classifier`` reads ``y``."""
        rule, settings = checked_rule(self)
        source = self._open(X)
        self._forget("classifier_", "orders_", "order_counts_", "columns_", "prior_", "expert_weights_")
        if _trains(self):
            if y is None:
                raise ValueError(
                    "A classifier requires y to be passed, but the target y is None: give the true (p, q)."
                )
            y = check_labels(y, n_series=len(source))
            features, status = source.features(settings.grid)
            report_untestable(status, source.index, self.on_error, "They are left out of training.")
            trained = TrainedClassifier.fit(self.classifier, features, status, y, settings.grid)
            self.classifier_, self.columns_, self.orders_, self.order_counts_ = trained
        else:
            source.require(rule.blocks, rule.evidence_grid(settings.grid), f"method={self.method!r}")
            if not _is_learned(self) and (self.classifier is not None or self.prior is not None):
                warnings.warn(f'method={self.method!r} ignores classifier and prior; use "learned".', stacklevel=2)
            if _estimates(self):
                estimated = _estimate_prior(source, rule, settings)
                self.prior_: Any = estimated.prior
                self.expert_weights_: Any = estimated.experts
        self.classes_ = [np.arange(size) for size in settings.grid.shape]
        self._record_input(X, source.widths)
        return self

    def _with_fitted_prior(self, settings: Settings) -> Settings:
        check_is_fitted(self, "prior_")
        prior = np.asarray(self.prior_)
        experts = np.asarray(self.expert_weights_)
        if prior.shape != settings.grid.shape or prior.size * experts.size != n_classes(settings.grid):
            raise ValueError("max_p, max_q or the shipped model changed after the prior was estimated; fit again.")
        return settings._replace(prior=prior, experts=experts)

    def _decide(self, source: Source, store: Callable[[Choice, slice], None]) -> None:
        """Hand each chunk's choice and rows to ``store``."""
        rule, settings = checked_rule(self)
        if _estimates(self):
            settings = self._with_fitted_prior(settings)
        if _trains(self):
            check_is_fitted(self, "classifier_")
            trained = TrainedClassifier(self.classifier_, self.columns_, self.orders_, self.order_counts_)
            status = source.visit_features(
                settings.grid, lambda features, codes, rows: store(trained.decide(features, codes, settings), rows)
            )
        else:
            grid = rule.evidence_grid(settings.grid)
            source.require(rule.blocks, grid, f"method={self.method!r}")
            status = source.visit(rule.blocks, grid, lambda chunk, rows: store(rule.decide(chunk, settings), rows))
        report_untestable(status, source.index, self.on_error, _SET_ANSWERS)

    def _orders(self, source: Source) -> np.ndarray:
        orders = np.empty((len(source), 2), np.int64)

        def store(choice: Choice, rows: slice) -> None:
            orders[rows] = choice.orders

        self._decide(source, store)
        return orders

    def predict(self, X: Any) -> np.ndarray:
        """The orders: integers of shape (n_series, 2), a row (p, q) a series."""
        return self._orders(self._open(X))

    @available_if(_has_probabilities)
    def predict_order_proba(self, X: Any) -> np.ndarray:
        """Each order's probability, of shape (n_series, max_p + 1, max_q + 1); NaN if invalid."""
        source = self._open(X)
        probabilities = np.empty((len(source), self.max_p + 1, self.max_q + 1))

        def store(choice: Choice, rows: slice) -> None:
            probabilities[rows] = choice.probabilities

        self._decide(source, store)
        return probabilities

    @available_if(_has_probabilities)
    def predict_proba(self, X: Any) -> list[np.ndarray]:
        """The marginals of p and of q, of shapes (n_series, max_p + 1) and (n_series, max_q + 1)."""
        source = self._open(X)
        of_p = np.empty((len(source), self.max_p + 1))
        of_q = np.empty((len(source), self.max_q + 1))

        def store(choice: Choice, rows: slice) -> None:
            of_p[rows], of_q[rows] = choice.marginals()

        self._decide(source, store)
        return [of_p, of_q]

    @available_if(_has_probabilities)
    def predict_set(self, X: Any, coverage: float = 0.9) -> list[list[tuple[int, int]]]:
        """For each series, the fewest orders that together hold ``coverage`` of the probability.

        The most probable comes first; an invalid series gets an empty list.
        """
        coverage = check_share("coverage", coverage, allow_one=True)
        source = self._open(X)
        sets: list[Any] = [None] * len(source)

        def store(choice: Choice, rows: slice) -> None:
            sets[rows] = choice.smallest_sets(coverage)

        self._decide(source, store)
        return sets

    def score(self, X: Any, y: Any = None) -> float:
        """With ``y``, the share of exact matches. Without, a score for series that have no labels.

        That score is minus the mean, over the series that can be tested, of the chosen order's BIC excess
        over the grid's best, per observation. It is at most 0; features need the "bic" block for it.
        """
        if y is not None:
            orders = self.predict(X)
            return order_accuracy(check_labels(y, n_series=len(orders)), orders)
        source = self._open(X)
        grid = checked_rule(self)[1].grid
        source.require(["bic"], grid, "score(X) without y")
        orders = np.maximum(self._orders(source), 0)
        losses = np.empty(len(source))

        def store(evidence: Evidence, rows: slice) -> None:
            bic = evidence.block("bic")[0]
            lanes = np.arange(len(evidence))
            excess = bic[orders[rows, 0], orders[rows, 1], lanes] - bic.min(axis=(0, 1))[lanes]
            losses[rows] = excess / evidence.n_obs[lanes]

        testable = source.visit(["bic"], grid, store) == OK
        if not testable.any():
            raise ValueError("No series can be scored: all are constant, too short or invalid.")
        return 0.0 - float(losses[testable].mean())  # unlike a minus sign, this never gives -0.0

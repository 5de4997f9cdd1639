"""Series or features in, orders out."""

import warnings
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils import ClassifierTags, Tags
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted, column_or_1d

from skgacf._arma.classes import all_classes, are_class_numbers, by_class, class_numbers, confined, orders_of_targets
from skgacf._arma.features.base import Grid
from skgacf._arma.features.sources import FeatureSource, Source, open_source
from skgacf._arma.rules import RULES
from skgacf._arma.rules.base import Choice, Rule, Settings
from skgacf._arma.rules.learned import default_prior, n_classes, with_empirical_prior
from skgacf._arma.rules.trained import TrainedClassifier
from skgacf._arma.scoring import probability_lost, score_of
from skgacf._data.parameters import check_choice, check_jobs, check_prior, check_share, is_empirical
from skgacf._data.status import ON_ERROR, report_untestable
from skgacf._estimator import PanelEstimator
from skgacf._labels import as_text, check_labels, check_weights, is_text

_SET_ANSWERS = "Invalid series get (-1, -1), the others (0, 0)."


def checked_rule(selector: "ARMAOrderSelector") -> tuple[Rule, Settings]:
    """The selector's rule and settings, once all its parameters have passed their checks."""
    rule = RULES[check_choice("method", selector.method, RULES)]
    check_choice("input", selector.input, ("auto", "series", "features"))
    check_choice("output", selector.output, ("pair", "label"))
    check_choice("on_error", selector.on_error, ON_ERROR)
    check_jobs(selector.n_jobs)
    grid = Grid.checked(selector.max_p, selector.max_q, selector.depth)
    if not _trains(selector):
        rule.evidence_grid(grid)
    elif is_empirical(selector.prior):
        raise ValueError('prior="empirical" is for the shipped model; a classifier takes its prior from y.')
    prior = check_prior(selector.prior, grid.shape, estimable=True)
    return rule, Settings(grid, check_share("alpha", selector.alpha), prior)


def _method_for(selector: "ARMAOrderSelector", source: Source) -> str:
    """Features without fitted models leave "learned" only its other network."""
    lacks_fits = isinstance(source, FeatureSource) and selector.method == "learned" and source.fitted_grid() is None
    return "learned_gacf" if lacks_fits and not _trains(selector) else selector.method


def _estimates(selector: "ARMAOrderSelector") -> bool:
    return is_empirical(selector.prior) and _is_learned(selector)


def _trains(selector: "ARMAOrderSelector") -> bool:
    return selector.classifier is not None and _is_learned(selector)


def _is_learned(selector: "ARMAOrderSelector") -> bool:
    return isinstance(selector.method, str) and selector.method in RULES and bool(RULES[selector.method].network)


def _has_probabilities(selector: "ARMAOrderSelector") -> bool:
    if not _is_learned(selector):
        raise AttributeError(f'method={selector.method!r} has no probabilities; use "learned" or "learned_gacf".')
    return selector.classifier is None or hasattr(selector.classifier, "predict_proba")


class ARMAOrderSelector(PanelEstimator):
    """Choose the ARMA order (p, q) of each series.

    ``X`` holds one stationary series a row, of any lengths, or the output of a ``GACFTransformer``.

    Parameters
    ----------
    method : str
        "corner" (fastest), "learned_gacf" (nearly as fast, with probabilities), "learned" (most accurate, with
        probabilities), "bic", "aic", "aicc", "s_array", "esacf", "scan" or "minic". On features without the "bic"
        block, "learned" uses "learned_gacf". Given an integrated series, "esacf" and "scan" report p + d.
    max_p, max_q : int
        The largest orders; at most 5 for the shipped networks. A short series gets a smaller grid.
    alpha : float
        The level of the tests of "corner", "esacf" and "scan". A smaller one gives smaller orders.
    depth : int
        How many cells from each corner those methods and "s_array" read.
    classifier : scikit-learn classifier, optional
        For the learned methods: fit a clone of this on the features and ``y``, in place of the shipped network.
    prior : "empirical", "uniform" or array of shape (max_p + 1, max_q + 1), optional
        For the learned methods: the weight of each order before the series is seen. A shipped network's default is
        0.9 ** (p + q); a classifier's is the share of each order in ``y``. With "empirical", ``fit`` learns from
        the unlabelled ``X`` which orders, and what kind of coefficients, its series tend to have.
    input : {"auto", "series", "features"}
        "auto" knows features by their column names.
    output : {"pair", "label"}
        With "label" the selector is an ordinary classifier, whose ``y`` and ``predict`` are 1-D text such as "2,1".
        A learned method that is fitted with ``y`` then chooses among the orders in it.
    on_error : {"warn", "raise"}
        With one warning a call, constant and too-short series get (0, 0) and invalid ones (-1, -1).
    n_jobs : int, optional
        Threads; -1 is one a core.

    Attributes
    ----------
    method_ : str
        The method that the ``X`` of ``fit`` called for.
    classes_ : list of two arrays, or one array
        What labels the columns of ``predict_proba``: the values 0..max_p and 0..max_q. With ``output="label"``, the
        sorted labels: those in ``y`` for a learned method, or else all on the grid.
    classifier_ : classifier
        The fitted clone of ``classifier``, if there is one. Its class k is the order ``orders_[k]``.
    orders_ : ndarray of shape (n_classes, 2)
        The orders that ``classifier_`` met.
    prior_ : ndarray of shape (max_p + 1, max_q + 1)
        With ``prior="empirical"``: the estimated share of each order.
    expert_weights_ : ndarray of shape (n_experts,)
        With it: the estimated share of each of the shipped network's ways of drawing coefficients.

    Examples
    --------
    >>> from skgacf import ARMAProcess
    >>> X = [ARMAProcess(phi=[1.3, -0.6]).simulate(300, random_state=0),
    ...      ARMAProcess(theta=[0.8]).simulate(150, random_state=0)]
    >>> ARMAOrderSelector("learned").fit(X).predict(X)
    array([[2, 0],
           [0, 1]])
    """

    output: str = "pair"  # older pickles lack it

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
        output: str = "pair",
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
        self.output = output
        self.on_error = on_error
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = _trains(self) or _estimates(self)
        tags.target_tags.required = _trains(self)
        if self.output == "label":
            tags.estimator_type = "classifier"
            tags.classifier_tags = ClassifierTags(poor_score=True)  # on rows that are no time series
        else:
            tags.target_tags.multi_output = True
            tags.target_tags.single_output = False
        return tags

    def _open(self, X: Any) -> Source:
        return open_source(X, self.input, checked_rule(self)[1].grid, self.n_jobs)

    def _true_orders(self, y: Any, grid: Grid, n_series: int) -> np.ndarray | None:
        """What ``fit`` reads of ``y``."""
        if y is not None and self.output == "label":
            return orders_of_targets(y, grid, n_series)
        return check_labels(y, n_series=n_series) if y is not None and _trains(self) else None

    def _train(self, source: Source, orders: np.ndarray | None, weights: np.ndarray | None, grid: Grid) -> None:
        if orders is None:
            raise ValueError(
                "A classifier requires y to be passed, but the target y is None or names no orders: give the true "
                '(p, q). Class numbers in place of labels such as "2,1" must cover every order up to max_p and max_q.'
            )
        features, status = source.features(grid)
        report_untestable(status, source.index, self.on_error, "They are left out of training.")
        trained = TrainedClassifier.fit(self.classifier, features, status, orders, weights, grid)
        self.classifier_, self.columns_, self.orders_, self.order_counts_ = trained

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> Self:
        """Check the parameters and ``X``, estimate an empirical prior, and train a ``classifier``.

        Only a classifier reads ``sample_weight``. It and ``output="label"`` read ``y``.
        """
        settings = checked_rule(self)[1]
        grid = settings.grid
        source = self._open(X)
        orders = self._true_orders(y, grid, len(source))
        weights = check_weights(sample_weight, len(source))
        method = _method_for(self, source)
        rule = RULES[method]
        self._forget("classifier_", "orders_", "order_counts_", "columns_", "prior_", "expert_weights_")
        if _trains(self):
            self._train(source, orders, weights, grid)
        else:
            source.require(rule.blocks, rule.evidence_grid(grid), f"method={self.method!r}")
        if rule.network is None and (self.classifier is not None or self.prior is not None):
            warnings.warn(f'method={self.method!r} ignores classifier and prior; use "learned".', stacklevel=2)
        if rule.network is not None and _estimates(self):
            estimated = with_empirical_prior(rule.network, source, settings)
            self.prior_: Any = estimated.prior
            self.expert_weights_: Any = estimated.experts
        self.method_ = method
        if self.output == "pair":
            self.classes_: Any = [np.arange(size) for size in grid.shape]
        elif orders is not None and are_class_numbers(y):
            self.classes_ = np.arange(grid.sizes.size)
        elif rule.network is None or orders is None:
            self.classes_ = all_classes(grid)
        else:
            self.classes_ = np.unique(as_text(orders))
        self._record_input(X, source.widths)
        return self

    def _has_class_numbers(self) -> bool:
        classes = getattr(self, "classes_", None)
        return self.output == "label" and isinstance(classes, np.ndarray) and are_class_numbers(classes)

    def _label_classes(self, grid: Grid) -> np.ndarray:
        """The classes as text."""
        classes = getattr(self, "classes_", None)
        return classes if isinstance(classes, np.ndarray) and is_text(classes) else all_classes(grid)

    def _with_fitted_prior(self, rule: Rule, settings: Settings) -> Settings:
        """The settings of a shipped network, with what ``fit`` learned."""
        if rule.network is None:
            return settings
        grid = settings.grid
        if _estimates(self):
            check_is_fitted(self, "prior_")
            prior = np.asarray(self.prior_)
            experts = np.asarray(self.expert_weights_)
            if prior.shape != grid.shape or prior.size * experts.size != n_classes(rule.network, grid):
                raise ValueError("max_p, max_q or the shipped model changed after the prior was estimated; fit again.")
            settings = settings._replace(prior=prior, experts=experts)
        if self.output == "label":
            prior = default_prior(grid) if settings.prior is None else settings.prior
            settings = settings._replace(prior=confined(prior, self._label_classes(grid), grid))
        return settings

    def _decide(self, source: Source, store: Callable[[Choice, slice], None]) -> None:
        """Hand each chunk's choice and rows to ``store``."""
        settings = checked_rule(self)[1]
        if _trains(self):
            check_is_fitted(self, "classifier_")
            trained = TrainedClassifier(self.classifier_, self.columns_, self.orders_, self.order_counts_)
            status = source.visit_features(
                settings.grid, lambda features, codes, rows: store(trained.decide(features, codes, settings), rows)
            )
        else:
            rule = RULES[_method_for(self, source)]
            settings = self._with_fitted_prior(rule, settings)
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
        """The orders: integers of shape (n_series, 2), a row (p, q) a series; or one label a series."""
        orders = self._orders(self._open(X))
        if self._has_class_numbers():
            return class_numbers(orders, checked_rule(self)[1].grid)
        return as_text(orders) if self.output == "label" else orders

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
    def predict_proba(self, X: Any) -> list[np.ndarray] | np.ndarray:
        """The marginals of p and of q, of shapes (n_series, max_p + 1) and (n_series, max_q + 1).

        With ``output="label"``, one array with a column for each of ``classes_``.
        """
        if self.output == "label":
            grid = checked_rule(self)[1].grid
            return by_class(self.predict_order_proba(X), self._label_classes(grid), grid)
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

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """With ``y``, the share of exact matches. Without, minus the share lost against the best possible choice.

        That is the mean of P(chosen order) - P(likeliest order) over the series that can be tested, and at most 0.
        P comes from the best shipped network that ``X`` allows, under the empirical prior of ``X``, so it does not
        depend on this selector. An order above 5 gets the likeliest order's P times its BIC weight beside the best
        order up to 5, at most 1; on features that lack its BIC it gets 0.
        """
        source = self._open(X)
        weights = check_weights(sample_weight, len(source))
        if y is not None and self._has_class_numbers() and are_class_numbers(y):
            return float(np.average(self.predict(X) == column_or_1d(y), weights=weights))
        truth = None if y is None else check_labels(y, n_series=len(source))
        orders = self._orders(source)
        if truth is None:
            return score_of(probability_lost(source, orders), weights)
        return float(np.average((orders == truth).all(axis=1), weights=weights))

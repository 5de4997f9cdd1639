import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import make_scorer
from sklearn.model_selection import GridSearchCV, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from skgacf import ARMAOrderSelector, Differencer, GACFTransformer, SARIMAOrderSelector
from skgacf.datasets import load_us_macro, make_arma_panel
from skgacf.metrics import order_accuracy, order_distance

X, Y = make_arma_panel(240, (100, 200), max_p=2, max_q=1, population="pacf", random_state=0)
FOREST = RandomForestClassifier(15, random_state=0)


# The checks label their rows 0, 1 or "one", which name no order. test_labels.py repeats them with labels that do.
COMPARE_AS_NUMBERS = [
    "check_classifier_data_not_an_array",
    "check_estimators_pickle",
    "check_fit_idempotent",
    "check_methods_sample_order_invariance",
    "check_methods_subset_invariance",
    "check_sample_weight_equivalence_on_dense_data",
    "check_supervised_y_2d",
]
LABEL_FAILURES = {
    **dict.fromkeys(COMPARE_AS_NUMBERS, "its labels name no orders, so it gets text, which it compares as numbers"),
    "check_classifiers_classes": 'a label such as "one" is refused, since it names no order',
    "check_classifiers_one_label": "its one label names no order, and so is never predicted",
    "check_classifiers_train": "series may be longer or shorter than at fit",
}


def expected_failures(estimator):
    failures = {"check_n_features_in_after_fitting": "series may be longer or shorter than at fit"}
    if isinstance(estimator, ARMAOrderSelector | SARIMAOrderSelector):
        failures |= dict.fromkeys(["check_fit_score_takes_y", "check_pipeline_consistency"], "score needs orders as y")
    if isinstance(estimator, Differencer):
        failures["check_transformer_data_not_an_array"] = "a list of series comes back as a list"
    if getattr(estimator, "output", None) == "label":
        failures |= LABEL_FAILURES
    elif hasattr(estimator, "predict_proba"):
        failures["check_methods_sample_order_invariance"] = "predict_proba gives a list of two marginals"
    return failures


@pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")
@estimator_checks.parametrize_with_checks(
    [
        GACFTransformer(),
        ARMAOrderSelector(),
        ARMAOrderSelector("learned"),
        ARMAOrderSelector("learned_gacf", output="label"),
        Differencer(),
        SARIMAOrderSelector(),
    ],
    expected_failed_checks=expected_failures,
)
def test_common_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")
@pytest.mark.parametrize(
    "check",
    [
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_global_output_transform_pandas",
        "check_set_output_transform_polars",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
    ],
)
def test_output_and_name_checks(check):
    getattr(estimator_checks, check)("GACFTransformer", GACFTransformer())


def test_grid_search_with_labels_on_series_and_in_a_pipeline():
    grid = {"alpha": [0.01, 0.9], "depth": [1, 3]}
    direct = GridSearchCV(ARMAOrderSelector(max_p=2, max_q=1), grid, cv=3, error_score="raise").fit(X, Y)
    assert direct.best_params_ == {"alpha": 0.01, "depth": 3}
    pipeline = make_pipeline(GACFTransformer(), ARMAOrderSelector(max_p=2, max_q=1))
    piped = GridSearchCV(pipeline, {f"armaorderselector__{name}": values for name, values in grid.items()}, cv=3)
    assert_array_equal(piped.fit(X, Y).cv_results_["mean_test_score"], direct.cv_results_["mean_test_score"])


def test_grid_search_without_labels_on_real_series():
    pipeline = make_pipeline(Differencer(), ARMAOrderSelector())
    search = GridSearchCV(pipeline, {"armaorderselector__alpha": [1e-30, 0.05]}, cv=3).fit(load_us_macro().T)
    assert search.best_params_ == {"armaorderselector__alpha": 0.05}
    assert search.best_score_ < 0


def test_cross_validation_with_the_metrics():
    selector = ARMAOrderSelector(max_p=2, max_q=1)
    chosen = selector.predict(X)
    assert_array_equal(cross_val_predict(selector, X, Y, cv=3), chosen)
    assert cross_val_score(selector, X, Y, cv=3).mean() == pytest.approx(order_accuracy(Y, chosen))
    distance = make_scorer(order_distance, greater_is_better=False)
    assert cross_val_score(selector, X, Y, cv=3, scoring=distance).mean() == pytest.approx(-order_distance(Y, chosen))


@pytest.mark.parametrize("classifier", [None, FOREST])
def test_cross_validated_probabilities_with_an_order_missing_from_a_fold(classifier):
    order = np.argsort(Y[:, 0], kind="stable")  # the last fold then holds every p = 2
    selector = ARMAOrderSelector("learned", max_p=2, max_q=1, classifier=classifier)
    of_p, of_q = cross_val_predict(selector, [X[i] for i in order], Y[order], cv=2, method="predict_proba")
    assert (of_p.shape, of_q.shape) == ((240, 3), (240, 2))
    assert_allclose(of_p.sum(axis=1), 1)


def test_the_transformer_feeds_any_classifier():
    assert cross_val_score(make_pipeline(GACFTransformer(2, 1), FOREST), X, Y[:, 0], cv=3).mean() > 0.6


@pytest.mark.parametrize("output", ["default", "pandas", "polars"])
def test_a_whole_pipeline_survives_set_output_clone_and_pickle(output):
    selector = ARMAOrderSelector("learned", classifier=FOREST)
    pipeline = make_pipeline(Differencer(), GACFTransformer(n_jobs=2), selector).set_output(transform=output)
    chosen = pipeline.fit(X, Y).predict(X[:20])
    assert_array_equal(pickle.loads(pickle.dumps(pipeline)).predict(X[:20]), chosen)
    assert_array_equal(clone(pipeline).fit(X, Y).predict(X[:20]), chosen)

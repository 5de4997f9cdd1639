import pickle

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.ensemble import RandomForestClassifier, VotingClassifier
from sklearn.exceptions import DataConversionWarning
from sklearn.model_selection import StratifiedKFold, cross_val_predict, cross_validate
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, GACFTransformer, SARIMAOrderSelector, identify
from skgacf.datasets import make_arma_panel
from skgacf.metrics import order_accuracy, order_distance, order_labels

X, Y = make_arma_panel(240, 200, max_p=2, max_q=1, population="pacf", random_state=0)
LABELS = np.array([f"{p},{q}" for p, q in Y])
FOREST = RandomForestClassifier(10, random_state=0)


def test_labels_are_the_orders_as_text():
    assert_array_equal(order_labels(Y), LABELS)
    assert order_labels([[-1, -1], [10, 0]]).tolist() == ["-1,-1", "10,0"]
    assert order_labels([[0, 1, 1, 0, 1, 1]]).tolist() == ["0,1,1,0,1,1"]
    assert order_accuracy(LABELS, Y) == 1


@pytest.mark.parametrize(
    "options", [{"method": "corner"}, {"method": "learned"}, {"method": "learned", "classifier": FOREST}]
)
def test_both_outputs_name_the_same_orders(options):
    pairs = ARMAOrderSelector(max_p=2, max_q=1, **options).fit(X, Y)
    labels = ARMAOrderSelector(max_p=2, max_q=1, output="label", **options).fit(X, LABELS)
    assert_array_equal(labels.predict(X), order_labels(pairs.predict(X)))
    assert_array_equal(labels.classes_, np.unique(LABELS))
    assert labels.score(X, LABELS) == pairs.score(X, Y)


def test_the_standard_scorers_and_splitters_work_within_wider_limits():
    model = make_pipeline(GACFTransformer(), ARMAOrderSelector("learned", output="label"))
    scoring = ["accuracy", "f1_macro", "neg_log_loss", "roc_auc_ovr"]
    scores = cross_validate(model, X, LABELS, cv=StratifiedKFold(3), scoring=scoring, error_score="raise")
    assert scores["test_accuracy"].mean() > 0.75
    assert scores["test_neg_log_loss"].mean() > -0.8


def test_probabilities_follow_the_classes():
    selector = ARMAOrderSelector("learned_gacf", max_p=2, max_q=1, output="label").fit(X, LABELS)
    table = selector.predict_proba(X)
    assert_allclose(table.sum(axis=1), 1)
    assert_array_equal(selector.classes_[table.argmax(axis=1)], selector.predict(X))
    assert_allclose(cross_val_predict(selector, X, LABELS, cv=2, method="predict_proba"), table)


@pytest.mark.parametrize("label", ["2;1", "2, 1", "ar2", None])
def test_a_label_that_is_no_order_is_named(label):
    with pytest.raises(ValueError, match=f"label {label!r}|label nan"):
        ARMAOrderSelector(output="label").fit(X, [label, *LABELS[1:]])


def test_a_frame_of_labels_is_read_by_name():
    frame = pd.DataFrame(Y, columns=["p", "q"])
    selector = ARMAOrderSelector()
    expected = (selector.predict(X) == Y).all(axis=1).mean()
    assert selector.score(X, frame[["q", "p"]]) == selector.score(X, pd.DataFrame(Y)) == expected
    assert order_accuracy(frame[["q", "p"]], identify(X, d=0)) == expected
    with pytest.raises(ValueError, match="column 'q' where 'p' belongs"):
        selector.score(X, frame.set_axis(["q", "ar"], axis=1))


def test_weights_pick_the_series_that_count():
    kept = Y[:, 0] == 1
    weights = 2.0 * kept
    selector = ARMAOrderSelector()
    assert selector.score(X, Y, sample_weight=weights) == pytest.approx(selector.score(X[kept], Y[kept]))
    assert order_distance(Y, 0 * Y, sample_weight=weights) == pytest.approx(Y[kept].sum(axis=1).mean())
    own = ARMAOrderSelector("learned", classifier=FOREST).fit(X, Y, sample_weight=weights)
    assert (own.predict(X)[:, 0] == 1).all()
    whole = SARIMAOrderSelector(season_length=None)
    assert whole.score(X[:4], sample_weight=[0, 1, 0, 1]) == pytest.approx(whole.score(X[1:4:2]))


def test_a_classifier_without_weights_does_not_drop_them():
    with pytest.raises((TypeError, ValueError), match="sample_weight"):
        ARMAOrderSelector("learned", classifier=KNeighborsClassifier()).fit(X, Y, sample_weight=np.arange(240))


@pytest.mark.parametrize("weights", [[1, 2], -np.ones(240), np.zeros(240), np.full(240, np.nan)])
def test_bad_weights(weights):
    with pytest.raises(ValueError, match="sample_weight"):
        ARMAOrderSelector().score(X, Y, sample_weight=weights)


def test_weights_are_routed():
    kept = Y[:, 1] == 0
    with sklearn.config_context(enable_metadata_routing=True):
        pipeline = make_pipeline(GACFTransformer(), ARMAOrderSelector().set_score_request(sample_weight=True)).fit(X, Y)
        assert pipeline.score(X, Y, sample_weight=1.0 * kept) == pytest.approx(pipeline.score(X[kept], Y[kept]))


def test_what_the_common_checks_ask_holds_for_labels_that_are_orders():
    selector = ARMAOrderSelector("learned_gacf", output="label").fit(X, LABELS)
    chosen = selector.predict(X)
    assert_array_equal(pickle.loads(pickle.dumps(selector)).predict(X), chosen)
    assert_array_equal(selector.fit(X.tolist(), LABELS.tolist()).predict(X[::-3]), chosen[::-3])
    with pytest.warns(DataConversionWarning):
        assert_array_equal(selector.fit(X, LABELS[:, None]).predict(X), chosen)
    assert set(selector.fit(X, ["1,0"] * len(X)).predict(X)) == {"1,0"}


@pytest.mark.parametrize("voting", ["hard", "soft"])
def test_an_ensemble_hands_on_class_numbers(voting):
    selector = ARMAOrderSelector("learned_gacf", max_p=2, max_q=1, output="label")
    ensemble = VotingClassifier([("only", selector)], voting=voting).fit(X, LABELS)
    assert_array_equal(ensemble.predict(X), selector.fit(X, LABELS).predict(X))
    assert ensemble.estimators_[0].score(X, ensemble.le_.transform(LABELS)) == selector.score(X, LABELS)

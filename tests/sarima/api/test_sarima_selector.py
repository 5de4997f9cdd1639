import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GridSearchCV, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from skgacf import SARIMAOrderSelector, SeriesWarning, identify_sarima
from skgacf.datasets import make_sarima_panel

from support import noise

X, Y = make_sarima_panel(120, 100, 4, max_p=2, max_q=2, random_state=0)
SELECTOR = SARIMAOrderSelector(4)


def test_it_agrees_with_identify_sarima():
    table, chances = identify_sarima(X, season_length=4), SELECTOR.predict_order_proba(X)
    assert_array_equal(SELECTOR.fit(X).predict(X), table[list("pdqPDQ")])
    assert_allclose(chances.reshape(len(X), -1).max(axis=1), table["confidence"])
    assert_allclose(chances.reshape(len(X), -1).sum(axis=1), 1)
    assert not SARIMAOrderSelector().predict(X[:20])[:, 3:].any()


def test_sets_are_joint_and_cover():
    sets = SELECTOR.predict_set(X, coverage=0.9)
    assert [orders[0] for orders in sets] == list(map(tuple, SELECTOR.predict(X)))
    assert np.mean([tuple(truth) in orders for truth, orders in zip(Y, sets, strict=True)]) > 0.85
    assert np.median(list(map(len, sets))) < 60
    assert np.mean([len({(own[1], own[4]) for own in orders}) > 1 for orders in sets]) > 0.3


def test_series_that_cannot_be_tested():
    series = [[1.0] * 9, [], noise(40)]
    with pytest.warns(SeriesWarning) as caught:
        sets = SELECTOR.predict_set(series)
    assert (len(caught), sets[:2]) == (1, [[(0,) * 6], []])


def test_pipelines_searches_and_cross_validation():
    pipeline, few, labels = make_pipeline(FunctionTransformer(), SELECTOR), X[:45], Y[:45]
    chosen = pickle.loads(pickle.dumps(pipeline.fit(few))).predict(few)
    assert_array_equal(cross_val_predict(pipeline, few, labels, cv=3), chosen)
    assert cross_val_score(pipeline, few, labels, cv=3).mean() == pytest.approx((chosen == labels).all(axis=1).mean())
    for y in (labels, None):
        search = GridSearchCV(SARIMAOrderSelector(), {"season_length": [None, 4]}, cv=2).fit(few, y)
        assert search.best_params_ == {"season_length": 4}
    with pytest.raises(ValueError, match=r"\(n_series, 6\)"):
        SELECTOR.score(few, labels[:, :2])

import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, ARMAProcess, Differencer, GACFTransformer, SeriesWarning, criteria
from skgacf._arma import scoring
from skgacf.datasets import make_arma_panel
from skgacf.metrics import bic_shortfall

from support import noise

X, Y = make_arma_panel(400, 200, max_p=2, max_q=2, population="roots", random_state=3)
FEATURES = GACFTransformer().transform(X)
BROKEN = [[2.5] * 20, [], [*noise(30), np.inf]]
ALPHAS = [1e-4, 0.001, 0.01, 0.05, 0.2, 0.5]


@pytest.mark.parametrize(("data", "judge"), [(X, "learned"), (FEATURES, "learned_gacf")])
def test_without_labels_the_score_is_the_probability_lost(data, judge):
    best = ARMAOrderSelector(judge, prior="empirical").fit(data)
    probabilities = best.predict_order_proba(data)
    selector = ARMAOrderSelector(max_p=3, max_q=1, alpha=0.2)
    p, q = selector.predict(data).T
    lost = probabilities.max(axis=(1, 2)) - probabilities[np.arange(len(X)), p, q]
    assert selector.score(data) == pytest.approx(-lost.mean(), abs=1e-6)
    weights = np.arange(len(X)) % 3
    assert selector.score(data, sample_weight=weights) == pytest.approx(-np.average(lost, weights=weights), abs=1e-6)
    assert best.score(data) == 0


def test_series_that_cannot_be_tested_do_not_count():
    with pytest.warns(SeriesWarning):
        assert ARMAOrderSelector().score([*X, *BROKEN]) == pytest.approx(ARMAOrderSelector().score(X))
    with pytest.warns(SeriesWarning), pytest.raises(ValueError, match="No series can be scored"):
        ARMAOrderSelector().score(BROKEN)


@pytest.mark.parametrize("data", [X, FEATURES], ids=["series", "features"])
def test_a_search_without_labels_finds_a_good_threshold_and_large_enough_limits(data):
    best = max(ARMAOrderSelector(alpha=alpha).score(data, Y) for alpha in ALPHAS)
    grid = {"alpha": ALPHAS, "max_p": [0, 2], "max_q": [0, 5]}
    assert GridSearchCV(ARMAOrderSelector(), grid, cv=2, error_score="raise").fit(data).score(data, Y) >= best - 0.02


def test_a_search_judges_each_fold_once(monkeypatch):
    judged = []
    judge = scoring._best_probabilities
    monkeypatch.setattr(scoring, "_best_probabilities", lambda source: judged.append(len(source)) or judge(source))
    monkeypatch.setattr(scoring, "_remembered", {})
    pipeline = make_pipeline(GACFTransformer(), ARMAOrderSelector())
    GridSearchCV(pipeline, {"armaorderselector__alpha": ALPHAS}, cv=2, error_score="raise").fit(X[:100])
    assert judged == [50, 50]


def test_series_changed_in_place_are_judged_anew():
    series = X[:50].copy()
    before = ARMAOrderSelector(max_p=0, max_q=0).score(series)
    series[:] = noise(50, 200)
    assert ARMAOrderSelector(max_p=0, max_q=0).score(series) > -0.05 > -0.3 > before


def test_bic_stands_in_beyond_order_5():
    needs_seven = ARMAProcess([0] * 6 + [0.7]).simulate(400, 20, random_state=0)
    assert ARMAOrderSelector("bic", max_p=7, max_q=1).score(needs_seven) == 0
    assert ARMAOrderSelector(max_p=12, alpha=0.999).score(X[:20]) < -0.3


def test_features_that_no_judge_can_read_say_what_is_missing():
    with pytest.raises(ValueError, match=r"score\(X\) without y .*'gacf'"):
        ARMAOrderSelector().score(GACFTransformer(features=["corner"]).transform(X))


def test_the_bic_shortfall():
    series = X[:40]
    selector = ARMAOrderSelector(max_p=3, max_q=2)
    tables = [criteria(x, 3, 2) for x in series]
    excess = [
        table.loc[p, q] - table.min(axis=None) for table, (p, q) in zip(tables, selector.predict(series), strict=True)
    ]
    expected = pytest.approx(-np.mean(excess) / 200, rel=1e-4)
    assert bic_shortfall(selector, series) == expected
    assert bic_shortfall(selector, GACFTransformer(features=["corner", "bic"]).transform(series)) == expected
    assert bic_shortfall(make_pipeline(Differencer(0), GACFTransformer(), selector).fit(series), series) == expected
    search = GridSearchCV(selector, {"method": ["corner", "bic"]}, scoring=bic_shortfall, cv=2).fit(series)
    assert (search.best_params_, search.best_score_) == ({"method": "bic"}, 0)
    with pytest.raises(ValueError, match=r"bic_shortfall .*'bic'"):
        bic_shortfall(selector, FEATURES)

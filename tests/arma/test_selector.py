import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skgacf import ARMAOrderSelector, GACFTransformer, SeriesWarning, criteria
from skgacf.datasets import make_arma_panel

import reference
from support import ALL_BLOCKS, LEARNED, METHODS, noise, with_gaps

X, Y = make_arma_panel(60, (8, 300), max_p=3, max_q=2, random_state=0)
BROKEN = [[2.5] * 20, [1.0, 3, 2, 5, 4, 6], [], [np.nan] * 9, [*noise(30), np.inf]]


@pytest.mark.parametrize(("alpha", "depth"), [(0.05, 3), (0.3, 1), (0.999, 2)])
def test_the_corner_rule_matches_the_obvious_version(alpha, depth):
    chosen = ARMAOrderSelector(max_p=3, max_q=2, alpha=alpha, depth=depth).predict(X[:30])
    assert list(map(tuple, chosen)) == [reference.corner_rule(x, 3, 2, alpha, depth) for x in X[:30]]


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic"])
def test_a_criterion_picks_the_lowest_cell(criterion):
    chosen = ARMAOrderSelector(criterion, max_p=3, max_q=2).predict(X)
    assert list(map(tuple, chosen)) == [criteria(x, 3, 2, criterion).stack().idxmin() for x in X]


@pytest.mark.parametrize(
    ("method", "floor"), list(zip(METHODS, [0.68, 0.6, 0.55, 0.55, 0.88, 0.9, 0.6, 0.65, 0.7, 0.88], strict=True))
)
def test_long_series_are_mostly_right(method, floor):
    series, orders = make_arma_panel(200, 1000, max_p=2, max_q=2, population="pacf", random_state=0)
    assert ARMAOrderSelector(method, max_p=3, max_q=2).score(series, orders) > floor


@pytest.mark.parametrize("method", METHODS)
def test_broken_series_get_set_answers_and_alter_nobody(method):
    selector = ARMAOrderSelector(method, max_p=3, max_q=2)
    with pytest.warns(SeriesWarning, match="1 constant: 0; 1 too short .*: 1; 3 invalid .*: 2, 3, 4") as caught:
        chosen = selector.predict([*BROKEN, *X])
    assert [warning.filename for warning in caught] == [__file__]
    assert chosen[:5].tolist() == [[0, 0], [0, 0], [-1, -1], [-1, -1], [-1, -1]]
    assert_array_equal(chosen[5:], selector.predict(X))
    with pytest.warns(SeriesWarning):
        assert selector.predict([[]]).tolist() == [[-1, -1]]
    with pytest.raises(ValueError, match="1 constant: 'flat'"):
        selector.set_params(on_error="raise").predict({"fine": X[0], "flat": BROKEN[0]})


@pytest.mark.parametrize("method", sorted(set(METHODS) - set(LEARNED)))
def test_a_short_series_gets_a_smaller_grid(method):
    assert ARMAOrderSelector(method, alpha=0.99).predict(noise(300, 12)).sum(axis=1).max() <= 2


@pytest.mark.filterwarnings("ignore::skgacf.SeriesWarning")
@pytest.mark.parametrize("method", METHODS)
def test_features_give_the_same_orders_as_series(method):
    series = [*X, *BROKEN, with_gaps(X[0], 0.1)]
    selector = ARMAOrderSelector(method, max_p=4, max_q=2, depth=2)
    grid = (4, 2) if method == "minic" else (5, 5)  # MINIC's common sample depends on the grid
    for compress in (True, False):
        pipeline = make_pipeline(GACFTransformer(*grid, features=ALL_BLOCKS, compress=compress), selector)
        assert_array_equal(pipeline.fit(series).predict(series), selector.predict(series))


def test_features_may_be_reordered_unnamed_or_float32():
    features, expected = GACFTransformer().transform(X), ARMAOrderSelector().predict(X)
    assert_array_equal(ARMAOrderSelector().predict(features.iloc[:, ::-1].astype(np.float32)), expected)
    assert_array_equal(ARMAOrderSelector(input="features").predict(features.to_numpy()), expected)
    assert ARMAOrderSelector(input="series").predict(features).tolist() != expected.tolist()


@pytest.mark.parametrize(
    ("steps", "options", "message"),
    [
        ([GACFTransformer(3, 5)], {}, "max_p=5"),
        ([GACFTransformer(depth=2)], {}, "depth=3"),
        ([GACFTransformer(features=["gpac"])], {}, "'corner'"),
        ([GACFTransformer(3, 3)], {"method": "learned_gacf", "max_p": 3, "max_q": 3}, "max_p=5"),
        ([GACFTransformer()], {"method": "bic"}, r"features=\('gacf', 'corner', 's_array', 'bic'\)"),
        ([GACFTransformer(), StandardScaler().set_output(transform="pandas")], {}, "altered"),
    ],
)
def test_unfit_features_say_what_to_change(steps, options, message):
    with pytest.raises(ValueError, match=message):
        make_pipeline(*steps, ARMAOrderSelector(**options)).fit(X)


@pytest.mark.parametrize("method", METHODS)
def test_only_the_learned_methods_have_probabilities(method):
    for name in ("predict_proba", "predict_order_proba", "predict_set"):
        assert hasattr(ARMAOrderSelector(method), name) == (method in LEARNED)


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "acf"},
        {"max_p": -1},
        {"max_q": 2.0},
        {"max_p": True},
        {"max_p": 31},
        {"alpha": 0},
        {"alpha": np.nan},
        {"depth": 13},
        {"input": "raw"},
        {"output": "text"},
        {"on_error": "ignore"},
        {"n_jobs": 1.5},
        {"prior": [1, 2]},
        {"prior": -np.ones((6, 6))},
    ],
)
def test_bad_parameters_are_named_at_fit(bad):
    with pytest.raises(ValueError, match=f"^{next(iter(bad))} must"):
        ARMAOrderSelector(**bad).fit(X)


def test_an_unused_prior_is_pointed_out():
    with pytest.warns(UserWarning, match="ignores classifier and prior"):
        ARMAOrderSelector(prior="uniform").fit(X)

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.ensemble import RandomForestClassifier
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, GACFTransformer, SeriesWarning, criteria, identify
from skgacf._arma.network.layers import (
    LAYERS,
    WEIGHTS_FILE,
    load_weights,
    log_evidence,
    shipped_weights,
    trained_shares,
    with_experts,
)
from skgacf._training import arma as train
from skgacf._training import arma_simulation as simulation
from skgacf._training.command import save
from skgacf.datasets import load_airline, make_arma_panel

import reference
from support import LEARNED, noise

X, Y = make_arma_panel(400, 150, max_p=2, max_q=1, population="pacf", random_state=0)
FOREST = RandomForestClassifier(20, random_state=0)


def test_the_network_kernel_matches_matrix_products():
    weights = shipped_weights()
    inputs = noise(len(weights[0]), 6, 6, 16)
    expected, shares = reference.network(dict(zip(LAYERS, weights, strict=True)), inputs.reshape(-1, 36, 16).T)
    assert_allclose(log_evidence(weights, inputs).reshape(36, 16).T, expected, atol=1e-9)
    assert_array_equal(with_experts(weights, inputs)[0], log_evidence(weights, inputs))
    assert_allclose(with_experts(weights, inputs)[1].reshape(36, -1, 16).transpose(2, 0, 1), shares, atol=1e-9)


def test_weights_of_format_1_score_as_before_and_have_equal_experts(tmp_path):
    weights = shipped_weights()
    np.savez(tmp_path / "old.npz", format_version=1, **dict(zip(LAYERS[:12], weights, strict=False)))
    old, inputs = load_weights(tmp_path / "old.npz"), noise(len(weights[0]), 6, 6, 8)
    scores, shares = with_experts(old, inputs)
    assert_array_equal(scores, log_evidence(weights, inputs))
    assert_allclose(shares / trained_shares(old)[:, None], 1)


def test_weights_are_small_plain_and_versioned(tmp_path):
    assert WEIGHTS_FILE.stat().st_size < 2_000_000
    np.savez(tmp_path / "future.npz", format_version=99)
    with pytest.raises(ValueError, match="format version 99"):
        load_weights(tmp_path / "future.npz")


def test_the_training_script_makes_what_the_package_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(train, "SHARD", 100)
    inputs, labels, experts = train.simulate_shard(0)
    assert_array_equal(inputs, train.simulate_shard(0)[0])
    assert (inputs[..., 0].argmin(axis=1) == labels).mean() > 0.2  # the labels belong to these inputs
    shares = simulation.expert_shares()
    assert (experts.min(), experts.max(), shares.sum()) == pytest.approx((simulation.NO_EXPERT, len(shares) - 1, 1))
    save(train.initial_weights(*inputs.shape[1:]) | {"trained_shares": shares[None]}, tmp_path / "new.npz", 2)
    assert [w.shape for w in load_weights(tmp_path / "new.npz")] == [w.shape for w in shipped_weights()]
    assert_array_equal(trained_shares(shipped_weights()), shares)


def test_clarity_is_the_squared_t_value_of_theory():
    phi, theta = 0.7, 0.4
    variances = (1 - np.array([phi, theta]) ** 2) * ((1 + phi * theta) / (phi + theta)) ** 2
    found = simulation.clarity(np.array([[1, -phi]]), np.array([[1, theta]]))
    assert found[0] == pytest.approx(theta**2 / variances[1])


def test_when_no_order_fits_nothing_looks_sure_or_strange():
    x = load_airline().diff().dropna()
    probabilities, bic = ARMAOrderSelector("learned").predict_order_proba([x])[0], criteria(x).to_numpy()
    assert probabilities[bic > bic.min() + 50].sum() < 1e-4
    result = identify(load_airline(), method="learned").iloc[0]
    assert (result["status"], result["confidence"] < 0.05) == ("poor_fit", True)


@pytest.mark.parametrize(("method", "rival", "lead"), [("learned", "bic", 0.01), ("learned_gacf", "corner", 0.06)])
def test_it_beats_the_plain_rule_on_its_evidence_and_is_calibrated(method, rival, lead):
    series, orders = make_arma_panel(
        3000, (15, 600), max_p=3, max_q=3, population="mixed", noise="mixed", random_state=1
    )
    selector = ARMAOrderSelector(method, max_p=3, max_q=3)
    confidence = selector.predict_order_proba(series).max(axis=(1, 2))
    right = (selector.predict(series) == orders).all(axis=1)
    assert right.mean() > ARMAOrderSelector(rival, max_p=3, max_q=3).score(series, orders) + lead
    assert np.abs(np.bincount((confidence * 10).astype(int), confidence - right)).sum() / len(right) < 0.05
    covered = [tuple(order) in cells for order, cells in zip(orders, selector.predict_set(series), strict=True)]
    assert np.mean(covered) > 0.88


@pytest.mark.parametrize("method", LEARNED)
def test_white_noise_is_white_noise(method):
    assert ARMAOrderSelector(method).score(noise(500, 200), np.zeros((500, 2))) > 0.9


@pytest.mark.parametrize("method", LEARNED)
def test_a_smaller_grid_conditions_and_a_prior_reweights(method):
    full = ARMAOrderSelector(method).predict_order_proba(X[:20])
    assert_allclose(full.sum(axis=(1, 2)), 1)
    part = full[:, :4, :2] / full[:, :4, :2].sum(axis=(1, 2), keepdims=True)
    selector = ARMAOrderSelector(method, max_p=3, max_q=1)
    assert_allclose(selector.predict_order_proba(X[:20]), part)
    of_p, of_q = selector.predict_proba(X[:20])
    assert_allclose(np.hstack([of_p, of_q]), np.hstack([part.sum(axis=2), part.sum(axis=1)]))
    flat = selector.set_params(prior="uniform").predict_order_proba(X[:20])
    prior = np.array([[1, 0], [5, 0], [2, 0], [1, 0]])
    expected = flat * prior / (flat * prior).sum(axis=(1, 2), keepdims=True)
    assert_allclose(selector.set_params(prior=prior).predict_order_proba(X[:20]), expected)


@pytest.mark.parametrize("coverage", [0.5, 0.9, 0.999])
def test_a_set_is_the_fewest_orders_that_hold_the_coverage(coverage):
    selector = ARMAOrderSelector("learned", max_q=3)
    for table, cells in zip(selector.predict_order_proba(X[:30]), selector.predict_set(X[:30], coverage), strict=True):
        held = [table[cell] for cell in cells]
        assert held == sorted(table.flat, reverse=True)[: len(held)]
        assert sum(held[:-1]) < coverage <= sum(held)


@pytest.mark.parametrize("classifier", [None, FOREST])
def test_probabilities_of_broken_series(classifier):
    selector = ARMAOrderSelector("learned", classifier=classifier).fit(X, Y)
    with pytest.warns(SeriesWarning):
        assert selector.predict_set([[1] * 30, [np.inf]], 1.0) == [[(0, 0)], []]


@pytest.mark.parametrize("method", LEARNED)
def test_a_larger_grid_names_the_alternatives(method):
    with pytest.raises(ValueError, match=r'up to 5.*method="bic".*classifier='):
        ARMAOrderSelector(method, max_p=6).fit(X)


@pytest.mark.parametrize("classifier", [FOREST, RidgeClassifier()])
def test_an_own_classifier_learns_from_series_or_features(classifier):
    selector = ARMAOrderSelector("learned", max_p=6, max_q=1, classifier=classifier)
    with pytest.raises(NotFittedError):
        selector.predict(X)
    chosen = selector.fit(X[:300], Y[:300]).predict(X[300:])
    assert (chosen == Y[300:]).all(axis=1).mean() > 0.3
    assert hasattr(selector, "predict_proba") == hasattr(classifier, "predict_proba")
    assert_array_equal(make_pipeline(GACFTransformer(6, 1), selector).fit(X[:300], Y[:300]).predict(X[300:]), chosen)


def test_orders_missing_from_training_get_no_probability():
    kept = Y[:, 0] != 1
    selector = ARMAOrderSelector("learned", max_p=3, max_q=1, classifier=FOREST).fit(X[kept], Y[kept])
    of_p, of_q = selector.predict_proba(X)
    assert (of_p.shape, of_q.shape) == ((400, 4), (400, 2))
    assert of_p.any(axis=0).tolist() == [True, False, True, False]
    selector.set_params(prior=[[1, 0]] * 4)
    assert not selector.predict(X)[:, 1].any()


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (None, "requires y"),
        (Y[:, 0], r"shape \(n_series, 2\)"),
        (Y[:9], "9 rows"),
        (Y + 0.5, "whole numbers"),
        (Y + 4, "raise max_p"),
    ],
)
def test_bad_labels(y, message):
    with pytest.raises(ValueError, match=message):
        ARMAOrderSelector("learned", classifier=FOREST).fit(X, y)

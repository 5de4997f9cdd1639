import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer, identify
from skgacf._arma.features.series import SeriesEvidence
from skgacf._arma.network.base import MODEL_GRID, read_weights
from skgacf._arma.network.gacf import GACF_NETWORK, WEIGHTS_FILE, load_weights, shipped_weights
from skgacf._training import arma_simulation as simulation
from skgacf._training import gacf as train
from skgacf._training.command import save
from skgacf.datasets import make_arma_panel

import reference
from support import batch_of, noise

X, Y = make_arma_panel(203, (10, 400), population="mixed", random_state=0)


def evidence_of(series):
    return SeriesEvidence(batch_of(series), MODEL_GRID, GACF_NETWORK.blocks)


def test_the_inputs_match_the_obvious_version():
    series = [*X[:20], noise(12_000), np.arange(60.0) % 2]
    evidence = evidence_of(series)
    found = train.inputs_of(evidence)
    for i, x in enumerate(series):
        tables = [evidence.block(name)[..., i] for name in GACF_NETWORK.blocks]
        assert_allclose(found[i], reference.gacf_inputs(*tables, len(x)), atol=1e-6)


def test_the_network_kernel_matches_matrix_products():
    evidence = evidence_of(X[:16])
    expected, shares = reference.gacf_network(read_weights(WEIGHTS_FILE, 1), train.inputs_of(evidence))
    scores, found = GACF_NETWORK.with_experts(evidence)
    assert_allclose(scores[..., :16].reshape(36, 16).T, expected, atol=1e-9)
    assert_array_equal(GACF_NETWORK.scores(evidence)[..., :16], scores[..., :16])
    assert_allclose(found[..., :16].reshape(36, -1, 16).transpose(2, 0, 1), shares, atol=1e-9)


def test_the_training_script_makes_what_the_package_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(train, "SHARD", 200)
    inputs, cells, _ = train.simulate_shard(0)
    assert_array_equal(inputs, train.simulate_shard(0)[0])
    scores, _ = reference.gacf_network(read_weights(WEIGHTS_FILE, 1), inputs.astype(float))
    assert (scores.argmax(axis=1) == cells).mean() > 0.15  # the labels belong to these inputs
    shares = simulation.expert_shares()
    save(train.initial_weights(inputs.shape[1]) | {"trained_shares": shares[None]}, tmp_path / "new.npz", 1)
    new, shipped = load_weights(tmp_path / "new.npz"), shipped_weights()
    assert [w.shape for w in new.matrices + new.biases] == [w.shape for w in shipped.matrices + shipped.biases]
    assert_array_equal(shipped.trained_shares, shares)


@pytest.mark.parametrize("method", ["learned", "learned_gacf"])
def test_the_default_features_feed_it(method):
    pipeline = make_pipeline(GACFTransformer(), ARMAOrderSelector(method)).fit(X)
    assert pipeline[-1].method_ == "learned_gacf"
    assert_array_equal(pipeline.predict(X), ARMAOrderSelector("learned_gacf").predict(X))
    assert_array_equal(pipeline.predict(X), identify(X, method="learned_gacf", d=0)[["p", "q"]])


def test_learned_keeps_its_own_network_where_it_has_fitted_models():
    features = GACFTransformer(features=["gacf", "corner", "s_array", "bic"]).transform(X)
    assert (
        ARMAOrderSelector("learned").fit(X).method_ == ARMAOrderSelector("learned").fit(features).method_ == "learned"
    )


def test_a_series_gets_the_same_bits_in_any_batch_and_the_same_order_in_any_units():
    selector = ARMAOrderSelector("learned_gacf")
    assert_array_equal(selector.predict_order_proba(X[37:50]), selector.predict_order_proba(X)[37:50])
    assert_array_equal(selector.predict([-3e9 * x + 5e9 for x in X]), selector.predict(X))


def test_the_empirical_prior_learns_what_a_panel_holds():
    series = ARMAProcess([0.6], [0.3]).simulate(80, 600, random_state=0)
    truth = np.ones((600, 2))
    adapted = ARMAOrderSelector("learned_gacf", prior="empirical").fit(series)
    assert adapted.prior_.argmax() == np.ravel_multi_index((1, 1), (6, 6))
    assert adapted.score(series, truth) > ARMAOrderSelector("learned_gacf").score(series, truth) + 0.2


def test_volatile_returns_are_white_noise():
    returns = noise(200, 800)
    variance = np.ones(200)
    for t in range(800):
        returns[:, t] *= np.sqrt(variance)
        variance = 0.03 + 0.12 * returns[:, t] ** 2 + 0.85 * variance
    assert ARMAOrderSelector("learned_gacf").score(returns, np.zeros((200, 2))) > 0.8


def test_very_long_series_are_right():
    processes = [ARMAProcess(), ARMAProcess([0.7]), ARMAProcess([], [0.5, 0.4]), ARMAProcess([1.2, -0.6], [0.5])]
    series = [process.simulate(100_000, random_state=0) for process in processes]
    assert ARMAOrderSelector("learned_gacf").predict(series).tolist() == [[0, 0], [1, 0], [0, 2], [2, 1]]

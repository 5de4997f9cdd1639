"""The SARIMA network: its compiled features against NumPy, its training script and its weights file."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from skgacf import identify_sarima
from skgacf._data.arrays import as_panel
from skgacf._kernels.sarima.features import N_FEATURES, NEIGHBOURS
from skgacf._kernels.sarima.levinson import from_reflections
from skgacf._sarima.api.job import SarimaJob
from skgacf._sarima.network.inputs import model_inputs
from skgacf._sarima.network.layers import hidden_layers, load_weights, pooling, shipped_weights
from skgacf._training import sarima as train
from skgacf.datasets import make_sarima_panel

from support import noise


def searched(X, season):
    return SarimaJob.checked({"season_length": season}).select(as_panel(X), slice(0, len(X))).found


@pytest.fixture(scope="module")
def found():
    return searched(make_sarima_panel(12, 80, 4, random_state=0)[0], 4)


def test_groups_pool_the_candidates_of_one_order(found):
    groups, _ = model_inputs(found)
    for row, candidates in enumerate(found.models.candidates):
        used = np.flatnonzero(candidates["form"] >= 0)
        orders = [tuple(own) for own in found.orders()[row, used]]
        weights = np.exp((candidates["score"].min() - candidates["score"][used]) / 2)
        totals = np.array([weights[[other == own for other in orders]].sum() for own in orders])
        firsts = np.array([orders.index(own) for own in orders])
        assert_allclose(groups.shares[row, used], weights / totals)
        expected = np.where(firsts == np.arange(len(used)), -2 * np.log(totals / totals.max()), np.inf)
        assert_allclose(groups.excess[row, used], expected, atol=1e-9)


def test_the_features_are_those_of_numpy(found):
    groups, features = model_inputs(found)
    for row, place in np.argwhere(groups.excess < np.inf):
        candidate, own = found.models.candidates[row, place], features[row, place]
        orders, factors = groups.orders[row, place], from_reflections(candidate["reflections"])
        one_hot = [orders[k] == order for k, size in enumerate((6, 3, 6, 3, 2, 3)) for order in range(1, size)]
        assert own[11:28].tolist() == one_hot
        assert_allclose(own[40:44], np.log(factors.sum(axis=1)).clip(-14) / 2, atol=1e-6)
        assert_allclose(own[[108, 109, 111, 112]], factors[:2, 1:3].ravel().clip(-7, 7), atol=1e-9)
        if orders[0]:
            moduli = np.abs(np.roots(factors[0, : orders[0] + 1]))
            assert_allclose(own[48:50], [2 * moduli.min(), 2 * moduli.max()], atol=0.05)
        listed = np.flatnonzero(groups.excess[row] < np.inf)
        excess = {tuple(groups.orders[row, k]): groups.excess[row, k] - groups.excess[row, place] for k in listed}
        neighbours = [excess.get(tuple(orders + sign * step), np.inf) for step in NEIGHBOURS for sign in (1, -1)]
        assert_allclose(own[79 : 79 + len(neighbours)], np.arcsinh(np.divide(neighbours, 4)).clip(-7, 4))


def test_the_innovations_sizes_are_described_as_by_numpy():
    x = noise(400) * np.repeat([1, 3], 200)
    white = dict.fromkeys("pdq", 0) | {"season_length": 1, "trend": "c", "log": False, "outliers": False}
    form = SarimaJob.checked(white).select(as_panel([x]), slice(0, 1)).found.models.forms[0, 0]
    squares = (x - x.mean()) ** 2 / x.var()
    assert form["kurtosis"] == pytest.approx(np.mean(squares**2))
    assert form["clustering"] == pytest.approx(np.mean([squares[k:] @ squares[:-k] for k in range(1, 9)]) / len(x))


def test_random_walks_are_seldom_taken_for_linear_trends():
    assert (identify_sarima(noise(300, 60).cumsum(axis=1), season_length=1)["d"] == 1).mean() > 0.85


def test_two_missing_months_cost_few_right_orders():
    X, y = make_sarima_panel(300, 144, 12, max_p=2, max_q=2, random_state=0)
    whole = (identify_sarima(X, season_length=12)[list("pdqPDQ")] == y).all(axis=1).mean()
    X[:, [50, 97]] = np.nan
    assert (identify_sarima(X, season_length=12)[list("pdqPDQ")] == y).all(axis=1).mean() > whole - 0.035


def test_no_feature_grows_with_a_nuisance():
    walk, t = noise(200).cumsum(), np.arange(200)
    pattern = np.array([3, -1, -4, 2])[t % 4]
    _, features = model_inputs(searched([size * (t + pattern - 90) + walk for size in (1e2, 1e5)], 4))
    own = np.r_[:76, 105:N_FEATURES]  # the others say how far behind the rivals are
    assert_allclose(features[0, 0, own], features[1, 0, own], atol=0.05)


def test_the_training_script_makes_what_the_shipped_network_reads(monkeypatch):
    monkeypatch.setattr(train, "SHARD", 300)
    cases, shipped = train.simulate_shard(10_000), shipped_weights()
    assert all(shipped[name].shape == value.shape for name, value in train.initial_weights().items())
    scores, rest = hidden_layers(shipped, cases.inputs.astype(float), pooling(cases.excess)).corrections(shipped)

    def loss(logits):
        return np.mean(np.logaddexp.reduce(logits, axis=1) - logits[np.arange(len(logits)), cases.labels])

    assert loss(np.c_[scores - cases.excess / 2, rest]) < loss(np.c_[-cases.excess / 2, np.full(len(rest), -1)]) - 0.1


def test_weights_of_format_2_ignore_the_later_features(tmp_path):
    old = {name: value for name, value in shipped_weights().items() if "experts" not in name and "shares" not in name}
    np.savez(tmp_path / "old.npz", format_version=2, **old | {"encode": old["encode"][:64]})
    weights, inputs = load_weights(tmp_path / "old.npz"), noise(2, 24, N_FEATURES)
    pools = pooling(np.zeros((2, 24)))
    expected = hidden_layers(shipped_weights(), np.where(np.arange(N_FEATURES) < 64, inputs, 0), pools)
    assert_allclose(hidden_layers(weights, inputs, pools).corrections(weights)[0], expected.corrections(weights)[0])
    np.savez(tmp_path / "new.npz", format_version=4)
    with pytest.raises(ValueError, match="format version 4"):
        load_weights(tmp_path / "new.npz")

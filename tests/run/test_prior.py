import pickle
from dataclasses import replace

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.exceptions import NotFittedError
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline

from skgacf import (
    ARMAOrderSelector,
    GACFTransformer,
    SARIMAOrderSelector,
    SeriesWarning,
    find_outliers,
    forecast,
    identify,
    identify_sarima,
)
from skgacf._cli import main
from skgacf._data.arrays import as_panel
from skgacf._data.files.write import table_to_csv
from skgacf._run import empirical, sample
from skgacf.datasets import make_arma_panel, make_sarima_panel

from support import ALL_BLOCKS, long_frame, noise, with_gaps

CLUSTERS = np.zeros((6, 6))
CLUSTERS[[1, 2, 0], [1, 0, 3]] = 0.5, 0.3, 0.2
X, Y = make_arma_panel(400, 100, population="persistent", prior=CLUSTERS, random_state=0)
WHOLE_CLUSTERS = np.zeros((6, 3, 6, 3, 2, 3))
WHOLE_CLUSTERS[1, 1, 1, 0, 0, 0] = WHOLE_CLUSTERS[0, 0, 2, 1, 0, 0] = 1
WHOLE_X, WHOLE_Y = make_sarima_panel(150, 60, 4, prior=WHOLE_CLUSTERS, random_state=0)


def learned(**options):
    return ARMAOrderSelector("learned", **{"prior": "empirical"} | options)


@pytest.fixture
def small_sample(monkeypatch):
    monkeypatch.setattr(sample, "SAMPLE_SIZE", 12)
    monkeypatch.setattr(empirical, "_IDLE_GAIN", 0)  # or so few series would leave a SARIMA model's prior as it is
    with dask.config.set(scheduler="synchronous"):
        yield


def test_em_matches_the_obvious_loop():
    rng = np.random.default_rng(0)
    likelihoods, orders, experts = rng.random((50, 4, 2)) ** 6, np.array([0.5, 0, 0.3, 0.2]), np.array([0.7, 0.3])

    def posteriors(of_orders, of_experts):
        joint = likelihoods * np.outer(of_orders, of_experts)
        return joint / joint.sum(axis=(1, 2), keepdims=True)

    expected = orders, experts
    for _ in range(empirical.ROUNDS):
        counts = posteriors(*expected).sum(axis=0)
        expected = (
            empirical.shrunk(counts.sum(axis=1), orders, empirical.ORDER_SERIES + empirical.ORDER_SHARE * 50),
            empirical.shrunk(counts.sum(axis=0), experts, empirical.EXPERT_SERIES),
        )
    given = np.vstack([posteriors(orders, experts), np.full((1, 4, 2), np.nan)])
    assert_allclose(np.hstack(empirical.estimate_prior(given, orders, experts)), np.hstack(expected))
    assert [weights.sum() for weights in expected] == pytest.approx([1, 1])


def test_clustered_orders_are_found_and_help():
    selector = learned().fit(X[:300])
    assert_array_equal(selector.prior_.argsort(axis=None)[-3:], CLUSTERS.argsort(axis=None)[-3:])
    assert selector.prior_[CLUSTERS > 0].sum() > 0.6
    assert selector.score(X[300:], Y[300:]) > learned(prior=None).score(X[300:], Y[300:]) + 0.1
    alone = pickle.loads(pickle.dumps(selector)).predict_order_proba(X[399:])
    assert_array_equal(alone[0], selector.predict_order_proba(X[390:])[-1])


def test_the_experts_mend_overconfidence_on_weak_series():
    series, orders = make_arma_panel(800, 150, max_p=3, max_q=3, population="weak", random_state=0)
    selector = learned(max_p=3, max_q=3).fit(series)
    probabilities = selector.predict_order_proba(series).reshape(800, -1)
    assert selector.expert_weights_.argmax() == 0
    assert abs(probabilities.max(axis=1).mean() - (probabilities.argmax(axis=1) == orders @ [4, 1]).mean()) < 0.06


def test_clustered_whole_models_are_found_and_help():
    selector = SARIMAOrderSelector(4, prior="empirical").fit(WHOLE_X)
    assert selector.prior_[WHOLE_CLUSTERS > 0].sum() > 0.5
    chosen = selector.predict(WHOLE_X)
    assert (chosen == WHOLE_Y).all(axis=1).mean() > SARIMAOrderSelector(4).score(WHOLE_X, WHOLE_Y) + 0.15
    assert_array_equal(identify_sarima(WHOLE_X, season_length=4, prior="empirical").iloc[:, :6], chosen)


def test_one_series_learns_nothing_and_ten_do_no_harm():
    default = learned(prior=None)
    assert_allclose(learned().fit(X[:1]).predict_order_proba(X[:9]), default.predict_order_proba(X[:9]))
    series, orders = make_arma_panel(300, 100, population="mixed", random_state=1)
    chosen = np.vstack([learned().fit(ten).predict(ten) for ten in np.split(series, 30)])
    assert (chosen == orders).all(axis=1).mean() >= default.score(series, orders) - 0.01


def test_order_threads_copies_and_padding_do_not_matter(small_sample):
    expected = learned().fit(X[:60])
    padded = np.pad(X[:60], [(0, 0), (3, 5)], constant_values=np.nan)
    for same in (X[59::-1], np.vstack([X[:60], X[[7] * 99]]), padded):
        selector = learned(n_jobs=2).fit(same)
        assert_array_equal(selector.prior_, expected.prior_)
        assert_array_equal(selector.expert_weights_, expected.expert_weights_)
    assert not np.array_equal(learned().fit(X[60:120]).prior_, expected.prior_)


def test_hashes_tell_apart_what_the_models_do():
    series = [[0, 1, 1], [1, 0, 1], [0, np.nan, 1, 1], [0, 1, 1, 0], [], [-0.0, 1, 1, np.nan]]
    hashes = sample.hash_series(as_panel(series), 1)
    assert (len(set(hashes[:5])), hashes[0]) == (5, hashes[5])
    twins = replace(as_panel([[1, 2]] * 2), read_regressors=lambda start, stop: noise(4, 1)[2 * start : 2 * stop])
    assert len(set(sample.hash_series(twins, 1))) == 2


def test_features_and_identify_give_the_selectors_answer():
    expected = learned(max_q=3).fit(X[:50]).predict_order_proba(X[:50])
    pipeline = make_pipeline(GACFTransformer(features=ALL_BLOCKS[:5]), learned(max_q=3)).fit(X[:50])
    assert_allclose(pipeline[1].predict_order_proba(pipeline[0].transform(X[:50])), expected, atol=1e-8)
    result = identify(X[:50], method="learned", d=0, max_q=3, prior="empirical")
    assert_allclose(result["confidence"], expected.max(axis=(1, 2)))


@pytest.mark.parametrize(
    ("call", "options"),
    [
        (identify, {"method": "learned"}),
        (identify_sarima, {"season_length": None}),
        (forecast, {"horizon": 2, "season_length": None}),
        (find_outliers, {"season_length": None, "regressors": "z"}),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_partitions_do_not_matter(call, options, small_sample):
    series = with_gaps(X[:20, :50], 0.02)
    series[:, 30] += 15 * X[:20].std(axis=1) * (call is find_outliers)
    frame = long_frame(series).assign(z=noise(series.size)).sample(frac=1, random_state=0).reset_index(drop=True)
    expected = call(frame, prior="empirical", **options)
    lazy = call(dd.from_pandas(frame, npartitions=3), prior="empirical", **options)
    assert_frame_equal(lazy.compute(), expected, check_dtype=False)
    assert len(expected)
    assert call is find_outliers or not expected.equals(call(frame, **options))


def test_chunks_of_an_array_do_not_matter(small_sample):
    options = {"method": "learned", "prior": "empirical"}
    assert_frame_equal(identify(da.from_array(X[:40], (13, -1)), **options).compute(), identify(X[:40], **options))


@pytest.mark.parametrize("selector", [learned(), SARIMAOrderSelector(prior="empirical")], ids=["plain", "whole"])
def test_broken_series_are_left_out_and_a_fit_is_needed(selector):
    broken = [[1.0] * 30, [np.inf], [], [1, 2]]
    with pytest.raises(NotFittedError):
        selector.predict(X[:1])
    assert_array_equal(selector.fit(X[:9]).prior_, selector.fit([*X[:9], *broken]).prior_)
    assert selector.fit(broken).prior_.sum() == pytest.approx(1)
    with pytest.warns(SeriesWarning):
        assert selector.predict(broken)[:, 0].tolist() == [0, -1, -1, 0]
    with pytest.raises(ValueError, match="fit again"):
        selector.set_params(max_p=2).predict(X[:1])
    assert not hasattr(selector.set_params(prior=None).fit(X[:1]), "prior_")


def test_the_command_line(tmp_path, capsys):
    path = str(tmp_path / "long.csv")
    long_frame(X[:20, :40], [f"s{i}" for i in range(20)]).to_csv(path, index=False)
    for command, expected in [
        (["identify", "--method", "learned"], identify(path, method="learned", prior="empirical")),
        (["sarima"], identify_sarima(path, prior="empirical")),
    ]:
        assert main([*command, path, "--prior", "empirical"]) == 0
        assert capsys.readouterr().out == table_to_csv(expected.round(4))
    assert main(["identify", path, "--prior", "empirical"]) != 0
    assert "--prior needs --method learned" in capsys.readouterr().err


def test_where_it_cannot_be_used_it_says_so():
    with pytest.warns(UserWarning, match="'corner' ignores prior"):
        identify(X[:3], prior="empirical")
    with pytest.raises(ValueError, match="takes its prior from y"):
        learned(classifier=GaussianNB()).fit(X, Y)
    for simulate in (make_arma_panel, make_sarima_panel):
        with pytest.raises(ValueError, match=r'None, "uniform",? or'):
            simulate(3, 50, prior="empirical")


@pytest.mark.parametrize("season", [1, 4])
def test_unrelated_series_do_not_make_the_whole_model_surer(season):
    series = make_sarima_panel(300, 60, season, population="mixed", random_state=1)[0]
    default, found = (identify_sarima(series, season_length=season, prior=prior) for prior in (None, "empirical"))
    assert found["confidence"].mean() == pytest.approx(default["confidence"].mean(), abs=0.02)


def test_a_prior_is_adopted_as_far_as_it_gains():
    default, found, plain = np.full(4, 0.25), np.array([0.85, 0.05, 0.05, 0.05]), np.arange(4) < 1
    assert_allclose(empirical.tempered(found, default, np.tile([0.97, 0.01, 0.01, 0.01], (5, 1)), plain), found)
    assert_allclose(empirical.tempered(found, default, np.tile(default, (5, 1)), plain), default)
    # Series that had no other choice say nothing in its favour.
    assert_allclose(empirical.tempered(found, default, np.tile([1.0, 0, 0, 0], (5, 1)), plain), default)

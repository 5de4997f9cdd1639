import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from skgacf import ARMAOrderSelector, datasets
from skgacf.datasets import _noise, _populations, load_nile, load_sunspots, load_us_macro, make_arma_panel
from skgacf.metrics import order_accuracy, order_distance


def test_real_series_are_those_of_statsmodels():
    assert_array_equal(load_sunspots(), sm.datasets.sunspots.load_pandas().data["SUNACTIVITY"])
    assert_array_equal(load_nile(), sm.datasets.nile.load_pandas().data["volume"])
    assert_allclose(load_us_macro(), sm.datasets.macrodata.load_pandas().data.iloc[:, 2:])
    assert [str(data.index[-1]) for data in (load_sunspots(), load_nile(), load_us_macro())] == [
        "2008",
        "1970",
        "2009Q3",
    ]


def test_the_seasonal_series():
    airline, elnino = datasets.load_airline(), datasets.load_elnino()
    assert_array_equal(elnino, sm.datasets.elnino.load_pandas().data.iloc[:, 1:].to_numpy().ravel())
    assert [str(month) for x in (airline, elnino) for month in x.index[[0, -1]]] == [
        "1949-01",
        "1960-12",
        "1950-01",
        "2010-12",
    ]
    # Box and Jenkins' model has these maximum-likelihood estimates.
    fit = sm.tsa.ARIMA(np.log(airline), order=(0, 1, 1), seasonal_order=(0, 1, 1, 12)).fit()
    assert_allclose(fit.params.iloc[:2], [-0.402, -0.557], atol=2e-3)


@pytest.mark.parametrize("population", _populations.POPULATIONS)
@pytest.mark.parametrize(("p", "q"), [(0, 1), (1, 0), (2, 3), (5, 4), (12, 1)])
def test_polynomials_are_stable_and_of_full_order(population, p, q):
    for polynomials, order in zip(
        _populations.draw_polynomials(np.random.default_rng(0), population, 30, p, q), (p, q), strict=True
    ):
        assert polynomials.shape == (30, order + 1)
        assert (polynomials[:, 0] == 1).all()
        assert (polynomials[:, -1] != 0).all()
        assert max(np.abs(np.roots(row)).max(initial=0) for row in polynomials) < 1


def test_panels_are_seeded_shuffled_and_follow_the_prior():
    X, y = make_arma_panel(300, (10, 50), max_p=1, max_q=2, prior=[[1, 0, 1], [0, 2, 0]], random_state=0)
    again = make_arma_panel(300, (10, 50), max_p=1, max_q=2, prior=[[1, 0, 1], [0, 2, 0]], random_state=0)
    assert_array_equal(np.concatenate(X), np.concatenate(again[0]))
    assert (min(map(len, X)), max(map(len, X))) == (10, 50)
    assert set(map(tuple, y[:30])) == set(map(tuple, y)) == {(0, 0), (0, 2), (1, 1)}


@pytest.mark.parametrize("kind", _noise.NOISES)
def test_only_gaussian_noise_looks_gaussian(kind):
    X, _ = make_arma_panel(60, 300, max_p=0, max_q=0, noise=kind, random_state=0)
    assert (np.mean(stats.normaltest(X, axis=1).pvalue < 0.05) < 0.2) == (kind == "gaussian")


@pytest.mark.parametrize(
    "bad", [{"population": "x"}, {"noise": "x"}, {"length": (9, 3)}, {"n_series": 0}, {"random_state": "a"}]
)
def test_bad_arguments(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        make_arma_panel(**{"n_series": 3, "length": 20, **bad})


def test_metrics():
    truth, chosen = [[1, 0], [2, 2], [0, 0]], np.array([[1, 0], [0, 3], [0, 0]], np.uint8)
    assert order_accuracy(truth, chosen, sample_weight=[1, 2, 1]) == 0.5
    assert order_distance(truth, chosen) == 1
    with pytest.raises(ValueError, match="y_pred has 1 rows"):
        order_accuracy(truth, [[1, 0]])


def test_metrics_of_whole_models():
    truth, chosen = [[0, 1, 1, 0, 1, 1]] * 2, [[0, 1, 1, 0, 1, 1], [0, 0, 1, 2, 1, 1]]
    assert (order_accuracy(truth, chosen), order_distance(truth, chosen)) == (0.5, 1.5)
    with pytest.raises(ValueError, match="y_true has 6 columns but y_pred has 2"):
        order_accuracy(truth, [[0, 1]] * 2)
    with pytest.raises(ValueError, match=r"y_true must have shape \(n_series, 2\).* or \(n_series, 6\)"):
        order_distance([[0, 1, 1]], [[0, 1, 1]])
    with pytest.raises(ValueError, match=r"a row \(p, q\) a series.*got shape \(2, 6\)"):
        ARMAOrderSelector().score(make_arma_panel(2, 50, random_state=0)[0], truth)

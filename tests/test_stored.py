"""What users stored with a release still opens, and means the same."""

import pickle

import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.base import clone

from skgacf import ARMAOrderSelector, Differencer, GACFTransformer

from support import ROOT, noise


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "stored").glob("*.pickle")), ids=lambda path: path.stem)
def test_pickled_estimators(path):
    """Each file holds these three estimators, fitted, and the process."""
    differencer, transformer, selector, process = pickle.loads(path.read_bytes())
    fresh = Differencer(1), GACFTransformer(3, 2), ARMAOrderSelector(max_p=3, max_q=2, alpha=0.01)
    assert [step.get_params() for step in (differencer, transformer, selector)] == [step.get_params() for step in fresh]
    assert (process.phi.tolist(), process.theta.tolist(), process.sigma2) == ([0.5], [0.4], 2.0)
    X = noise(5, 99)
    chosen = selector.predict(transformer.transform(differencer.transform(X)))
    assert_array_equal(chosen, fresh[2].predict(fresh[0].transform(X)))


def test_a_transformer_from_before_the_seasonal_block():
    transformer, X = pickle.loads((ROOT / "tests" / "stored" / "0.1.0.pickle").read_bytes())[1], noise(5, 99)
    assert "season_length" not in vars(transformer)
    assert repr(transformer) == repr(clone(transformer)) == "GACFTransformer(max_p=3, max_q=2)"
    assert_frame_equal(transformer.transform(X), GACFTransformer(3, 2).transform(X))
    assert "seasonal_gacf_P2_Q2" in transformer.set_params(season_length=4).transform(X)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "stored" / "reports").glob("*.pickle")), ids=lambda path: path.stem
)
def test_pickled_reports(path):
    """Each file holds the reports on the Nile, differenced, and on a constant."""
    nile, constant = pickle.loads(path.read_bytes())
    assert str(nile).startswith(f"nile: ARIMA{nile.order}\n100 values; method learned")
    assert nile.outliers.empty
    assert_array_equal(nile.plot().axes[0].lines[0].get_ydata(), nile.series)
    assert "Nothing varies" in constant.to_html()

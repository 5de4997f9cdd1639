"""What users stored with a release still opens, and means the same."""

import pickle

import pytest
from numpy.testing import assert_array_equal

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

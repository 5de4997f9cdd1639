"""What users stored with a release still opens, and means the same."""

import copy
import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from sklearn.base import clone

import skgacf
from skgacf import ARMAOrderSelector, Differencer, GACFTransformer, SeriesWarning
from skgacf.datasets import load_airline

from support import ROOT, TIMEOUT, noise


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


FORMAT_2 = ROOT / "tests" / "stored" / "sarima" / "format-2.pickle"


def test_sarima_selectors_and_reports_of_format_2():
    stored = pickle.loads(FORMAT_2.read_bytes())
    assert stored["selector"].get_params()["max_p"] == 2
    assert stored["selector"].predict([load_airline().to_numpy()]).tolist() == [[0, 1, 1, 0, 1, 1]]
    assert stored["empirical_selector"].prior_.sum() == pytest.approx(1)
    assert stored["empirical_selector"].predict(noise(2, 60)).shape == (2, 6)
    assert stored["experts_selector"].predict(noise(2, 200)).tolist() == [[0, 0], [0, 0]]
    assert str(stored["report"]).startswith("airline: ARIMA(0, 1, 1)(0, 1, 1)12 on logs")
    assert "ma.S.L12" in stored["report"].to_html()
    assert isinstance(stored["warning"], SeriesWarning)


def test_new_pickles_name_the_package_alone():
    again = pickle.dumps(pickle.loads(FORMAT_2.read_bytes()))
    assert b"skgacf._" not in again
    assert str(pickle.loads(again)["report"].model) == "ARIMA(0, 1, 1)(0, 1, 1)12 on logs"


def test_copies_and_pickles_keep_their_class_and_state():
    stored = pickle.loads(FORMAT_2.with_name("format-3.pickle").read_bytes())
    for instance in (stored["model"], SeriesWarning("short"), skgacf.ARMAProcess([0.5]), skgacf.gacf_test(noise(50))):
        assert b"skgacf._" not in pickle.dumps(instance)
        for again in (pickle.loads(pickle.dumps(instance)), copy.copy(instance), copy.deepcopy(instance)):
            assert (type(again), repr(again)) == (type(instance), repr(instance))


def test_a_subclass_stays_one():
    subclass = type("Differencer", (Differencer,), {})
    assert type(copy.deepcopy(subclass(1))) is subclass


def test_pickles_of_the_classes_themselves():
    """These name the module that defines each, so a class that moves needs a line in ``_stored._MOVED``."""
    classes = pickle.loads((ROOT / "tests" / "stored" / "classes" / "public.pickle").read_bytes())
    assert classes == {name: getattr(skgacf, name) for name in classes}


@pytest.mark.parametrize("name", skgacf.__all__)
def test_editors_find_the_source_of_every_public_name(name):
    member = getattr(skgacf, name)
    assert inspect.ismodule(member) or f" {name}" in inspect.getsource(member)


def test_old_pickles_load_before_the_package_is_imported():
    code = f"import pickle; print(pickle.load(open({str(FORMAT_2)!r}, 'rb'))['selector'])"
    assert "SARIMAOrderSelector(" in subprocess.check_output(
        [sys.executable, "-c", code], text=True, cwd=ROOT, timeout=TIMEOUT
    )


def test_fitted_models_and_selectors_of_format_3():
    """The model is of the first 96 months of the airline series, and its forecast was stored beside it."""
    stored = pickle.loads(FORMAT_2.with_name("format-3.pickle").read_bytes())
    for name, values in stored["model"].predict(6, level=[90]).items():
        assert values == pytest.approx(stored["forecast"][name], rel=1e-4)
    assert stored["model"].forward(load_airline()[:132], 12)["mean"] == pytest.approx(
        load_airline()[132:].to_numpy(), rel=0.15
    )
    assert stored["selector"].expert_weights_.sum() == pytest.approx(1)
    assert stored["selector"].predict(noise(2, 60)).shape == (2, 6)


@pytest.mark.parametrize("name", ["models-3.pickle", "models-4.pickle"])
def test_fitted_models_with_dates_and_terms(name):
    """Each comes with its series, its coming regressors, and the forecast that its own release gave."""
    for kind, (model, y, X_future, expected) in pickle.loads(FORMAT_2.with_name(name).read_bytes()).items():
        for again in (model, pickle.loads(pickle.dumps(model))):
            assert again.predict(len(expected), X_future)["mean"] == pytest.approx(expected, rel=1e-4), kind
        assert np.nanmedian(np.abs(model.residuals_)) < 2, kind
        assert model.residuals_.shape == y.shape

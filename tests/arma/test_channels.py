import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, Differencer, GACFTransformer, SARIMAOrderSelector, identify
from skgacf.datasets import make_arma_panel

X = make_arma_panel(12, 60, random_state=0)[0]
FEATURES = GACFTransformer().fit_transform(X).to_numpy()


def nested(cube):
    return pd.DataFrame({f"c{k}": [pd.Series(x) for x in cube[:, k]] for k in range(cube.shape[1])})


def stacked(cube):
    index = pd.MultiIndex.from_product([range(len(cube)), range(cube.shape[2])])
    return pd.DataFrame({f"c{k}": cube[:, k].ravel() for k in range(cube.shape[1])}, index)


def frames(cube):
    return [pd.DataFrame(table.T) for table in cube]


CONTAINERS = [np.asarray, list, nested, stacked, frames]


@pytest.mark.parametrize("wrap", CONTAINERS)
def test_one_channel_is_a_plain_series(wrap):
    data = wrap(X[:, None])
    assert_array_equal(GACFTransformer().fit_transform(data), FEATURES)
    assert_array_equal(ARMAOrderSelector().fit(data).predict(data), ARMAOrderSelector().predict(X))
    assert_array_equal(identify(data)[["p", "d", "q"]], identify(X)[["p", "d", "q"]])
    pipeline = make_pipeline(Differencer(1), ARMAOrderSelector())
    assert_array_equal(pipeline.fit(data).predict(data), pipeline.fit(X).predict(X))


@pytest.mark.parametrize("wrap", CONTAINERS)
def test_each_channel_gets_its_features_and_a_selector_refuses_several(wrap):
    data = wrap(X.reshape(4, 3, 60))
    transformer = GACFTransformer().fit(data)
    features = transformer.transform(data)
    assert_array_equal(features, FEATURES.reshape(4, -1))
    assert features.columns.is_unique
    assert_array_equal(transformer.get_feature_names_out(), features.columns)
    for selector, given in (
        (ARMAOrderSelector(), data),
        (ARMAOrderSelector(), features),
        (SARIMAOrderSelector(), data),
    ):
        with pytest.raises(ValueError, match="3 channels"):
            selector.fit(given)


def test_other_channels_than_at_fit_are_refused():
    with pytest.raises(ValueError, match="channel"):
        GACFTransformer().fit(X.reshape(4, 3, 60)).transform(X.reshape(6, 2, 60))


def test_time_on_the_middle_axis_is_pointed_out():
    with pytest.raises(ValueError, match="Time must be the last axis"):
        GACFTransformer().fit(X[:, :, None])


def test_a_missing_row_of_a_stacked_frame_is_a_gap():
    holed = X.copy()
    holed[2, 30] = np.nan
    assert_array_equal(
        GACFTransformer().transform(stacked(holed[:, None]).dropna()), GACFTransformer().transform(holed)
    )


@pytest.mark.parametrize("columns", ["series", ["series"]])
def test_a_column_transformer(columns):
    frame = pd.DataFrame({"series": list(X), "size": 1.0})
    assert_array_equal(ColumnTransformer([("gacf", GACFTransformer(), columns)]).fit_transform(frame), FEATURES)

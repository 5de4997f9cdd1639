import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import skgacf

from support import EXAMPLE_2, EXAMPLE_3

X = pd.Series(3 * EXAMPLE_2.simulate(4000, random_state=0), name="cost in $\\bad$")


@pytest.fixture
def ax():
    figure, ax = plt.subplots()
    yield ax
    figure.canvas.draw()  # fails if the series' name is parsed as mathematics
    plt.close("all")


def test_correlogram(ax):
    display = skgacf.CorrelogramDisplay.from_series(X, 10, ax=ax)
    assert (display.ax_, display.figure_, ax.get_title()) == (ax, ax.figure, X.name)
    assert_allclose([bar.get_height() for bar in ax.patches], np.r_[skgacf.acf(X, 10)[1:], skgacf.pacf(X, 10)[1:]])


@pytest.mark.parametrize(
    ("table", "centres"),
    [
        (skgacf.gacf(EXAMPLE_3), [(1, 2)]),
        (skgacf.gpac(EXAMPLE_3), [(1, 1)]),
        (skgacf.s_array(EXAMPLE_3), [(1, 7), (1, 4)]),
    ],
)
def test_the_corner_is_found_in_any_table(ax, table, centres):
    skgacf.TableDisplay.from_table(table, corner=(2, 1), marked=table > 0.3, ax=ax, title=X.name)
    assert [tuple(patch.get_center()) for patch in ax.patches] == centres
    assert len(ax.texts) == table.notna().to_numpy().sum()
    assert sum(text.get_text().endswith("*") for text in ax.texts) == (table > 0.3).to_numpy().sum()


def test_probabilities(ax):
    selector = skgacf.ARMAOrderSelector("learned")
    skgacf.OrderProbabilityDisplay.from_estimator(selector, X, ax=ax)
    assert ax.get_yticklabels()[-1].get_text() == "(3, 2)"
    assert ax.patches[-1].get_width() == selector.predict_order_proba([X]).max()


def test_the_spectrum_and_the_periodogram_share_their_units(ax):
    skgacf.SpectrumDisplay.from_series(X, skgacf.ARMAProcess(EXAMPLE_2.phi, EXAMPLE_2.theta, 9), ax=ax)
    points, curve = (line.get_xydata().T for line in ax.lines)
    assert np.mean(points[1] / np.interp(points[0], *curve)) == pytest.approx(1, abs=0.15)


def test_poles_and_zeros(ax):
    skgacf.PoleZeroDisplay.from_process(EXAMPLE_2, ax=ax)
    for line, roots in zip(ax.lines[-2:], (EXAMPLE_2.poles, EXAMPLE_2.zeros), strict=True):
        assert_allclose(line.get_xydata() @ [1, 1j], roots)


def test_counts_and_confusions(ax):
    chosen = pd.DataFrame({"p": [1, 1, 0, -1], "d": 2, "q": [0, 0, 1, -1]})
    assert skgacf.OrderCountDisplay.from_predictions(chosen, ax=ax).table.to_numpy().tolist() == [[0, 1], [2, 0]]
    assert ax.get_title() == "3 series and 1 invalid"
    display = skgacf.OrderConfusionDisplay.from_predictions([[1, 0], [0, 1], [0, 1]], chosen[:3])
    assert display.table.loc["0,1"].to_dict() == {"0,1": 1, "1,0": 1}
    assert display.ax_.get_title() == "66.7% exactly right"


def test_counts_and_confusions_of_whole_models(ax):
    rows = [[0, 1, 1, 0, 1, 1], [0, 1, 1, 0, 0, 0], [2, 0, 0, 0, 0, 0], [-1] * 6]
    chosen = pd.DataFrame(rows, columns=list("pdqPDQ")).assign(status="ok")
    table = skgacf.OrderCountDisplay.from_predictions(chosen, ax=ax).table
    assert table.to_dict("index") == {"0,1,1": {"0,0,0": 1, "0,1,1": 1}, "2,0,0": {"0,0,0": 1, "0,1,1": 0}}
    assert skgacf.OrderCountDisplay.from_predictions(chosen[3:]).ax_.get_title() == "0 series and 1 invalid"
    confusion = skgacf.OrderConfusionDisplay.from_predictions
    assert confusion([rows[0]] * 4, chosen).table.loc["0,1,1,0,1,1", "2,0,0,0,0,0"] == 1
    assert confusion([[0, 1]] * 4, chosen).ax_.get_title() == "50.0% exactly right"
    many = np.random.default_rng(0).integers(3, size=(500, 6))
    display = confusion(many, many + 1)
    assert (display.table.shape, display.table.index[-1], display.table.to_numpy().sum()) == ((16, 16), "other", 500)
    assert display.ax_.get_title() == "0.0% exactly right"


@pytest.mark.parametrize(
    "times",
    [
        pd.RangeIndex(60),
        pd.period_range("1500-01", periods=60, freq="M"),
        pd.date_range("2021-03-27", periods=60, freq="h", tz="Europe/Berlin"),
    ],
)
def test_a_forecast_follows_its_series(ax, times):
    x = X[:60].set_axis(times)
    display = skgacf.ForecastDisplay.from_series(x, 5, level=[50, 90], last=20, ax=ax)
    (past, ahead), frame = ax.lines, skgacf.forecast(x, 5, level=[50, 90])
    assert (display.ax_, ax.get_title()) == (ax, X.name)
    assert_allclose(past.get_ydata(), x.iloc[-20:])
    assert_allclose(ahead.get_ydata(), frame["forecast"])
    assert past.get_xdata()[-1] < ahead.get_xdata()[0]
    assert ax.collections[1].get_paths()[0].vertices[:, 1].max() == frame["forecast-hi-90"].max()


def test_a_forecast_from_its_frame(ax):
    frame = skgacf.forecast({"a": X[:60], "b": X[60:120].to_numpy()}, 3)
    with pytest.raises(ValueError, match="forecasts of 2; pick"):
        skgacf.ForecastDisplay.from_predictions(frame)
    skgacf.ForecastDisplay.from_predictions(frame[:3], X[:60], ax=ax)
    assert_allclose(ax.lines[1].get_xydata(), frame[["ds", "forecast"]][:3])

import re
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox

import skgacf
from skgacf import ARMAProcess, explain

from support import EXAMPLE_1, METALS, METHODS, noise, with_gaps

X = 50 + ARMAProcess([1.2, -0.6], [0.5], sigma2=9).simulate(1000, random_state=0)


@pytest.fixture(scope="module")
def report():
    return explain(X)


def test_it_agrees_with_the_rest_of_the_library(report):
    assert (report.order, report.status, report.advice) == ((2, 0, 1), "ok", {})
    assert report.choices == {name: tuple(skgacf.ARMAOrderSelector(name).predict([X])[0]) for name in METHODS}
    probabilities = skgacf.ARMAOrderSelector("learned").predict_order_proba([X])
    assert_allclose(report.candidates["probability"], np.sort(probabilities, axis=None)[::-1][:5])
    assert_allclose(report.tables["gacf_pvalue"], skgacf.gacf_test(X).pvalue, atol=1e-9)
    assert_allclose(report.tables["s_array"], skgacf.s_array(X, alternate=True), rtol=1e-7)
    assert not explain(X * (-1) ** np.arange(1000), d=0).alternate


def test_coefficients_and_whiteness(report):
    assert_allclose([*report.process.phi, *report.process.theta], [1.2, -0.6, 0.5], atol=0.07)
    assert report.process.sigma2 == pytest.approx(9, rel=0.1)
    expected = acorr_ljungbox(report.residuals, [24], model_df=3).iloc[0]
    assert report.whiteness == pytest.approx((expected["lb_stat"], 24, 21, expected["lb_pvalue"]))


def test_the_text_marks_the_corner_and_the_significant_cells(report):
    text = str(report)
    table = report.tables["gacf"]
    assert text.startswith("series: ARIMA(2, 0, 1)")
    assert f"[{table.loc[2, 1]:.3f}]" in text
    assert f"{table.loc[0, 0]:.3f}*" in text
    for heading in ("runners-up", "each method", "coefficients", "GACF", "GPAC", "S array, alternating", "Correlogram"):
        assert heading in text


@pytest.mark.parametrize(
    ("x", "options", "topic", "words"),
    [
        (EXAMPLE_1.simulate(500, random_state=0), {"max_p": 2}, "edge_of_grid", "max_p=2"),
        (noise(500).cumsum(), {"d": 0}, "ar_root_near_one", "one more difference"),
        (ARMAProcess([1.7, -0.98]).simulate(500, random_state=0), {}, "ar_root_near_one", "cycle of 11"),
        (noise(300), {"d": 1}, "ma_root_near_one", "over-differenced"),
        (ARMAProcess([0.9], [-0.78]).simulate(5000, random_state=0), {"d": 0}, "roots_cancel", "compare (0, 0)"),
        (ARMAProcess([0.2]).simulate(400, random_state=0), {"d": 0}, "close_call", "cannot be told apart"),
        (ARMAProcess([0.2]).simulate(400, random_state=0), {"d": 0, "max_p": 6}, "close_call", "BIC excess"),
        (ARMAProcess([0] * 6 + [0.6]).simulate(400, random_state=0), {"d": 0}, "seasonal_lag", "season_length=7"),
        (X, {"max_p": 1, "max_q": 0}, "not_white", "not white"),
        ([4] * 20, {}, "constant", "Nothing varies"),
        ([1, 3, 2], {}, "too_short", "too few"),
    ],
)
def test_advice_where_it_applies(x, options, topic, words):
    report = explain(x, **options)
    assert words in report.advice[topic]
    assert words in " ".join(str(report).split())


def test_the_metals_model_is_not_passed_off_as_a_small_order():
    reports = [explain(x, d=0) for x in METALS.simulate(500, 20, random_state=0)]
    assert sum(bool(re.search("lag 1[23] ", report.advice.get("seasonal_lag", ""))) for report in reports) >= 18
    assert sum("seasonal_lag" in explain(x).advice for x in EXAMPLE_1.simulate(500, 20, random_state=0)) <= 2
    assert explain(METALS.simulate(5000, random_state=0), d=0, max_p=15, max_q=2).order in [(13, 0, 1), (14, 0, 0)]


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (noise(8), {}),
        (noise(15), {"max_p": 9}),
        (with_gaps(X, 0.2), {"season_length": 12, "D": 1}),
        (np.arange(40) % 2, {}),
        (X, {"max_p": 0, "max_q": 0}),
        (np.sin(np.arange(99)), {}),
    ],
)
def test_awkward_series_get_a_whole_report(x, options):
    report = explain(x, **options)
    assert np.isfinite([report.process.sigma2, report.whiteness.pvalue]).all()
    assert "nan" not in str(report)


def test_a_name_stays_text(report):
    name = "<script>alert(1)</script> $\\frac$ \x1b[31m"
    named = explain(pd.Series(X, name=name))
    for html in (named.to_html(), named._repr_html_()):
        assert "<script" not in html
        assert "&lt;script&gt;" in html
        assert re.findall(r'(?:src|href)="(.{10})', html) == ["data:image"]
    assert "\x1b" not in str(named)
    figure = named.plot()
    figure.canvas.draw()  # "$\frac$" would not parse as mathematics
    assert "$\\frac$" in figure.get_suptitle()


def test_without_matplotlib_the_page_has_no_picture_and_plot_names_the_extra(report, monkeypatch):
    for name in ("matplotlib", "matplotlib.pyplot", "matplotlib.figure"):
        monkeypatch.setitem(sys.modules, name, None)
    assert "<img" not in report.to_html()
    with pytest.raises(ImportError, match="pip install matplotlib"):
        report.plot()


@pytest.mark.parametrize(("x", "message"), [([1, np.inf], "invalid"), (noise(2, 50), "one series, and got 2")])
def test_errors(x, message):
    with pytest.raises(ValueError, match=message):
        explain(x)
    with pytest.raises(ValueError, match=message):
        explain(x, method="sarima")


AIRLINE = skgacf.datasets.load_airline()


def ar1(phi, length, seed=0):
    return ARMAProcess([phi]).simulate(length, random_state=seed)


def test_the_whole_model_agrees_with_identify_sarima():
    report, row = explain(AIRLINE, method="sarima"), skgacf.identify_sarima(AIRLINE, coefficients=True).iloc[0]
    assert report.headline == "airline: ARIMA(0, 1, 1)(0, 1, 1)12 on logs"
    assert report.candidates["probability"].iloc[0] == row["confidence"]
    table = report.model.coefficients
    assert table["estimate"].to_dict() == row[["ma.L1", "ma.S.L12", "sigma2"]].to_dict()
    assert_allclose(table["std_error"].iloc[:2], [0.09, 0.073], atol=0.012)
    changes = np.log(AIRLINE).diff().diff(12).dropna()
    assert_allclose(report.series, changes - changes.mean(), atol=1e-12)
    assert_allclose(report.tables["seasonal_gacf"], skgacf.gacf(changes, 2, 2, season_length=12), atol=1e-9)
    assert_allclose(report.process.theta[[0, 11, 12]], [-0.402, -0.557, 0.224], atol=0.005)
    for words in ("0 missing", "standard error", "Ljung-Box", "S array at seasonal lags"):
        assert words in str(report)


@pytest.mark.parametrize("options", [{}, {"d": 3}, {"max_p": 10}, {"method": "corner", "season_length": 12}])
def test_a_far_better_whole_model_leads_the_advice(options):
    advice = explain(AIRLINE, **options).advice
    assert next(iter(advice.values())).startswith("ARIMA(0, 1, 1)(0, 1, 1)12 on logs fits far better")
    assert "season_length=24" not in str(advice)


def test_the_whole_model_is_silent_on_clean_series():
    series = [x for seed in range(5) for x in (ar1(0.5, 150, seed), with_gaps(ar1(0.5, 150, seed).cumsum(), 0.2))]
    assert not any("whole_model" in explain(x).advice for x in series)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("slope", "phi", "start"), [(0.05, 0.5, 0), (0.05, 0.5, 1), (0, 0.97, 2), (0, 0.3, 2)])
def test_following_the_advice_on_d_comes_to_an_end(seed, slope, phi, start):
    x, seen = slope * np.arange(200) + ar1(phi, 200, seed), [start]
    while step := ("one more difference" in (text := str(explain(x, d=seen[-1]).advice))) - ("smaller d" in text):
        assert seen[-1] + step not in seen
        seen.append(seen[-1] + step)


@pytest.mark.parametrize("method", ["corner", "sarima"])
def test_outliers_are_listed_marked_and_warned_of(method):
    x = pd.Series(ar1(0.7, 200), pd.date_range("2020-01-01", periods=200))
    x["2020-05-30"] += 70
    report = explain(x, method=method)
    assert report.outliers.loc["2020-05-30", "size"] == pytest.approx(70, abs=3)
    assert "outlier: a spike at 2020-05-30" in report.advice["outliers"]
    assert re.search(r"2020-05-30 +spike +\d\d\.", str(report))
    assert report.plot().axes[0].lines[1].get_ydata().tolist() == [x["2020-05-30"]]


def test_missing_values_are_counted_and_heavy_filling_is_warned_of():
    x = np.r_[np.nan, np.where(np.arange(301) % 3 == 1, np.nan, X[:301])]
    reports = [explain(x, method=method) for method in ("corner", "bic", "sarima")]
    assert ["filled" in report.advice for report in reports] == [True, False, False]
    assert all("201 values, 100 missing between them and 1 at the ends" in str(report) for report in reports)


def test_the_tables_are_of_the_regression_errors_and_a_regressor_stays_text():
    errors, name, t = ar1(0.6, 400), "<b>\x1b", np.arange(400)
    frame = pd.DataFrame({"unique_id": "a", "ds": t, name: noise(400, seed=1).cumsum()})
    frame["y"] = errors - 2 * frame[name] + 0.1 * t + 5 * np.sin(2 * np.pi * t / 30.5) + 20 * (t >= 250)
    report = explain(frame, method="sarima", regressors=name, season_length=30.5, d=0)
    assert "with a linear trend and Fourier terms 30.5(1)" in report.headline
    assert np.corrcoef(report.series, errors)[0, 1] > 0.95
    assert report.model.coefficients.loc[name, "estimate"] == pytest.approx(-2, abs=0.1)
    assert "<b>" not in report.to_html()
    assert "\x1b" not in str(report)


@pytest.mark.parametrize("x", [noise(8), noise(12).cumsum(), np.arange(40) % 2, np.arange(30), [1, 2], AIRLINE[:26]])
def test_awkward_series_under_sarima(x):
    report = explain(x, method="sarima")
    assert report.status == skgacf.identify_sarima(x)["status"].iloc[0]
    assert "nan" not in str(report)


def test_the_report_says_which_test_decided_d():
    walk = str(explain(noise(200).cumsum() + np.arange(200)))
    assert re.search(r"KPSS = \d\.\d+ is above 0.463 and augmented\s+Dickey-Fuller\s+=\s+-?\d", walk)
    assert "passes as stationary" in walk
    shifted = explain(noise(400) + 0.6 * (np.arange(400) > 200))
    assert shifted.order[1] == 0
    assert "rules out a unit root" in " ".join(str(shifted).split())
    assert "d = 1 was given" in str(explain(noise(100), d=1))


@pytest.mark.parametrize("d", [0, 1])
def test_the_figure_shows_the_s_array_the_gpac_and_the_correlogram_as_given(d):
    titles = "|".join(ax.get_title() for ax in explain(noise(200).cumsum(), d=d).plot().axes)
    assert "S array" in titles
    assert titles.count("GPAC") == 2
    assert ("Correlogram before differencing" in titles) == (d == 1)


def test_the_report_calls_the_slope_drift():
    report = explain(noise(150).cumsum() + np.arange(150), method="sarima", log=False)
    assert "x1" in report.model.coefficients.index
    assert re.search(r"^\s*drift +[01]\.\d", str(report), re.MULTILINE)
    assert "x1" not in str(report)

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from statsmodels.tsa.arima.model import ARIMA

from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer, criteria
from skgacf._arma.features.base import Grid
from skgacf._arma.features.series import SeriesEvidence
from skgacf._kernels.grid.fit import FIELDS
from skgacf._kernels.grid.periodogram import periodograms
from skgacf._kernels.jit import kernel
from skgacf._kernels.vector.lanes import exp, log
from skgacf._kernels.vector.memory import load, store
from skgacf.datasets import load_nile, make_arma_panel

import reference
from support import EXAMPLE_1, EXAMPLE_2, batch_of, noise


def statsmodels_fit(x, p, q):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ARIMA(np.asarray(x), order=(p, 0, q)).fit()


def fitted(x, max_p, max_q):
    """The table of fields, and the process of each cell."""
    table, models = SeriesEvidence(batch_of([x]), Grid(max_p, max_q)).fit_models()
    return table[..., 0], {
        cell: ARMAProcess(-models[cell][0, 1:, 0], models[cell][1, 1:, 0]) for cell in np.ndindex(models.shape[:2])
    }


@pytest.mark.parametrize("x", make_arma_panel(5, (30, 150), population="mixed", random_state=1)[0])
def test_every_cell_is_the_exact_likelihood_of_its_model(x):
    aic = criteria(x, 4, 3, "aic")
    for (p, q), process in fitted(x, 4, 3)[1].items():
        assert aic.loc[p, q] - 2 * (p + q + 2) == pytest.approx(reference.exact_deviance(x, process), abs=5e-3)


def test_true_cells_reach_statsmodels_maximum():
    X, y = make_arma_panel(20, 150, max_p=2, max_q=2, population="pacf", random_state=0)
    gaps = np.array(
        [criteria(x, 2, 2).loc[p, q] - statsmodels_fit(x, p, q).bic for x, (p, q) in zip(X, y, strict=True)]
    )
    assert np.median(np.abs(gaps)) < 0.2
    assert (gaps < 1).mean() >= 0.95  # nearly cancelling roots can hide the maximum


@pytest.mark.parametrize("criterion", ["aic", "aicc", "bic"])
def test_criteria_are_those_of_statsmodels(criterion):
    expected = reference.table(lambda p, q: getattr(statsmodels_fit(load_nile(), p, q), criterion), 1, 1)
    assert_allclose(criteria(load_nile(), 1, 1, criterion), expected, atol=0.35)


@pytest.mark.parametrize(
    ("process", "length", "order"),
    [
        (ARMAProcess([0.995]), 200, (1, 0)),
        (ARMAProcess(theta=[-1]), 200, (0, 1)),
        (ARMAProcess([1.9, -0.99]), 100, (2, 0)),
        (ARMAProcess([0.7]), 15, (1, 0)),
    ],
)
def test_hard_cases_reach_the_maximum(process, length, order):
    X = process.simulate(length, 5, random_state=0)
    assert max(criteria(x, 2, 1).loc[order] - statsmodels_fit(x, *order).bic for x in X) < 0.6


def ringing(ar_roots, ma_roots):
    """The process with these inverse roots and their conjugates."""
    ar, ma = (np.poly([*roots, *np.conj(roots)]).real for roots in (ar_roots, ma_roots))
    return ARMAProcess(-ar[1:], ma[1:])


def test_crowded_ma_roots_do_not_trap_the_fit():
    process = ringing([0.9j], [-0.6 + 0.6j, -0.85 + 0.2j])
    X = process.simulate(200, 12, random_state=0)
    above = [criteria(x, 2, 4, "aic").loc[2, 4] - 16 - reference.exact_deviance(x, process) for x in X]
    assert max(above) < 0


def test_float32_changes_nothing_on_a_deep_spectrum():
    X = ringing([-0.65 + 0.6j, -0.85 + 0.2j], [0.85 + 0.2j]).simulate(200, 30, random_state=0)
    selector = ARMAOrderSelector("bic")
    assert (selector.predict(X) == selector.predict(X.astype(np.float32))).all()
    assert selector.score(X, [[4, 2]] * 30) > 0.8


def test_a_fit_is_near_the_brute_force_maximum():
    x = EXAMPLE_2.simulate(120, random_state=3)
    process = fitted(x, 3, 2)[1][3, 2]

    def deviance(values):
        model = ARMAProcess(values[:3], values[3:])
        return reference.exact_deviance(x, model) if model.is_stationary else 1e9

    start = np.r_[process.phi, process.theta[:2]]
    assert deviance(start) - minimize(deviance, start, method="Nelder-Mead", options={"maxfev": 300}).fun < 0.5


def test_the_information_is_that_of_theory():
    table, processes = fitted(ARMAProcess([0.7], [0.4]).simulate(50_000, random_state=0), 1, 1)
    fields, phi, theta = (
        dict(zip(FIELDS, table[:, 1, 1], strict=True)),
        processes[1, 1].phi[0],
        processes[1, 1].theta[0],
    )
    assert (phi, theta) == pytest.approx((0.7, 0.4), abs=0.02)
    assert fields["ar_information"] == pytest.approx(-np.log(1 - phi**2), abs=0.02)
    assert fields["ma_information"] == pytest.approx(-np.log(1 - theta**2), abs=0.02)
    assert fields["overlap"] == pytest.approx(-2 * np.log((phi + theta) / (1 + phi * theta)), abs=0.02)


@pytest.mark.parametrize(("length", "pooled"), [(15, 1), (100, 1), (700, 2)])
def test_the_periodogram_is_a_tapered_dft(length, pooled):
    batch = batch_of([noise(length)])
    ((_, frequencies, power),) = periodograms(batch.values, batch.starts, batch.lengths, np.arange(1))
    t = np.arange(length)
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(t + 0.5, length - t - 0.5) / (0.075 * length), 1)) ** 2
    fine = np.pi * (np.arange(len(frequencies) * pooled) + 0.5) / (len(frequencies) * pooled)
    centred = batch.series(0) - np.average(batch.series(0), weights=taper)
    expected = np.abs(np.exp(-1j * np.outer(fine, t)) @ (taper * centred)) ** 2
    assert_allclose(power[0], expected.reshape(-1, pooled).sum(axis=1) / (taper @ taper * len(fine)), rtol=0.3 / length)


def test_larger_orders_never_fit_worse_and_a_cell_ignores_the_grid():
    for x in make_arma_panel(20, (40, 300), population="mixed", noise="mixed", random_state=2)[0]:
        deviance = criteria(x, 5, 4, "aic").to_numpy() - 2 * Grid(5, 4).sizes[..., 0]
        assert max(np.diff(deviance, axis=0).max(), np.diff(deviance, axis=1).max()) < 1e-9
        assert_allclose(criteria(x, 2, 3), criteria(x, 5, 4).loc[:2, :3], atol=1e-4)


def test_a_short_series_gets_a_smaller_grid():
    table = criteria(noise(15))
    assert (table.notna() == (Grid().sizes[..., 0] <= 3)).all(axis=None)


@pytest.mark.parametrize(
    "x",
    [
        noise(300).cumsum(),
        noise(300).cumsum().cumsum(),
        np.sin(np.arange(300)),
        np.arange(300) ** 2,
        np.arange(300) % 2,
    ],
)
def test_unit_roots_and_exact_patterns_stay_finite(x):
    table = criteria(x)
    assert np.isfinite(table).all(axis=None)
    assert table.loc[1:].min(axis=None) < table.loc[0].min() - 20


def test_a_very_long_series_is_pooled_without_bias():
    X = [process.simulate(200_000, random_state=0) for process in (EXAMPLE_1, EXAMPLE_2, ARMAProcess([0.99], [0.5]))]
    for method in ("bic", "learned"):
        assert ARMAOrderSelector(method).predict(X).tolist() == [[2, 0], [3, 2], [1, 1]]


def test_criteria_need_a_sample_and_a_known_name():
    with pytest.raises(TypeError, match="simulate"):
        criteria(EXAMPLE_1)
    with pytest.raises(ValueError, match="'aic', 'aicc', 'bic'"):
        criteria(noise(50), criterion="hqic")


def test_root_features_match_numpys_roots():
    errors = []
    for x in make_arma_panel(15, 200, population="mixed", random_state=4)[0]:
        features = GACFTransformer(features=["bic"]).transform([x]).iloc[0]
        for (p, q), process in fitted(x, 5, 5)[1].items():
            if p and q:
                poles = np.roots(np.r_[1, -process.phi[:p]])
                zeros = np.array(
                    [1 / z.conjugate() if abs(z) > 1 else z for z in np.roots(np.r_[1, process.theta[:q]])]
                )
                expected = {
                    "ar_last": abs(process.phi[p - 1]),
                    "ma_next_to_last": abs(np.r_[1, process.theta][q - 1]),
                    "ar_smallest_root": abs(poles).min(),
                    "ma_largest_root": abs(zeros).max(),
                    "ar_real_roots": np.sum(1 / (1 + (poles.imag / 0.05) ** 2)),
                    "root_distance": abs(poles[:, None] - zeros).min(),
                }
                errors.append(max(abs(features[f"{name}_p{p}_q{q}"] - value) for name, value in expected.items()))
    assert np.median(errors) < 1e-9
    assert np.quantile(errors, 0.98) < 0.01


def test_other_units_lead_to_the_same_maximum_in_every_cell():
    X = make_arma_panel(300, 150, population="near_unit", random_state=0)[0]
    transformer = GACFTransformer(features=["bic"])
    assert_allclose(transformer.transform(3 - 1e6 * X), transformer.transform(X), atol=1e-8)


def test_the_vector_logarithm():
    @kernel
    def logs(values, out):
        for t in range(0, len(values), 8):
            store(out, t, log(load(values, t)))

    values = np.r_[np.exp(200 * noise(800)), 1 + 1e-3 * noise(80), 1, 2, 2**0.5, 0.5, 0, -1, np.inf, np.nan].clip(-1)
    values[:800], out = values[:800].clip(1e-299, 1e299), np.empty(888)
    logs(values, out)
    assert_allclose(out, [*np.log(values[:-4]), np.nan, np.nan, np.inf, np.nan], rtol=1e-15)


def test_the_exponential_of_lanes():
    @kernel
    def exponentials(values, out):
        for t in range(0, len(values), 8):
            store(out, t, exp(load(values, t)))

    values, out = np.r_[300 * noise(400), noise(396), 0, 1, -np.inf, np.inf], np.empty(800)
    exponentials(values, out)
    assert_allclose(out, np.exp(values.clip(-700, 700)), rtol=1e-15)

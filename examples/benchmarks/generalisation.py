"""The shipped networks against BIC on every population and noise, their calibration, and the cost of gaps."""

from common import METHODS, calibration_error, print_table  # isort: skip

import numpy as np
import pandas as pd

from skgacf import ARMAOrderSelector, ARMAProcess, GACFTransformer, identify
from skgacf.datasets import make_arma_panel

UNSEEN = ["persistent", "cyclic", "overlapping", "ring"]
SEEN = ["roots", "pacf", "crossed", "uniform", "coefficients", "sparse", "weak", "near_unit"]
COUNT, LENGTHS = 6000, (30, 1000)


def compare(panels, top=3):
    X = [x for series, _ in panels for x in series]
    y = np.vstack([orders for _, orders in panels])
    X = GACFTransformer(features=["gacf", "corner", "s_array", "bic"], n_jobs=-1).transform(X)
    rights, errors, covers, sizes = [], [], [], []
    for method in ("learned", "learned_gacf"):
        selector = ARMAOrderSelector(method, max_p=top, max_q=top, n_jobs=-1)
        right = (selector.predict(X) == y).all(axis=1)
        confidence = selector.predict_order_proba(X).max(axis=(1, 2))
        sets = selector.predict_set(X, 0.9)
        rights.append(100 * right.mean())
        errors.append(calibration_error(right, confidence))
        covers.append(100 * np.mean([tuple(order) in cells for order, cells in zip(y, sets, strict=True)]))
        sizes.append(np.mean([len(cells) for cells in sets]))
    plain = [100 * ARMAOrderSelector(method, max_p=top, max_q=top).score(X, y) for method in ("bic", "corner")]
    return {
        "right, %": "{:.1f} / {:.1f}".format(*rights),
        "`bic` / `corner`, %": "{:.1f} / {:.1f}".format(*plain),
        "calibration error": "{:.3f} / {:.3f}".format(*errors),
        "90% sets cover, %": "{:.1f} / {:.1f}".format(*covers),
        "orders a set": "{:.1f} / {:.1f}".format(*sizes),
    }


def panel(population, length=LENGTHS, top=3, noise="gaussian"):
    options = {"max_p": top, "max_q": top, "population": population, "noise": noise}
    return make_arma_panel(COUNT, length, random_state=[1, *f"{population} {noise}".encode()], **options)


rows = {f"{name} (unseen)": compare([panel(name)]) for name in UNSEEN}
rows["**all four unseen**"] = compare([panel(name) for name in UNSEEN])
rows["**the same, orders 0..5**"] = compare([panel(name, top=5) for name in UNSEEN], 5)
rows |= {name: compare([panel(name)]) for name in SEEN}
for noise in ("heavy_tailed", "changing_variance", "outliers", "skewed"):
    rows[f"mixed, {noise} noise"] = compare([panel("mixed", noise=noise)])
for length in (15, 50, 200, 2000):
    rows[f"mixed, T = {length}"] = compare([panel("mixed", length)])
print_table(pd.DataFrame(rows).T.rename_axis("`learned` / `learned_gacf`"))

rng = np.random.default_rng(0)
white, zeros = rng.standard_normal((COUNT, 200)), np.zeros((COUNT, 2))
for method in ("learned", "learned_gacf"):
    print(f"{method}: white noise of length 200 gets (0, 0) in {ARMAOrderSelector(method).score(white, zeros):.1%}\n")

X, y = panel("mixed", 200)
rows = {}
for share in (0, 0.05, 0.2):
    gappy = np.where(rng.random(X.shape) < share, np.nan, X)
    scores = [ARMAOrderSelector(method, max_p=3, max_q=3, n_jobs=-1).score(gappy, y) for method in METHODS]
    rows[f"{share:.0%}"] = [f"{100 * score:.1f}" for score in scores]
print_table(pd.DataFrame(rows, METHODS).T.rename_axis("missing"))

seasonal = {
    f"x_t = {phi} x_(t-12) + w_t": ARMAProcess([0] * 11 + [phi]).simulate(200, 2000, rng) for phi in (0.3, 0.5, 0.7)
}
for name, series in {"ARMA on the grid": panel("mixed", 200, 5)[0], **seasonal}.items():
    print(f"poor_fit at T = 200, {name}: {(identify(series, d=0)['status'] == 'poor_fit').mean():.1%}")

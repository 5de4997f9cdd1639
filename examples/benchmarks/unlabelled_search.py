"""How good the threshold is that a search finds without labels, and what the search costs."""

from common import print_table, seconds  # isort: skip

import numpy as np
import pandas as pd
from sklearn.model_selection import GridSearchCV

from skgacf import ARMAOrderSelector, GACFTransformer
from skgacf.datasets import make_arma_panel
from skgacf.metrics import bic_shortfall

ALPHAS = np.geomspace(1e-4, 0.5, 10)
COUNT, MANY = 1500, 100_000


def search(data, **options):
    return GridSearchCV(ARMAOrderSelector(), {"alpha": ALPHAS}, cv=2, **options).fit(data)


rows = {}
for population in ("persistent", "cyclic", "overlapping", "ring"):
    for length in (80, 500):
        X, y = make_arma_panel(COUNT, length, max_p=3, max_q=3, population=population, random_state=length)
        with_fits = GACFTransformer(features=["gacf", "corner", "s_array", "bic"]).transform(X)
        features = GACFTransformer().transform(X)
        rows[f"{population}, T = {length}"] = {
            "best threshold": max(ARMAOrderSelector(alpha=alpha).score(X, y) for alpha in ALPHAS),
            "default": ARMAOrderSelector().score(X, y),
            "found on series": search(X).score(X, y),
            "found on features": search(features).score(features, y),
            "found by `bic_shortfall`": search(with_fits, scoring=bic_shortfall).best_estimator_.score(with_fits, y),
        }
print_table(pd.DataFrame(rows).T.map(lambda share: f"{100 * share:.1f}").rename_axis("% right"))

features = GACFTransformer().transform(make_arma_panel(MANY, 200, random_state=0)[0])
searching = seconds(lambda: search(features))
passes = seconds(lambda: search(features, scoring=lambda selector, fold: selector.predict(fold).mean()))
print(
    f"Ten thresholds on {MANY:,} rows of features: {searching:.1f} s; with a score that only predicts, {passes:.1f} s"
)

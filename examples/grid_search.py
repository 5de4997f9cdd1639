"""Tune the corner rule's thresholds: on simulated series with labels, and on real ones without."""

from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, Differencer
from skgacf.datasets import load_us_macro, make_arma_panel

X, y = make_arma_panel(2000, 200, max_p=3, max_q=3, random_state=0)
grid = {"alpha": [0.01, 0.05, 0.1, 0.2], "depth": [1, 2, 3, 4]}
search = GridSearchCV(ARMAOrderSelector(max_p=3, max_q=3), grid).fit(X, y)
print(f"With labels: {search.best_params_} is exactly right for {search.best_score_:.1%}")

pipeline = make_pipeline(Differencer(), ARMAOrderSelector())
search = GridSearchCV(pipeline, {"armaorderselector__alpha": grid["alpha"]}, cv=3).fit(load_us_macro().T)
print(f"Without: {search.best_params_} loses {-search.best_score_:.4f} of BIC an observation")

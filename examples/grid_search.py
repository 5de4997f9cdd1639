"""
From a file to a table of orders
================================

Read real series from a file, and tune the corner rule on them, without labels.
"""

# %%
# The file has twelve quarterly US series, one in each column.

import tempfile
from pathlib import Path

import pandas as pd
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skgacf import ARMAOrderSelector, Differencer, GACFTransformer, long_to_panel, read_series
from skgacf.datasets import load_us_macro

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "us_macro.csv"
    load_us_macro().to_csv(path)
    X = long_to_panel(read_series(path))

# %%
# The features do not depend on the thresholds, so they are made once. The score is minus the share of series that a
# candidate is expected to lose against the best possible choice.

features = make_pipeline(Differencer(), GACFTransformer()).fit_transform(X)
thresholds = {"alpha": [0.001, 0.01, 0.05, 0.2], "depth": [1, 2, 3]}
search = GridSearchCV(ARMAOrderSelector("corner"), thresholds, cv=3).fit(features)
print(f"{search.best_params_} is expected to lose {-search.best_score_:.0%} of the series")

# %%
# The tuned rule's orders, beside those of the shipped classifier, which reads the same features.

classifier = ARMAOrderSelector("learned_gacf", output="label").fit(features)
orders = pd.DataFrame(search.predict(features), X.index, ["p", "q"])
orders.insert(1, "d", Differencer().orders(X)["d"])
orders["classifier"] = classifier.predict(features)
orders["probability"] = classifier.predict_proba(features).max(axis=1).round(2)
print(orders)

# %%
# What each threshold is expected to lose.

losses = pd.DataFrame(search.cv_results_["params"]).assign(lost=-search.cv_results_["mean_test_score"])
losses.pivot(index="alpha", columns="depth", values="lost").plot(logx=True, marker="o", ylabel="share of series lost")

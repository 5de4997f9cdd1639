"""What the SARIMA network reads: each series' groups of candidates, and their features."""

import numpy as np

from skgacf._arma.features.base import Grid, pad_series
from skgacf._arma.features.gacf import sample_tables
from skgacf._kernels.sarima.features import N_FEATURES, Evidence, describe_candidates
from skgacf._kernels.sarima.groups import Groups
from skgacf._kernels.sarima.records import LONGEST, N_CORRELATIONS
from skgacf._sarima.search.found import Found

_GRID = Grid(LONGEST, LONGEST, 2)


def _evidence(found: Found) -> Evidence:
    """Of the forms that have candidates."""
    forms, numbers = found.models.forms, found.models.candidates["form"]
    in_use = np.zeros((len(forms), forms.shape[1] + 1), bool)  # the last column takes the unused candidates
    in_use[np.arange(len(forms))[:, None], numbers] = True
    in_use = in_use[:, :-1]
    counts = pad_series(forms["count"][in_use].repeat(2), 1)
    correlations = forms["correlations"][in_use].reshape(-1, N_CORRELATIONS)
    rho = np.zeros((N_CORRELATIONS, len(counts)))
    rho[0] = 1
    rho[:, : len(correlations)] = correlations.T
    signs = np.where(rho[1] > 0, -1.0, 1.0)
    tables = sample_tables(rho, counts, np.arange(len(correlations)), _GRID, signs, finite=True)
    return Evidence(*tables, columns=2 * (in_use.cumsum() - 1).reshape(in_use.shape))


def model_inputs(found: Found) -> tuple[Groups, np.ndarray]:
    """The groups, and the ``features[series, candidate, feature]``, for series that all have a model."""
    shape = found.models.candidates.shape
    orders = np.zeros((*shape, 6), np.int64)
    groups = Groups(orders, np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape), np.empty(shape))
    features = np.zeros((*shape, N_FEATURES))
    penalties = found.options.order_penalties.ravel()
    powers = np.array(found.options.scales.powers)
    models = found.models
    describe_candidates(
        found.plans, models.candidates, models.forms, penalties, powers, _evidence(found), groups, features
    )
    return groups, features

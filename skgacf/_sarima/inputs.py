"""What the SARIMA model's network reads: a description of each candidate."""

import numpy as np

from skgacf._arma.features.base import Grid, pad_series
from skgacf._arma.features.gacf import sample_tables
from skgacf._data.orders import SHAPE
from skgacf._kernels.grid.roots import ROOT_FIELDS, describe_roots
from skgacf._kernels.sarima.records import LONGEST, MAX_ORDERS, OPTIONAL
from skgacf._kernels.vector.memory import padded
from skgacf._sarima.found import Search
from skgacf._sarima.terms.transform import LEVELS

LONGEST_TRAINED = 2000  # a longer series is described as if it had this length
LONGEST_SEASON_TRAINED = 52  # and so is a longer season
_BOUND = 7.0
_DEPTH = 2  # of the corner statistic


def polynomials(reflections: np.ndarray) -> np.ndarray:
    """The (1, c_1, ...) of reflection coefficients, along the last axis."""
    c = np.zeros((*reflections.shape[:-1], reflections.shape[-1] + 1), reflections.dtype)
    c[..., 0] = 1
    for k in range(1, c.shape[-1]):
        c[..., 1 : k + 1] += reflections[..., k - 1, None] * c[..., k - 1 :: -1]
    return c


def _roots(candidates: np.ndarray) -> np.ndarray:
    """``ROOT_FIELDS`` of the plain factors."""
    c, out = polynomials(candidates["reflections"][:, :2]), np.empty((len(ROOT_FIELDS), len(candidates)))
    cells = candidates["orders"][:, 0] * (LONGEST + 1) + candidates["orders"][:, 1]
    for cell in np.unique(cells).tolist():
        rows = np.flatnonzero(cells == cell)
        models = np.zeros((1, 1, *c.shape[1:], padded(len(rows))))
        table = np.zeros((len(out), 1, 1, models.shape[-1]))
        models[..., : len(rows)] = np.moveaxis(c[rows], 0, -1)
        describe_roots(models, table, *divmod(cell, LONGEST + 1))
        out[:, rows] = table[:, 0, 0, : len(rows)]
    return out


def _tables(forms: np.ndarray, which: np.ndarray, orders: np.ndarray, seasonal: int) -> list[np.ndarray]:
    """At each candidate's cell, the GACF, its corner statistic and how far the S array's column is from constant."""
    grid, counts = Grid(MAX_ORDERS[2 * seasonal], MAX_ORDERS[2 * seasonal + 1], _DEPTH), pad_series(forms["count"], 1)
    rho = np.zeros((forms["correlations"].shape[2], len(counts)))
    rho[0], rho[:, : len(forms)] = 1, forms["correlations"][:, seasonal].T
    signs = np.where(rho[1] > 0, -1.0, 1.0)
    gacf, statistics, ratios = sample_tables(rho, counts, np.arange(len(forms)), grid, signs, finite=True)
    p, q = orders[:, 2 * seasonal], orders[:, 2 * seasonal + 1]
    drift = np.abs(np.arcsinh(ratios[1:, p, q + 1, which]) - np.arcsinh(ratios[1:, p, q, which])).sum(axis=0)
    return [np.abs(gacf[p, q, which]) * np.sqrt(counts[which]), statistics[-1, p, q, which] / 4, 4 * drift * (p > 0)]


def _factors(candidates: np.ndarray, counts: np.ndarray) -> list[np.ndarray]:
    """Each factor's first and last reflection, and the logarithm of its value at 1 and at -1."""
    reflections, orders = candidates["reflections"], candidates["orders"]
    last = np.take_along_axis(reflections, np.maximum(orders - 1, 0)[..., None], axis=2)[..., 0]
    at_one, at_minus_one = (
        np.log((1 + reflections * sign ** np.arange(1, LONGEST + 1)).prod(axis=2)) for sign in (1, -1)
    )
    tests = np.abs(last) * np.sqrt(counts)[:, None]
    return [*np.hstack([2 * reflections[..., 0], 2 * last, np.arcsinh(tests), at_one / 2, at_minus_one[:, :2] / 2]).T]


def model_inputs(found: Search, excess: np.ndarray, listed: np.ndarray) -> np.ndarray:
    """``[series, candidate, feature]``, finite and of modest size, and 0 where a candidate is not ``listed``."""
    rows, places = np.nonzero(listed)
    candidates, orders = found.models.candidates[rows, places], found.orders()[rows, places]
    season = np.minimum(found.plans["season"][rows], LONGEST_SEASON_TRAINED)
    pairs, which = np.unique(rows * found.models.forms.shape[1] + candidates["form"], return_inverse=True)
    forms = found.models.forms.reshape(-1)[pairs]
    form = forms[which]
    counts, has_season = np.minimum(form["count"], LONGEST_TRAINED), season > 1
    # Any drift that is surely there must look the same, whatever its size.
    drift_gains = np.minimum(candidates["mean_gain"], counts / 10)
    with np.errstate(all="ignore"):
        *roots, distance = _roots(candidates)
        tailed = [
            excess[rows, places] / 4,
            *_tables(forms, which, candidates["orders"], 0),
            *(table * has_season for table in _tables(forms, which, candidates["orders"], 1)),
            distance * 10,
            candidates["information"],
            candidates["overlap"],
            np.where(form["mean"] == OPTIONAL, drift_gains / 8, 0),
        ]
        plain = [
            *(orders[:, k] == order for k, size in enumerate(SHAPE) for order in range(1, size)),
            *_factors(candidates, counts),
            *(2 * root for root in roots),
            *(
                found.powers()[rows, places] != LEVELS,
                form["slope"],
                candidates["has_mean"],
                has_season,
                2 / np.sqrt(season),
            ),
            *(np.log(counts) - 5, 10 / np.sqrt(counts), has_season * np.log(np.minimum(counts / season, 200))),
        ]
        features = np.array([*np.arcsinh(tailed), *plain]).T
    out = np.zeros((*listed.shape, features.shape[1]))
    out[rows, places] = np.fmin(np.fmax(features, -_BOUND), _BOUND)  # unlike clip, these also replace NaN
    return out

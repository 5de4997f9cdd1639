"""What the SARIMA network reads of each listed candidate.

Every feature is free of the series' units, level, trend and regression, is of modest size, and is cut off where
training ended. New features go last, so that earlier weights files can ignore them.
"""

import math
from typing import NamedTuple

import numpy as np

from skgacf._kernels.grid.roots import ROOT_FIELDS, describe_model
from skgacf._kernels.jit import helper, kernel
from skgacf._kernels.sarima.groups import SHAPE, Groups, group
from skgacf._kernels.sarima.levinson import raise_order
from skgacf._kernels.sarima.records import LONGEST, N_FACTORS, OPTIONAL, Record
from skgacf._kernels.vector.lanes import splat
from skgacf._kernels.vector.memory import LaneArray, zeros

LONGEST_TRAINED = 2000  # a longer series is described as if it had this length
LONGEST_SEASON_TRAINED = 52  # and so is a longer season
_BOUND = 7.0
_FAR = 4.0  # the contrast with a neighbour that is not among the candidates
_N_COEFFICIENTS = 2  # the first of each ordinary polynomial
_N_ROOT_FIELDS = len(ROOT_FIELDS)

# Steps in (p, d, q, P, D, Q) that lead to a candidate's neighbours; each is also taken backwards.
NEIGHBOURS = np.array(
    [
        *np.eye(6, dtype=np.int64),
        (1, 0, 1, 0, 0, 0),
        (1, 0, -1, 0, 0, 0),
        (0, 0, 0, 1, 0, -1),
        (-1, 1, 0, 0, 0, 0),
        (0, 1, 1, 0, 0, 0),
        (0, 0, 0, -1, 1, 0),
        (0, 0, 0, 0, 1, 1),
    ],
    np.int64,
)

# Where each block of features starts.
_EXCESS, _TABLES, _DISTANCE, _FIT, _ORDERS, _FACTORS, _ROOTS, _SERIES, _DETAILS, _RIVALS = (
    0,
    1,
    7,
    8,
    11,
    28,
    46,
    56,
    64,
    76,
)
_CONTRASTS = _RIVALS + 3
_NOISE = _CONTRASTS + 2 * len(NEIGHBOURS)
_COEFFICIENTS = _NOISE + 2
_SHARE = _COEFFICIENTS + 2 * (_N_COEFFICIENTS + 1)
N_FEATURES = _SHARE + 1


class Evidence(NamedTuple):
    """The GACF tables of the forms' differenced series. A column has one form's ordinary lags or its seasonal ones."""

    gacf: np.ndarray  # [p, q, column]
    statistics: np.ndarray  # [depth, p, q, column]
    ratios: np.ndarray  # [k, p, q, column]
    columns: np.ndarray  # [series, form]: the first of its two columns


@helper
def _tables(evidence: Evidence, column: int, p: int, q: int, count: int, out: np.ndarray) -> None:
    """At a candidate's cell: the GACF, its corner statistic, and how far the S array's column is from constant."""
    ratios = evidence.ratios
    drift = 0.0
    for k in range(1, len(ratios) if p else 0):
        drift += abs(math.asinh(ratios[k, p, q + 1, column]) - math.asinh(ratios[k, p, q, column]))
    out[0] = math.asinh(abs(evidence.gacf[p, q, column]) * math.sqrt(count))
    out[1] = math.asinh(evidence.statistics[len(evidence.statistics) - 1, p, q, column] / 4)
    out[2] = math.asinh(4 * drift)


@helper
def _factors(candidate: Record, count: int, out: np.ndarray) -> None:
    """Each factor's first and last reflection, and the logarithm of its value at 1 and at -1."""
    for factor in range(N_FACTORS):
        reflections = candidate.reflections[factor]
        last = reflections[max(candidate.orders[factor] - 1, 0)]
        at_one = at_minus_one = 1.0
        for k in range(LONGEST):
            at_one *= 1 + reflections[k]
            at_minus_one *= 1 + reflections[k] if k % 2 else 1 - reflections[k]
        out[factor] = 2 * reflections[0]
        out[N_FACTORS + factor] = 2 * last
        out[2 * N_FACTORS + factor] = math.asinh(abs(last) * math.sqrt(count))
        out[3 * N_FACTORS + factor] = math.log(at_one) / 2
        if factor < 2:
            out[4 * N_FACTORS + factor] = math.log(at_minus_one) / 2


@helper
def _roots(candidate: Record, scratch: LaneArray, re: LaneArray, im: LaneArray, fields: LaneArray) -> None:
    """Fill the ``ROOT_FIELDS`` of the two ordinary factors."""
    for side in range(2):
        scratch[side, 0] = 1.0
        for k in range(1, candidate.orders[side] + 1):
            raise_order(scratch, side, k, splat(candidate.reflections[side, k - 1]))
    describe_model(scratch, candidate.orders[0], candidate.orders[1], re, im, fields)


@helper
def _series(plan: Record, candidate: Record, form: Record, is_transformed: bool, out: np.ndarray) -> None:
    count = min(form.count, LONGEST_TRAINED)
    season = min(plan.season, LONGEST_SEASON_TRAINED)
    out[0] = is_transformed
    out[1] = form.slope
    out[2] = candidate.has_mean
    out[3] = season > 1
    out[4] = 2 / math.sqrt(season)
    out[5] = math.log(count) - 5
    out[6] = 10 / math.sqrt(count)
    out[7] = math.log(min(count / season, 200.0)) if season > 1 else 0.0


@helper
def _details(plan: Record, candidate: Record, form: Record, out: np.ndarray) -> None:
    """The last coefficients' t values, the first autocorrelations, and what the innovations have left."""
    for factor in range(N_FACTORS):
        if candidate.orders[factor]:
            out[factor] = math.asinh(math.sqrt(abs(candidate.last_terms[factor])))
    for lag in range(1, 3):
        out[3 + lag] = 2 * form.correlations[0, lag]
        out[5 + lag] = 2 * form.correlations[1, lag] if plan.season > 1 else 0.0
    out[8] = 2 * candidate.reflections[0, 1]
    out[9] = 2 * candidate.reflections[1, 1]
    out[10] = 2 * abs(candidate.reflections[2, 0] - candidate.reflections[3, 0])
    out[11] = math.asinh(min(form.worst_lag, 40.0) / 4)


@helper
def _coefficients(candidate: Record, polynomials: LaneArray, out: np.ndarray) -> None:
    """Each ordinary factor's third reflection and first coefficients, after ``_roots``."""
    for side in range(2):
        first = side * (_N_COEFFICIENTS + 1)
        out[first] = 2 * candidate.reflections[side, 2]
        for k in range(1, min(candidate.orders[side], _N_COEFFICIENTS) + 1):
            out[first + k] = polynomials[side, k][0]


@helper
def _contrasts(orders: np.ndarray, excess: np.ndarray, candidate: int, out: np.ndarray) -> None:
    """How far behind a candidate the best one with another d or D is, and each of its neighbours."""
    for k in range(_RIVALS, _NOISE):
        out[k] = np.inf
    for other in range(len(excess)):
        if other == candidate or excess[other] == np.inf:
            continue
        contrast = excess[other] - excess[candidate]
        if orders[other, 1] != orders[candidate, 1]:
            place = _RIVALS if orders[other, 1] < orders[candidate, 1] else _RIVALS + 1
            out[place] = min(out[place], contrast)
        if orders[other, 4] != orders[candidate, 4]:
            out[_RIVALS + 2] = min(out[_RIVALS + 2], contrast)
        distance = 0
        for k in range(len(SHAPE)):
            distance += abs(orders[other, k] - orders[candidate, k])
        for neighbour in range(len(NEIGHBOURS) if distance <= 2 else 0):
            is_forwards = is_backwards = True
            for k in range(len(SHAPE)):
                step = orders[other, k] - orders[candidate, k]
                is_forwards &= step == NEIGHBOURS[neighbour, k]
                is_backwards &= step == -NEIGHBOURS[neighbour, k]
            if is_forwards or is_backwards:
                out[_CONTRASTS + 2 * neighbour + int(is_backwards)] = contrast
    for k in range(_RIVALS, _NOISE):
        out[k] = min(math.asinh(out[k] / 4), _FAR) if out[k] < np.inf else _FAR


@helper
def _describe(
    plan: Record, candidate: Record, form: Record, fields: LaneArray, orders: np.ndarray, out: np.ndarray
) -> None:
    """The features of the fit itself, after ``_roots``."""
    count = min(form.count, LONGEST_TRAINED)
    out[_DISTANCE] = math.asinh(10 * fields[_N_ROOT_FIELDS - 1][0])
    out[_FIT] = math.asinh(candidate.information)
    out[_FIT + 1] = math.asinh(candidate.overlap)
    if form.mean == OPTIONAL:  # any drift that is surely there must look the same, whatever its size
        out[_FIT + 2] = math.asinh(min(candidate.mean_gain, count / 10) / 8)
    first = _ORDERS
    for k in range(len(SHAPE)):
        if orders[k]:
            out[first + orders[k] - 1] = 1.0
        first += SHAPE[k] - 1
    _factors(candidate, count, out[_FACTORS:])
    for k in range(_N_ROOT_FIELDS - 1):
        out[_ROOTS + k] = 2 * fields[k][0]
    _details(plan, candidate, form, out[_DETAILS:])
    out[_NOISE] = 2 * math.log(min(max(form.kurtosis, 1.0), 20.0) / 3)
    out[_NOISE + 1] = 4 * math.log(min(max(form.clustering, 0.5), 4.0))


@kernel
def describe_candidates(
    plans: np.ndarray,
    candidates: np.ndarray,
    forms: np.ndarray,
    penalties: np.ndarray,
    powers: np.ndarray,
    evidence: Evidence,
    groups: Groups,
    features: np.ndarray,
) -> None:
    """Fill the ``groups``, and the ``features[series, candidate, feature]`` of the listed candidates, from zeros."""
    scratch, re, im = zeros((2, LONGEST + 1)), zeros((2, LONGEST + 1)), zeros((2, LONGEST + 1))
    fields = zeros(_N_ROOT_FIELDS)
    for row in range(len(plans)):
        plan = plans[row]
        group(plan, candidates[row], forms[row], penalties, groups, row)
        for place in range(candidates.shape[1]):
            if groups.excess[row, place] == np.inf:
                continue
            candidate, out = candidates[row, place], features[row, place]
            form, column = forms[row, candidate.form], evidence.columns[row, candidate.form]
            out[_EXCESS] = math.asinh(groups.excess[row, place] / 4)
            for lags in range(2 if plan.season > 1 else 1):
                p, q = candidate.orders[2 * lags], candidate.orders[2 * lags + 1]
                _tables(evidence, column + lags, p, q, form.count, out[_TABLES + 3 * lags :])
            _roots(candidate, scratch, re, im, fields)
            _coefficients(candidate, scratch, out[_COEFFICIENTS:])
            out[_SHARE] = 2 * (1 - groups.shares[row, place])
            _describe(plan, candidate, form, fields, groups.orders[row, place], out)
            _series(plan, candidate, form, powers[form.scale] != 1, out[_SERIES:])
            _contrasts(groups.orders[row], groups.excess[row], place, out)
            for k in range(N_FEATURES):
                out[k] = min(out[k], _BOUND) if out[k] > -_BOUND else -_BOUND  # this replaces NaN too

"""What the kernels of the SARIMA model read and write, as structured arrays that Python sees too."""

from typing import Any

import numpy as np

Record = Any  # for annotations: one element of a structured array

# The four factors of a model, and the largest order of each. Odd ones are MA factors.
AR, MA, SEASONAL_AR, SEASONAL_MA = range(4)
MAX_ORDERS = (5, 5, 2, 2)
N_FACTORS, LONGEST, MOST_TERMS = len(MAX_ORDERS), max(MAX_ORDERS), sum(MAX_ORDERS)

# The regression's columns: a constant, the time, the regressors, Fourier terms and last the outliers.
INTERCEPT, SLOPE, FIRST_REGRESSOR = range(3)
MAX_PERIODS, MAX_OUTLIERS = 2, 30
MAX_SCALES = 3  # levels, square roots and logarithms

SPIKE, SHIFT, TRANSITORY = range(3)
DECAYS = (0.0, 1.0, 0.7)  # by kind: the share of an outlier that is left one step later

LASTING = 0.8  # a seasonal AR coefficient above this can hold a fixed pattern
N_CANDIDATES = 24  # kept of a search
N_CORRELATIONS = 14
LONG_LAG = 56  # far enough for a year of weeks

# One series, trimmed to its first and last observed value, and how to treat it.
PLAN = np.dtype(
    [
        ("series", np.int64),  # its row in the chunk
        ("start", np.int64),
        ("length", np.int64),
        ("n_obs", np.int64),
        ("season", np.int64),
        ("season_penalty", float),  # added to the score of a model that uses the season
        ("periods", float, MAX_PERIODS),  # of the Fourier terms
        ("harmonics", np.int64, MAX_PERIODS),  # the most that each period may get
        ("unit", float),  # levels are divided by it
        ("noise", float),  # the rounding error of a value, in that unit
        ("lowest", float),  # the least value
        ("shift", float),  # added before a Box-Cox transform
        ("search_filled", np.bool_),  # the search uses the filled series, by the likelihood of ``bridge``
        ("bridged", np.bool_),  # so do the scores and the forecasts
        ("most_fits", np.int64),
        ("seeks_orders", np.bool_),  # or else models to average, for which a narrower search by the scores does best
        ("outlier_penalty", float),  # the least penalty for one; inf to look for none
        ("wave_penalty", float),  # the most that a sine or a cosine pays
        ("form_margin", float),  # a form this close to the best score keeps its leader among the candidates
        ("least_D", np.int64),
        ("share", float),  # of the averaged forecast, where searches under two seasons both count
        ("most_P", np.int64),
        ("most_Q", np.int64),
        ("n_compared", np.int64),  # found: the steps that the scores are of
    ],
    align=True,
)

# A way to make a series stationary. The first seven fields are given, and the others found.
FORM = np.dtype(
    [
        ("scale", np.int64),  # which transform of the series it describes; the forms are sorted by this
        ("slope", np.bool_),  # an undifferenced series has a linear trend
        ("d", np.int64),
        ("D", np.int64),
        ("mean", np.int64),  # whether the differenced series has one: NEVER, ALWAYS or OPTIONAL
        ("prior_penalty", float),  # what the prior adds to its scores
        ("allowed", np.bool_),  # the series may have it
        ("alive", np.bool_),  # it has candidates
        ("searched", np.bool_),
        ("leader", np.int64),  # its best candidate
        ("count", np.int64),  # of innovations
        ("penalties", float),  # that penalty, and those of the regression's columns
        ("offset", float),  # added to a deviance, it makes forms comparable
        ("correlations", float, (2, N_CORRELATIONS)),  # of the differenced series, at plain and at seasonal lags
        ("worst_lag", float),  # the largest squared z among the autocorrelations of its leader's innovations
        ("kurtosis", float),  # of those innovations
        ("clustering", float),  # how far their changing size inflates the variance of their autocorrelations
    ],
    align=True,
)
NEVER, ALWAYS, OPTIONAL = range(3)

# A fitted model of one form. A factor is held as reflection coefficients, which are stable if within ±1.
CANDIDATE = np.dtype(
    [
        ("form", np.int64),  # -1 in an unused record
        ("orders", np.int64, N_FACTORS),
        ("reflections", float, (N_FACTORS, LONGEST)),
        ("deviance", float),  # -2 log L up to a constant of the form, with the penalty for an optional mean
        ("score", float),  # comparable among all candidates of a series; lower is better
        ("priority", float),  # what steers the search: the score, and its handicap if the plan seeks orders
        ("penalties", float),  # the part of the score that is not likelihood
        ("has_mean", np.bool_),
        ("expanded", np.bool_),  # its neighbours have been fitted
        ("kept", np.bool_),  # it is a finalist whatever its score
        ("mean", float),  # of the differenced series: the constant, or the drift times the lag; 0 if it has none
        ("mean_gain", float),  # what having a mean takes off the deviance, less its penalty
        ("variance", float),
        ("last_terms", float, N_FACTORS),  # Wald's statistic of each factor's last coefficient
        ("information", float),  # the log determinant of the information in one observation
        ("overlap", float),  # how far that falls short of its diagonal: large where factors nearly cancel
    ],
    align=True,
)

# How a regressor, the user's or the calendar's, enters one series' regression. The optional ones form families, of
# which at most one option is in. An option may have several columns. The columns of both lie side by side.
REGRESSOR = np.dtype(
    [
        ("role", np.int64),  # NEVER, ALWAYS or OPTIONAL
        ("family", np.int64),
        ("option", np.int64),  # numbered through all families
        ("surcharge", float),  # beyond the usual penalty, where the option was picked from many
    ]
)

OUTLIER = np.dtype(
    [
        ("time", np.int64),
        ("kind", np.int64),
        ("suspected", np.bool_),  # it was named before the search, so it pays less than the best of all times would
        ("in_episode", np.bool_),  # as one of a run that is odd as a whole, so it pays less again
        ("n_held", np.int64),  # further steps for which it keeps its size; only spikes in a long episode have any
    ]
)
SUSPECT_PENALTY, EPISODE_PENALTY = 12.0, 4.0

# The kernels' changing state.
STATE = np.dtype(
    [
        ("form", np.int64),  # the one that the lanes hold
        ("exact", np.bool_),  # or else a quicker likelihood may serve
        ("gappy", np.bool_),  # the lanes hold levels with gaps, and not differences
        ("lost", np.int64),  # values that the form's differencing uses up
        ("penalty", float),  # of one coefficient
        ("outlier_penalty", float),
        ("n_outliers", np.int64),
        ("forms_a_scale", np.int64),
        ("n_required", np.int64),  # regressors that are always in
        ("first_fourier", np.int64),
        ("first_outlier", np.int64),
        ("screens", np.bool_),  # the regression is offered the columns that were screened out too
        ("n_fitted", np.int64),  # the size of the pool
        ("best_priority", float),  # in the pool
        ("n_tried", np.int64),  # the search's fits, of which some only redo an order
        ("horizon", np.int64),  # the furthest lead of a forecast
        ("behind", float, MAX_SCALES),  # by scale: how far its pilot was behind the best one
        ("widest", np.int64, N_FACTORS),  # the largest orders among gathered candidates
        ("trial", float, (N_FACTORS, LONGEST)),
        ("step", float, MOST_TERMS),
        ("matrix", float, (MOST_TERMS, MOST_TERMS)),
    ],
    align=True,
)

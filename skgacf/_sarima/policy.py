"""How a search for one model to name differs from a search for many models to average."""

from typing import NamedTuple


class Policy(NamedTuple):
    """The defaults name one model, which other libraries must be able to refit."""

    mixes_models: bool = False  # the forecast is of all likely models, and not of the best one refitted exactly
    tries_everything: bool = False  # every scale and the calendar, unless the user has fixed them
    seeks_orders: bool = True  # see ``PLAN``
    form_margin: float = 0.0  # see ``PLAN``
    wave_penalty: float = float("inf")  # see ``PLAN``
    d_penalties: tuple[float, ...] = ()  # by d, in -2 log L
    outlier_factor: float = 1.0  # times the usual penalty for an outlier
    suspects_last_value: bool = False  # an odd one is an outlier on less evidence
    doubts_recent_outliers: bool = False  # they may go on as another kind
    keeps_rivals: bool = False  # the search under the second best season counts too
    tries_short_seasons: bool = False  # natural ones that have not come twice
    reads_zeros: bool = False  # as a closure, as small counts, or as sparse demand
    spares_closures: bool = True  # zeros that recur on a date are left to the calendar, and are no strays
    reads_changes: bool = False  # closures that recur, stock-outs, corrections, holes, and noise that changes


NAMING = Policy()

# The constants were tuned on the M3 series.
AVERAGING = Policy(
    mixes_models=True,
    tries_everything=True,
    seeks_orders=False,
    form_margin=80.0,  # a form further behind would get next to no weight
    wave_penalty=3.0,  # a harmonic that helps a forecast is often too weak for BIC
    d_penalties=(6.0, 0.0, 12.0),  # one difference forecasts best
    outlier_factor=2.0,  # only gross outliers are worth setting aside
    suspects_last_value=True,
    doubts_recent_outliers=True,
    keeps_rivals=True,
    tries_short_seasons=True,
    reads_zeros=True,
    spares_closures=False,  # they are left out, as one of the changes
    reads_changes=True,
)

"""The memory of the SARIMA model's kernels. Helpers get it as one pointer, called ``work``."""

import math
from typing import Any, NamedTuple

import numpy as np

from skgacf._kernels.jit import allocator, helper
from skgacf._kernels.likelihood.bridge import Bridge, new_bridge
from skgacf._kernels.likelihood.exact import Filter, Trace, new_filter
from skgacf._kernels.likelihood.gappy import Gaps, new_gaps
from skgacf._kernels.likelihood.separable import PHASE_FIELDS, YEAR_FIELDS
from skgacf._kernels.sarima.records import (
    CANDIDATE,
    LONGEST,
    MAX_ORDERS,
    N_FACTORS,
    STATE,
    Record,
)
from skgacf._kernels.stopping import current_flag, run_stoppably
from skgacf._kernels.vector.lanes import WIDTH
from skgacf._kernels.vector.memory import LaneArray, zeros

Work = Any  # for annotations: a ``shared`` Workspace

OBSERVED, FILLED = range(2)
MOST_FITS = 600  # in one search
_N_LANE_FIELDS = 8
N_CELLS = int(np.prod(np.add(MAX_ORDERS, 1)))


class Data(NamedTuple):
    """The series, end to end, with their plans. Only the ``OBSERVED`` levels have gaps."""

    plans: np.ndarray
    levels: np.ndarray  # [OBSERVED or FILLED, scale, t]: the transformed values
    jacobians: np.ndarray  # [scale, t]: what the transform adds to -2 log L, to make it one of the data
    regressors: np.ndarray  # [column, t]
    roles: np.ndarray  # [series, column]: a ``REGRESSOR`` record


class Models(NamedTuple):
    """What a search finds, a row a series. The candidates come best first."""

    candidates: np.ndarray
    forms: np.ndarray
    betas: np.ndarray  # [series, form, column]: the regression's coefficients
    included: np.ndarray  # [series, form, column]: whether the column is in the regression
    outliers: np.ndarray  # time -1 in an unused record


class Workspace(NamedTuple):
    """The lane arrays come first, because only compiled code can make them."""

    kalman: Filter
    gaps: Gaps
    bridge: Bridge
    trace: Trace
    years: LaneArray
    phases: LaneArray
    reflections: LaneArray  # [factor, k] of the models in the lanes
    factors: LaneArray  # their polynomials
    # The series at hand.
    plan: Record
    forms: np.ndarray
    betas: np.ndarray
    included: np.ndarray
    roles: np.ndarray
    outliers: np.ndarray
    levels: np.ndarray  # [OBSERVED or FILLED, scale, t]
    jacobians: np.ndarray  # [scale, t]
    series: np.ndarray  # the row of those that the form at hand sees
    design: np.ndarray  # [column, t]
    counted: np.ndarray  # [form, t]: the steps that have an innovation
    losses: np.ndarray  # [form, t]: -2 log of the density that the form's leader gave each of them
    pool: np.ndarray  # the candidates so far
    seen: np.ndarray  # [form, cell]: the place in the pool, or -1
    screened_out: np.ndarray  # by column: it is optional, and fell far short of its penalty
    shortfalls: np.ndarray  # by form of a scale: how far its last pilot was behind the best of that scale
    pilots: np.ndarray  # by form: its last pilot
    prior_penalties: np.ndarray  # [form, cell]: what the user's prior adds to a score; inf rules an order out
    stop: np.ndarray  # see ``stopping``
    # Scratch.
    state: Record
    attempt: Record  # a candidate that a step of a fit proposes
    held: np.ndarray  # room for one candidate, while its place in the pool may change
    places: np.ndarray  # by lane: where its candidate is
    x: np.ndarray  # [t, lane]: the filter's input
    line: np.ndarray
    last_levels: np.ndarray  # [lag, lane]: the end of the lanes' series, before differencing
    table: np.ndarray  # [block, t, lane]: whitened columns
    ahead: np.ndarray  # [part, step, lane]: see ``projection``
    columns_ahead: np.ndarray  # [block, step, lane]: the forecasts of the whitened columns
    gram: np.ndarray
    squares: np.ndarray  # its diagonal, before any sweep
    floors: np.ndarray  # by column: the least pivot that shows it to add something
    active: np.ndarray  # the columns in the Gram matrix
    swept: np.ndarray  # which of them are in the regression


@helper
def cell_of(orders: np.ndarray) -> int:
    """The place of (p, q, P, Q) in a flattened grid of all orders."""
    cell = 0
    for factor in range(N_FACTORS):
        cell = cell * (MAX_ORDERS[factor] + 1) + orders[factor]
    return cell


def _aligned(*shape: int) -> np.ndarray:
    size = math.prod(shape)
    memory = np.empty(size + WIDTH)
    first = -memory.__array_interface__["data"][0] // memory.itemsize % WIDTH
    return memory[first : first + size].reshape(shape)


def _new_arrays(
    data: Data, models: Models, stop: np.ndarray, prior_penalties: np.ndarray | None, horizon: int
) -> tuple[tuple, tuple]:
    """The arguments of ``new_lanes``, and the other fields of a workspace."""
    plans = data.plans
    _, n_forms, width = models.betas.shape
    # A vector may run past a series, into zeros or the values of an earlier one.
    length = int(plans["length"].max()) + horizon + WIDTH
    n_blocks = width // WIDTH + 1
    orders = LONGEST + 2 + plans["season"] * (np.maximum(plans["most_P"], plans["most_Q"]) + 1)
    lanes: Any = dict.fromkeys(Workspace._fields[:_N_LANE_FIELDS])
    arrays = Workspace(
        **lanes,
        plan=plans[0],
        forms=models.forms[0],
        betas=models.betas[0],
        included=models.included[0],
        roles=data.roles[0],
        outliers=models.outliers[0],
        levels=np.zeros((*data.levels.shape[:2], length)),
        jacobians=np.zeros((len(data.jacobians), length)),
        series=np.empty(0),
        design=np.zeros((width, length)),
        counted=np.empty((n_forms, length), bool),
        losses=np.empty((n_forms, length)),
        pool=np.zeros(1 if prior_penalties is None else MOST_FITS, CANDIDATE),  # only the search needs one
        seen=np.empty((n_forms, N_CELLS), np.int16),
        screened_out=np.zeros(width, bool),
        shortfalls=np.zeros(n_forms),
        pilots=np.zeros(n_forms, CANDIDATE),
        prior_penalties=np.empty((0, 0)) if prior_penalties is None else prior_penalties,
        stop=stop,
        state=np.zeros(1, STATE)[0],
        attempt=np.zeros(1, CANDIDATE)[0],
        held=np.zeros(1, CANDIDATE),
        places=np.empty(WIDTH, np.int64),
        x=_aligned(length, WIDTH),
        line=np.zeros(length),
        last_levels=_aligned(int(plans["season"].max()) + 3, WIDTH),
        table=_aligned(n_blocks, length, WIDTH),
        ahead=_aligned(3, horizon, WIDTH),
        columns_ahead=_aligned(n_blocks, horizon, WIDTH),
        gram=_aligned(n_blocks * WIDTH, n_blocks * WIDTH),
        squares=np.empty(width + 1),
        floors=np.empty(width + 1),
        active=np.empty(width, np.int64),
        swept=np.empty(width, bool),
    )
    gappy_orders = orders[(plans["n_obs"] < plans["length"]) & ~plans["bridged"]]
    return (length, int(orders.max()), int(gappy_orders.max(initial=0))), tuple(arrays[_N_LANE_FIELDS:])


def run_kernel(
    kernel: Any, data: Data, models: Models, out: Any, prior_penalties: np.ndarray | None = None, horizon: int = 0
) -> None:
    """Call one of the three kernels that work on a workspace: search, estimate or forecast."""
    stop = current_flag()
    arguments = (data, models, out, *_new_arrays(data, models, stop, prior_penalties, horizon))
    run_stoppably(kernel, arguments, stop, data.levels.shape[2])


@allocator
def new_lanes(length: int, order: int, gappy_order: int) -> tuple:
    """The first fields of a workspace."""
    trace = Trace(zeros(length), zeros(length), zeros(length))
    years = zeros((length // 2 + 1, YEAR_FIELDS))
    phases = zeros((order, PHASE_FIELDS))
    reflections = zeros((N_FACTORS, LONGEST))
    factors = zeros((N_FACTORS, LONGEST + 1))
    gaps = new_gaps(gappy_order, order)
    return new_filter(order), gaps, new_bridge(length), trace, years, phases, reflections, factors


@helper
def point_at(work: Work, data: Data, models: Models, row: int) -> None:
    """Make one series the one at hand."""
    work.plan = data.plans[row]
    work.forms = models.forms[row]
    work.betas = models.betas[row]
    work.included = models.included[row]
    work.roles = data.roles[row]
    work.outliers = models.outliers[row]

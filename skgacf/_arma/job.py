"""Difference a panel, choose its orders and judge them, a chunk at a time."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from skgacf._arma.features.adequacy import adequacy_effort, unexplained
from skgacf._arma.features.base import Grid
from skgacf._arma.features.series import SeriesEvidence, effort_of
from skgacf._arma.features.stationarity import Differencing, Steps
from skgacf._arma.network.base import MODEL_GRID, Network
from skgacf._arma.rules import RULES
from skgacf._arma.rules.base import Choice, Settings
from skgacf._arma.rules.learned import class_probabilities, n_classes, with_prior_of
from skgacf._arma.selector import ARMAOrderSelector, checked_rule
from skgacf._data.panel import Chunk, Panel
from skgacf._data.parameters import is_empirical
from skgacf._data.status import AT_LIMIT, NAMES, POOR_FIT, report_filling, report_untestable, warn
from skgacf._kernels.prepare.standardize import OK
from skgacf._run.chunks import map_chunks
from skgacf._run.sample import hash_series, take

_SELECTOR_OPTIONS = ("method", "max_p", "max_q", "alpha", "depth", "prior", "on_error", "n_jobs")
_DIFFERENCING_DEFAULTS = {"d": "auto", "D": "auto", "max_d": 2, "season_length": None, "prefilter": False}
STATUS_TYPE = pd.CategoricalDtype(NAMES)
_ON_THE_GRID = 0.05  # at most this chance is left that a poor fit has an order on the grid: the test's level


class ArmaOrders(NamedTuple):
    """All that is found about a chunk; ``n_obs`` counts the values before differencing."""

    evidence: SeriesEvidence
    steps: Steps
    choice: Choice
    n_obs: np.ndarray
    status: np.ndarray


def _at_limit(orders: np.ndarray, grid: Grid) -> np.ndarray:
    """A limit of 0 is the user's wish for a pure AR or MA model, not a wall that the choice ran into."""
    limits = np.array([grid.max_p, grid.max_q])
    return ((orders == limits) & (limits > 0)).any(axis=1)


@dataclass(frozen=True)
class Identification:
    """The checked options of ``identify``."""

    method: str
    settings: Settings
    differencing: Differencing
    on_error: str
    n_jobs: int | None
    empirical: bool  # this and the last methods make it a ``Learner``

    @classmethod
    def checked(cls, **options: Any) -> "Identification":
        """From the user's arguments."""
        differencing = {name: options.pop(name, default) for name, default in _DIFFERENCING_DEFAULTS.items()}
        if options.pop("classifier", None) is not None:
            raise ValueError("A classifier needs labels: fit make_pipeline(Differencer(), ARMAOrderSelector(...)).")
        if options.pop("input", "auto") not in ("auto", "series"):
            raise ValueError("Only series can be differenced and judged; for features use ARMAOrderSelector.")
        for name in options:
            if name not in _SELECTOR_OPTIONS:
                known = ", ".join([*_SELECTOR_OPTIONS, *_DIFFERENCING_DEFAULTS])
                raise TypeError(f"There is no option {name!r}; the options are {known}.")
        selector = ARMAOrderSelector(**options)
        rule, settings = checked_rule(selector)
        steps = Differencing.checked(**differencing)
        empirical = is_empirical(selector.prior)
        if empirical and rule.network is None:
            warn(f'method={selector.method!r} ignores prior="empirical"; use "learned".', UserWarning)
            empirical = False
        return cls(selector.method, settings, steps, selector.on_error, selector.n_jobs, empirical)

    def judge(self, chunk: Chunk) -> ArmaOrders:
        """Identify one chunk."""
        rule = RULES[self.method]
        grid = self.settings.grid
        batch, steps, n_obs = self.differencing.apply(chunk)
        evidence = SeriesEvidence(batch, rule.evidence_grid(grid), rule.blocks)
        poor = unexplained(batch, evidence.limits, grid, self.differencing.season)
        choice = rule.decide(evidence, self.settings)
        status = np.where(_at_limit(choice.orders, grid), AT_LIMIT, batch.status)
        status[poor] = POOR_FIT
        return ArmaOrders(evidence, steps, choice, n_obs, status)

    def aligned(self, panel: Panel) -> Panel:
        """A season follows the wall clock."""
        return panel.on_wall_clock() if self.differencing.season > 1 else panel

    def empty(self, panel_like: Panel) -> pd.DataFrame:
        """The table without rows."""
        return result_table(np.empty((5, 0), np.int64), np.empty(0), np.empty(0, np.int8), panel_like.index)

    def run(self, panel: Panel, progress: bool = False) -> pd.DataFrame:
        """The table of ``identify``."""
        panel = self.aligned(panel)
        counts = np.empty((5, len(panel)), np.int64)
        confidence = np.full(len(panel), np.nan)
        status = np.empty(len(panel), np.int8)
        heavily_filled = np.zeros(len(panel), bool)

        def work(rows: slice) -> None:
            found = self.judge(panel.chunk(rows.start, rows.stop))
            p, q = found.choice.orders.T
            counts[:, rows] = p, found.steps.d, q, found.steps.D, found.n_obs
            status[rows] = found.status
            heavily_filled[rows] = found.evidence.batch.heavily_filled
            if found.choice.probabilities is not None:
                chances = found.choice.probabilities.max(axis=(1, 2))
                chances[found.status == POOR_FIT] *= _ON_THE_GRID
                confidence[rows] = np.where(found.evidence.status == OK, chances, np.nan)

        rule = RULES[self.method]
        effort = effort_of(rule.blocks, rule.evidence_grid(self.settings.grid))
        map_chunks(work, panel.offsets, effort + adequacy_effort(self.differencing.season), self.n_jobs, progress)
        if self.on_error == "raise":
            report_untestable(status, panel.index, self.on_error, "")
        if "bic" not in rule.blocks:  # the likelihood skips gaps
            report_filling(heavily_filled, panel.index, f"method={self.method!r}")
        return result_table(counts, confidence, status, panel.index)

    @property
    def _network(self) -> Network:
        network = RULES[self.method].network
        assert network is not None
        return network

    @property
    def n_classes(self) -> int:
        return n_classes(self._network, self.settings.grid)

    def hashes(self, panel: Panel) -> np.ndarray:
        return hash_series(panel, self.n_jobs)

    def posteriors(self, panel: Panel, rows: np.ndarray) -> np.ndarray:
        sample = take(panel, rows)
        table = np.empty((len(rows), self.n_classes))
        network = self._network

        def work(part: slice) -> None:
            batch = self.differencing.apply(sample.chunk(part.start, part.stop))[0]
            evidence = SeriesEvidence(batch, MODEL_GRID, network.blocks)
            table[part] = class_probabilities(network, evidence, self.settings.grid)

        map_chunks(work, sample.offsets, effort_of(network.blocks, MODEL_GRID), self.n_jobs)
        return table

    def given(self, posteriors: np.ndarray) -> Self:
        return replace(self, settings=with_prior_of(self._network, posteriors, self.settings), empirical=False)


def result_table(
    counts: np.ndarray, confidence: np.ndarray, status: np.ndarray, index: pd.Index | None
) -> pd.DataFrame:
    """Label the results; the rows of ``counts`` are p, d, q, D and n_obs."""
    columns: dict[str, Any] = dict(zip(("p", "d", "q", "D", "n_obs"), counts, strict=True))
    columns |= {"confidence": confidence, "status": pd.Categorical.from_codes(status, dtype=STATUS_TYPE)}
    return pd.DataFrame(columns, index=index, copy=False)

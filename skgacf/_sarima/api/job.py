"""What the jobs of the SARIMA model share: their options, the sweep over a panel, and its warnings."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from skgacf._data.orders import SHAPE
from skgacf._data.panel import Panel
from skgacf._data.parameters import is_empirical
from skgacf._data.ragged import offsets_of
from skgacf._data.status import name_some, report_untestable, warn
from skgacf._kernels.prepare.standardize import INVALID, OK
from skgacf._run.chunks import map_chunks
from skgacf._run.sample import hash_rows, hash_series
from skgacf._sarima.model.selection import EFFORT, SUMMARY, Selection, select
from skgacf._sarima.network.empirical import estimated_prior, evidence_of, evidence_width
from skgacf._sarima.network.weigh import order_probabilities
from skgacf._sarima.options import Options, check_options
from skgacf._sarima.search.prepared import prepare
from skgacf._sarima.search.search import search
from skgacf._sarima.terms.categories import with_dummies


@dataclass(frozen=True, eq=False, kw_only=True)
class SarimaJob:
    """Checked options. It is a ``Learner``."""

    options: Options
    on_error: str
    n_jobs: int | None
    empirical: bool = False

    @classmethod
    def checked(cls, given: Mapping[str, Any], average: bool = False, **fields: Any) -> Self:
        """From the user's options, with the ``fields`` that a subclass adds."""
        checked = check_options(given)
        return cls(
            options=Options.of(checked, average),
            on_error=checked["on_error"],
            n_jobs=checked["n_jobs"],
            empirical=is_empirical(checked["prior"]),
            **fields,
        )

    def aligned(self, panel: Panel) -> Panel:
        """A season follows the wall clock, and a categorical regressor is its dummies."""
        panel = with_dummies(panel)
        return panel if self.options.periods == () and not self.options.calendar else panel.on_wall_clock()

    def select(self, panel: Panel, rows: slice) -> Selection:
        """Identify some series of an aligned panel."""
        return select(prepare(panel, np.arange(rows.start, rows.stop), self.options))

    def probabilities(self, selection: Selection) -> np.ndarray:
        """``[series, p, d, q, P, D, Q]``; NaN for an invalid series."""
        table = np.zeros((len(selection.summary), *SHAPE))
        table[:, 0, 0, 0, 0, 0, 0] = 1
        table[selection.summary["status"] == INVALID] = np.nan
        if len(selection.rows):
            table[selection.rows] = order_probabilities(
                selection.weighed, selection.found.plans["season"] > 1, self.options
            )
        return table

    @property
    def n_classes(self) -> int:
        return evidence_width()

    def hashes(self, panel: Panel) -> np.ndarray:
        hashes = hash_series(panel, self.n_jobs)
        if self.options.periods is not None:
            return hashes + hash_rows(np.zeros((len(panel), 1)))
        return hashes + hash_rows(panel.calendar.seasons(0, len(panel)))

    def posteriors(self, panel: Panel, rows: np.ndarray) -> np.ndarray:
        table = np.full((len(rows), self.n_classes), np.nan)

        def work(part: slice) -> None:
            found, _ = search(prepare(panel, rows[part], self.options))
            tested = np.flatnonzero(found.status == OK)
            if len(tested):
                table[part.start + tested] = evidence_of(found.take(tested))

        map_chunks(work, offsets_of(np.diff(panel.offsets)[rows]), EFFORT, self.n_jobs)
        return table

    def given(self, posteriors: np.ndarray) -> Self:
        return self.with_prior(*estimated_prior(posteriors, self.options))

    def with_prior(self, weights: np.ndarray, experts: np.ndarray | None) -> Self:
        """Under an estimated prior, which allows the same orders."""
        return replace(self, options=replace(self.options, weights=weights, experts=experts), empirical=False)

    def map_chunks(
        self, panel: Panel, use: Callable[[Selection, slice], None], progress: bool = False, effort: float = EFFORT
    ) -> np.ndarray:
        """Hand each chunk's selection to ``use``, and return the summaries."""
        summaries = np.empty(len(panel), SUMMARY)

        def work(rows: slice) -> None:
            selection = self.select(panel, rows)
            summaries[rows] = selection.summary
            use(selection, rows)

        if len(panel):
            map_chunks(work, panel.offsets, effort, self.n_jobs, progress)
        return summaries

    def report(self, summaries: np.ndarray, panel: Panel) -> None:
        """Say what the user must know about these summaries."""
        if len(rows := np.flatnonzero(summaries["not_positive"])):
            may_shift = self.options.scales.may_shift
            need = "A fixed box_cox needs values of 0 or more" if may_shift else "log=True needs positive values"
            message = f"{need}, and {len(rows):,} series have others: {name_some(rows, panel.index)}."
            if self.on_error == "raise" or (panel.is_whole and len(rows) == len(panel)):
                raise ValueError(f'{message} Use {"box_cox" if may_shift else "log"}="auto".')
            warn(f"{message} They count as invalid.")
        if len(rows := np.flatnonzero(summaries["n_padded"])):
            warn(
                f"{len(rows):,} series begin with a long run of zeros, which was taken as padding before a launch and "
                f"left out: {name_some(rows, panel.index)}."
            )
        if len(rows := np.flatnonzero(summaries["untried"])):
            warn(
                f"{len(rows):,} series are too short for the season_length {summaries['untried'][rows[0]]:g}, and were "
                f"modelled without it: {name_some(rows, panel.index)}."
            )
        if self.on_error == "raise":
            report_untestable(summaries["status"], panel.index, self.on_error, "")
        if len(rows := np.flatnonzero(summaries["dropped"] >= 0)):
            all_names = with_dummies(panel).regressor_names
            names = ", ".join(repr(all_names[k]) for k in pd.unique(summaries["dropped"][rows]))
            warn(
                f"A regressor ({names}) is constant, or collinear with others or with the trend or season, in "
                f"{len(rows):,} series, and was dropped there: {name_some(rows, panel.index)}."
            )


@dataclass(frozen=True, eq=False, kw_only=True)
class LongJob(SarimaJob):
    """A job whose result has an id and a time column; ``time_col`` is the user's argument."""

    time_col: Hashable
    long: ClassVar[bool] = True

    def frame(self, panel: Panel, rows: np.ndarray, times: pd.Index, columns: dict[str, Any]) -> pd.DataFrame:
        """Data without ids gets both of statsforecast's names, unless the user named its time column."""
        frame = panel.id_frame(rows)
        time_name = panel.time_name if panel.columns.ids or self.time_col is None else self.time_col
        for name, column in [(time_name, times), *columns.items()]:
            if name in frame.columns:
                raise ValueError(f"The result has a column {name!r} of its own; give yours another name.")
            frame[name] = column
        return frame

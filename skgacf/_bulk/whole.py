"""What the jobs of the whole model share: their options, the sweep over a panel, and its warnings."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from skgacf._evidence.chunks import sweep
from skgacf._input.orders import NAMES as ORDERS
from skgacf._input.panel import Panel
from skgacf._input.parameters import check_choice, check_jobs
from skgacf._input.status import ON_ERROR, name_some, report_untestable, warn
from skgacf._whole.options import Options
from skgacf._whole.verdict import EFFORT, SUMMARY, Verdict, judge

DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(["season_length", *ORDERS, "trend", "log"], "auto"),
    **{"outliers": True, "max_p": 5, "max_d": 2, "max_q": 5, "max_P": 2, "max_Q": 2, "prior": None},
    **{"on_error": "warn", "n_jobs": -1},
}


@dataclass(frozen=True, eq=False)
class WholeJob:
    """Checked options."""

    options: Options
    on_error: str
    n_jobs: int | None

    @classmethod
    def checked(cls, *own: Any, **given: Any) -> Self:
        """From the user's arguments, after a subclass's ``own`` fields."""
        for name in given:
            if name not in DEFAULTS:
                raise TypeError(f"There is no option {name!r}; the options of the model are {', '.join(DEFAULTS)}.")
        given = DEFAULTS | given
        on_error, n_jobs = check_choice("on_error", given.pop("on_error"), ON_ERROR), check_jobs(given.pop("n_jobs"))
        return cls(Options.checked(**given), on_error, n_jobs, *own)

    def aligned(self, panel: Panel) -> Panel:
        """A season follows the wall clock."""
        return panel if self.options.periods == () else panel.on_wall_clock()

    def judge(self, panel: Panel, rows: slice) -> Verdict:
        """Identify some series of an aligned panel."""
        is_automatic, n = self.options.periods is None, rows.stop - rows.start
        calendars = panel.calendar.seasons(rows.start, rows.stop) if is_automatic else np.zeros((n, 1))
        return judge(panel.chunk(rows.start, rows.stop), calendars, self.options)

    def sweep(
        self, panel: Panel, use: Callable[[Verdict, slice], None], progress: bool = False, effort: float = EFFORT
    ) -> np.ndarray:
        """Hand each chunk's verdict to ``use``, say what the user must know, and return the summaries."""
        summaries = np.empty(len(panel), SUMMARY)

        def work(rows: slice) -> None:
            verdict = self.judge(panel, rows)
            summaries[rows] = verdict.summary
            use(verdict, rows)

        if len(panel):
            sweep(work, panel.offsets, effort, self.n_jobs, progress)
        self._report(summaries, panel)
        return summaries

    def _report(self, summaries: np.ndarray, panel: Panel) -> None:
        if len(rows := np.flatnonzero(summaries["not_positive"])):
            message = (
                f"log=True needs positive values, and {len(rows):,} series have others: {name_some(rows, panel.index)}."
            )
            if self.on_error == "raise" or len(rows) == len(panel):
                raise ValueError(f'{message} Use log="auto".')
            warn(f"{message} They count as invalid.")
        if self.on_error == "raise":
            report_untestable(summaries["status"], panel.index, self.on_error, "")
        if len(rows := np.flatnonzero(summaries["dropped"] >= 0)):
            names = ", ".join(repr(panel.regressor_names[k]) for k in pd.unique(summaries["dropped"][rows]))
            warn(
                f"A regressor ({names}) is constant, or collinear with others or with the trend or season, in "
                f"{len(rows):,} series, and was dropped there: {name_some(rows, panel.index)}."
            )


@dataclass(frozen=True, eq=False)
class LongJob(WholeJob):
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

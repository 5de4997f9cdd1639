"""Whether an option that the user left off would change the model of a series."""

from dataclasses import replace

import numpy as np

from skgacf._data.panel import Panel
from skgacf._kernels.prepare.standardize import OK
from skgacf._sarima.model.coefficients import effect_sizes
from skgacf._sarima.model.estimates import estimate
from skgacf._sarima.model.selection import Selection, select
from skgacf._sarima.options import Options
from skgacf._sarima.search.prepared import prepare
from skgacf._sarima.terms.transform import LEVELS, LOGS

_EVIDENT = 20.0  # the effects' squared t values, summed: chance reaches this in about one series of a thousand


def _select_one(panel: Panel, row: int, options: Options) -> Selection | None:
    prepared = prepare(panel, np.array([row]), options)
    if options.calendar and prepared.dates[0] is None:
        return None
    selection = select(prepared)
    return selection if len(selection.rows) and selection.found.status[0] == OK else None


def evident_effects(panel: Panel, row: int, options: Options) -> list[str]:
    """The calendar effects that ``calendar=True`` would surely find. The panel follows the wall clock."""
    selection = None if options.calendar else _select_one(panel, row, replace(options, calendar=True))
    if selection is None or not selection.summary["calendar"][0]:
        return []
    fit = estimate(selection.found)
    sizes, errors = (effect_sizes(selection.found, terms, 0) for terms in (fit.values, fit.errors))
    evidence = sum((sizes[name] / errors[name]) ** 2 for name in sizes if errors.get(name))
    return list(sizes) if evidence > _EVIDENT else []


def better_scale(panel: Panel, row: int, options: Options) -> str | None:
    """What ``box_cox="auto"`` would model, if that is beyond the choice between levels and logs."""
    if options.scales.powers != (LEVELS, LOGS) or not np.nanmin(panel.chunk(row, row + 1).values, initial=0) >= 0:
        return None
    selection = _select_one(panel, row, options.with_every_scale())
    if selection is None:
        return None
    summary = selection.summary[0]
    if summary["box_cox"] == LEVELS or summary["log"]:
        return None
    if summary["box_cox"] != LOGS:
        return "square roots"
    return f"the logarithms of the values plus {summary['shift']:.3g}" if summary["shift"] else "the logarithms"

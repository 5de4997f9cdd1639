"""The vertex of a triangle of insignificant cells in the ESACF."""

import numpy as np
from scipy.special import chdtri

from skgacf._evidence.base import Evidence
from skgacf._rules.base import Choice, Rule, Settings, shifted, simplest_cell


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    grid, tests = settings.grid, evidence.block("esacf")[1]
    triangle = [shifted(tests, grid, down, right) for right in range(grid.depth) for down in range(right + 1)]
    bonferroni = float(chdtri(1, settings.alpha / len(triangle)))
    return simplest_cell(evidence, np.max(triangle, axis=0), bonferroni)


ESACF = Rule(("esacf",), _choose)

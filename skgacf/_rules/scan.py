"""The corner of a rectangle of insignificant canonical correlations."""

import numpy as np
from scipy.special import chdtri

from skgacf._evidence.base import Evidence
from skgacf._rules.base import Choice, Rule, Settings, shifted, simplest_cell


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    grid, tests = settings.grid, evidence.block("scan")[1]
    # Inside a true rectangle several correlations vanish and the smallest is tiny, so the edges decide.
    edges = [shifted(tests, grid, 0, step) for step in range(grid.depth)]
    edges += [shifted(tests, grid, step, 0) for step in range(1, grid.depth)]
    bonferroni = float(chdtri(1, settings.alpha / len(edges)))
    return simplest_cell(evidence, np.max(edges, axis=0), bonferroni)


SCAN = Rule(("scan",), _choose)

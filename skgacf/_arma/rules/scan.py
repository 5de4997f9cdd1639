"""The corner of a rectangle of insignificant canonical correlations."""

from skgacf._arma.features.base import Evidence
from skgacf._arma.rules.base import Choice, Rule, Settings, simplest_clear_pattern


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    # Inside a true rectangle several correlations vanish and the smallest is tiny, so the edges decide.
    depth = settings.grid.depth
    edges = [(0, step) for step in range(depth)] + [(step, 0) for step in range(1, depth)]
    return simplest_clear_pattern(evidence, settings, evidence.block("scan")[1], edges)


SCAN = Rule(("scan",), _choose)

"""The vertex of a triangle of insignificant cells in the ESACF."""

from skgacf._arma.features.base import Evidence
from skgacf._arma.rules.base import Choice, Rule, Settings, simplest_clear_pattern


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    triangle = [(down, right) for right in range(settings.grid.depth) for down in range(right + 1)]
    return simplest_clear_pattern(evidence, settings, evidence.block("esacf")[1], triangle)


ESACF = Rule(("esacf",), _choose)

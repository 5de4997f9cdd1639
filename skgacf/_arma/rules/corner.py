"""Takemura's corner rule: the smallest order whose corner of the GACF is not significant."""

from scipy.special import chdtri

from skgacf._arma.features.base import Evidence
from skgacf._arma.rules.base import Choice, Rule, Settings, simplest_cell


def _choose(evidence: Evidence, settings: Settings) -> Choice:
    depth = settings.grid.depth
    return simplest_cell(evidence, evidence.block("corner")[depth - 1], float(chdtri(depth, settings.alpha)))


CORNER = Rule(("corner",), _choose)

"""The lowest information criterion on the likelihood grid."""

from collections.abc import Callable

import numpy as np

from skgacf._arma.features.base import Evidence
from skgacf._arma.rules.base import Choice, Rule, Settings, simplest_cell

EXTRA_PARAMETERS = 2  # the mean and the innovation variance

# The penalty for k parameters and n observations.
PENALTIES: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "aic": lambda k, n: 2.0 * k,
    "aicc": lambda k, n: 2.0 * k * n / np.maximum(n - k - 1, 1),
    "bic": lambda k, n: k * np.log(n),
}


def criterion_rule(name: str) -> Rule:
    """The rule for one of ``PENALTIES``."""

    def choose(evidence: Evidence, settings: Settings) -> Choice:
        k = settings.grid.sizes + EXTRA_PARAMETERS
        n = evidence.n_obs
        bic = evidence.block("bic")[0]
        extra_penalty = PENALTIES[name](k, n) - PENALTIES["bic"](k, n)
        return simplest_cell(evidence, bic + extra_penalty)

    return Rule(("bic",), choose)

"""What can be wrong with a series, and how users hear of it."""

import inspect
import warnings

import numpy as np
import pandas as pd

from skgacf._kernels.prepare.standardize import CONSTANT, INVALID, MIN_LENGTH, TOO_SHORT

AT_LIMIT, POOR_FIT = INVALID + 1, INVALID + 2
NAMES = ("ok", "too_short", "constant", "invalid", "at_limit", "poor_fit")  # by code
ON_ERROR = ("warn", "raise")

REASONS = {
    CONSTANT: "constant",
    TOO_SHORT: f"too short (too_short: fewer than {MIN_LENGTH} values, or hardly any adjacent ones)",
    INVALID: "invalid (empty, all missing, or holding an infinity)",
}
_NAMED = 3
_NOT_THE_CALLER = ("skgacf", "sklearn", "contextlib")


class SeriesWarning(UserWarning):
    """Some series could not be identified; the others are unaffected."""


def warn(message: str, category: type[Warning] = SeriesWarning) -> None:
    """Give a warning that points at the nearest caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_CALLER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def name_some(rows: np.ndarray, index: pd.Index | None) -> str:
    """The ids of the first few of ``rows``."""
    labels = rows[:_NAMED] if index is None else index[rows[:_NAMED]]
    return ", ".join(map(repr, labels.tolist())) + (", ..." if len(rows) > _NAMED else "")


def report_filling(heavy: np.ndarray, index: pd.Index | None, user: str) -> None:
    """One warning for all the series of a call of which ``user`` had to estimate more than a fifth."""
    if len(rows := np.flatnonzero(heavy)):
        warn(
            f"More than a fifth of the values had to be filled in {len(rows):,} series ({name_some(rows, index)}). "
            f'{user} needs complete series, and filling can invent structure; the methods "learned" and '
            '"bic", and identify_sarima, use only the observed values.'
        )


def report_untestable(status: np.ndarray, index: pd.Index | None, on_error: str, consequence: str) -> None:
    """One warning, or an error, for all the constant, too-short and invalid series of a call."""
    found = {reason: np.flatnonzero(status == code) for code, reason in REASONS.items()}
    parts = [f"{len(rows):,} {reason}: {name_some(rows, index)}" for reason, rows in found.items() if len(rows)]
    if parts:
        message = f"Of {len(status):,} series, some cannot be tested. {'; '.join(parts)}."
        if on_error == "raise":
            raise ValueError(f'{message} Remove them, or set on_error="warn".')
        warn(f"{message} {consequence}")

"""Keep fits off the unit circle. A step may not cross it, and at an MA root on it the likelihood is flat."""

import numpy as np

from skgacf._kernels.jit import helper

_MAX_REFLECTION = 0.9995
_PULLS, _PULL = 3, 0.98
_NEAR, _RESTART = 0.99, 0.85


@helper
def contract(polynomial: np.ndarray, order: int, ratio: float) -> None:
    """Multiply the inverse roots by ``ratio``."""
    power = 1.0
    for k in range(1, order + 1):
        power *= ratio
        polynomial[k] *= power


@helper
def _is_within(polynomial: np.ndarray, order: int, radius: float, c: np.ndarray) -> bool:
    """The Schur-Cohn test that all inverse roots are smaller than ``radius``; ``c`` is scratch."""
    for i in range(1, order + 1):
        c[i] = polynomial[i]
    contract(c, order, 1 / radius)
    for k in range(order, 0, -1):
        reflection = c[k]
        if not abs(reflection) < _MAX_REFLECTION:
            return False
        scale = 1 / (1 - reflection * reflection)
        for i in range(1, k // 2 + 1):
            low, high = c[i], c[k - i]
            c[i], c[k - i] = (low - reflection * high) * scale, (high - reflection * low) * scale
    return True


@helper
def pull_in(polynomial: np.ndarray, order: int, scratch: np.ndarray) -> bool:
    """Bring roots that are just past the circle back, so that a fit can slide along it. False if they are too far."""
    for _ in range(_PULLS + 1):
        if _is_within(polynomial, order, 1.0, scratch):
            return True
        contract(polynomial, order, _PULL)
    return False


@helper
def leave_circle(polynomial: np.ndarray, order: int, scratch: np.ndarray) -> None:
    """Move a starting value well inside if it has a root close to the circle."""
    if not _is_within(polynomial, order, _NEAR, scratch):
        contract(polynomial, order, _RESTART)

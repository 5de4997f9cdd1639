"""A known ARMA process: the source of population values and of simulations."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skgacf._data.numbers import real_array, real_vector
from skgacf._data.parameters import check_integer

_UNIT_CIRCLE = 1e-9  # a reflection coefficient this close to 1 in size is taken to be 1


def _coefficients(name: str, values: ArrayLike) -> np.ndarray:
    array = real_vector([values] if np.isscalar(values) else values, name).astype(float)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must hold finite numbers; got {array.tolist()}.")
    array.flags.writeable = False
    return array


def _has_roots_outside(polynomial: np.ndarray) -> bool:
    """The Schur-Cohn test, which unlike a root finder is not blurred by repeated roots."""
    while len(polynomial) > 1:
        reflection = polynomial[-1]
        if abs(reflection) > 1 - _UNIT_CIRCLE:
            return False
        polynomial = (polynomial - reflection * polynomial[::-1])[:-1] / (1 - reflection**2)
    return True


def run_filter(ma: np.ndarray, ar: np.ndarray, x: np.ndarray, **state: Any) -> Any:
    """x filtered by ma(B) / ar(B)."""
    from scipy.signal import lfilter  # slow to import, and identification does not need it

    return lfilter(ma, ar, x, **state)


def as_generator(random_state: Any) -> np.random.Generator:
    """A generator from None, a seed, a Generator or a RandomState."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31 - 1, size=4)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(
            f"random_state must be None, a non-negative integer or a NumPy generator; got {random_state!r}."
        ) from None


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ARMAProcess:
    """The process x_t = Σ phi_i x_{t-i} + w_t + Σ theta_j w_{t-j}, with the signs of R and statsmodels.

    Parameters
    ----------
    phi, theta : array-like
        The AR and MA coefficients. MA roots may lie on or inside the unit circle.
    sigma2 : float
        The variance of the white noise w.

    Examples
    --------
    >>> process = ARMAProcess(phi=[0.5], theta=[1.0])
    >>> process.psi(4)
    array([1.   , 1.5  , 0.75 , 0.375])
    >>> process.autocovariance(2)
    array([4. , 3. , 1.5])
    >>> process.is_stationary, process.is_invertible
    (True, False)
    """

    phi: np.ndarray
    theta: np.ndarray
    sigma2: float

    def __init__(self, phi: ArrayLike = (), theta: ArrayLike = (), sigma2: float = 1.0) -> None:
        variance = real_array(sigma2, "sigma2")
        if variance.ndim or not 0 < variance < np.inf:
            raise ValueError(f"sigma2 must be a positive number; got {sigma2!r}.")
        object.__setattr__(self, "phi", _coefficients("phi", phi))
        object.__setattr__(self, "theta", _coefficients("theta", theta))
        object.__setattr__(self, "sigma2", float(variance))

    def __repr__(self) -> str:
        return f"ARMAProcess(phi={self.phi.tolist()}, theta={self.theta.tolist()}, sigma2={self.sigma2})"

    @property
    def ar_polynomial(self) -> np.ndarray:
        """The coefficients (1, -phi_1, ..., -phi_p), without trailing zeros."""
        return np.trim_zeros(np.r_[1.0, -self.phi], "b")

    @property
    def ma_polynomial(self) -> np.ndarray:
        """The coefficients (1, theta_1, ..., theta_q), without trailing zeros."""
        return np.trim_zeros(np.r_[1.0, self.theta], "b")

    @property
    def poles(self) -> np.ndarray:
        """The reciprocals of the AR polynomial's roots: inside the unit circle if it is stationary."""
        return np.roots(self.ar_polynomial).astype(complex)

    @property
    def zeros(self) -> np.ndarray:
        """The reciprocals of the MA polynomial's roots: inside the unit circle if it is invertible."""
        return np.roots(self.ma_polynomial).astype(complex)

    @property
    def is_stationary(self) -> bool:
        """Whether every pole lies strictly inside the unit circle."""
        return _has_roots_outside(self.ar_polynomial)

    @property
    def is_invertible(self) -> bool:
        """Whether every zero lies strictly inside the unit circle."""
        return _has_roots_outside(self.ma_polynomial)

    def _require_stationary(self, what: str) -> None:
        if not self.is_stationary:
            raise ValueError(
                f"The process is not stationary (a pole has modulus {np.abs(self.poles).max():.4g}), so it has "
                f"no {what}. Choose phi with every pole inside the unit circle, or describe its differences."
            )

    def psi(self, n: int) -> np.ndarray:
        """The first ``n`` weights of x_t = Σ psi_j w_{t-j}, starting with psi_0 = 1."""
        impulse = np.eye(1, check_integer("n", n) + 1)[0]
        return run_filter(self.ma_polynomial, self.ar_polynomial, impulse)[:-1]

    def autocovariance(self, n_lags: int) -> np.ndarray:
        """The exact autocovariances at lags 0..n_lags."""
        n_lags = check_integer("n_lags", n_lags)
        self._require_stationary("autocovariances")
        ar, ma = self.ar_polynomial, self.ma_polynomial
        p, q = len(ar) - 1, len(ma) - 1
        # Σ_j ar_j gamma(h-j) = sigma2 Σ_j ma_{h+j} psi_j: a linear system up to lag p, then a recursion.
        gamma = np.zeros(max(n_lags, p, q) + 1)
        gamma[: q + 1] = np.correlate(ma, self.psi(q + 1), "full")[q:]
        system = np.zeros((p + 1, p + 1))
        lags = np.arange(p + 1)
        np.add.at(system, (lags[:, None], np.abs(lags[:, None] - lags)), np.tile(ar, (p + 1, 1)))
        head = np.linalg.solve(system, gamma[: p + 1])
        gamma[: p + 1] = np.where(np.abs(head) > 1e-15 * head[0], head, 0)
        for lag in range(p + 1, len(gamma)):
            terms = np.r_[gamma[lag], -ar[:0:-1] * gamma[lag - p : lag]]
            # What is left of a cancellation is rounding noise, and would turn a pole into a number.
            gamma[lag] = terms.sum() if abs(terms.sum()) > 1e-14 * np.abs(terms).sum() else 0
        return self.sigma2 * gamma[: n_lags + 1]

    def gain(self, frequencies: ArrayLike) -> np.ndarray:
        """``|theta(z) / phi(z)|`` at z = exp(-iω), for frequencies ω in radians a step (0 to π)."""
        z = np.exp(-1j * real_array(frequencies, "frequencies"))
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.abs(np.polyval(self.ma_polynomial[::-1], z)) / np.abs(np.polyval(self.ar_polynomial[::-1], z))

    def spectrum(self, frequencies: ArrayLike) -> np.ndarray:
        """The spectral density sigma2 gain(ω)² / 2π, whose integral from -π to π is the variance."""
        return self.sigma2 * self.gain(frequencies) ** 2 / (2 * np.pi)

    def _state_root(self) -> np.ndarray:
        """A square root of the stationary covariance of the filter's state, for unit noise."""
        size = max(len(self.ar_polynomial), len(self.ma_polynomial)) - 1
        ar, ma = (np.pad(c, (0, size + 1 - len(c)))[1:] for c in (self.ar_polynomial, self.ma_polynomial))
        transition, root = np.eye(size, k=1), (ma - ar)[:, None]
        transition[:, :1] -= ar[:, None]
        for _ in range(64):  # each round doubles the past that is summed
            root = np.linalg.qr(np.hstack([root, transition @ root]).T)[1].T
            transition = transition @ transition
            if np.abs(transition).max() < 1e-9:
                break
        return root

    def simulate(self, length: int, n_series: int | None = None, random_state: Any = None) -> np.ndarray:
        """Gaussian paths that start in the stationary state: shape (length,), or (n_series, length)."""
        length = check_integer("length", length, 1)
        count = 1 if n_series is None else check_integer("n_series", n_series, 1)
        self._require_stationary("stationary state to start from")
        rng = as_generator(random_state)
        ar, ma = self.ar_polynomial, self.ma_polynomial
        paths = rng.standard_normal((count, length))
        if len(ar) + len(ma) > 2:
            root = self._state_root()
            paths = run_filter(ma, ar, paths, zi=rng.standard_normal((count, root.shape[1])) @ root.T)[0]
        paths *= np.sqrt(self.sigma2)
        return paths[0] if n_series is None else paths

"""A fitted model: its spectrum, and its poles and zeros."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from skgacf._arma.tables.correlations import one_series
from skgacf._plots.style import BLUE, GREY, VERMILION, Display
from skgacf._process import ARMAProcess

_MOST_POINTS = 1000


class SpectrumDisplay(Display):
    """A process's spectrum over the periodogram of a series.

    Parameters
    ----------
    process : ARMAProcess
        For example ``explain(x).process``.
    x : array-like of shape (length,), optional
        The series that it describes, so after any differencing.
    """

    def __init__(self, process: ARMAProcess, x: ArrayLike | None = None) -> None:
        self.process = process
        self.x = x

    @classmethod
    def from_series(cls, x: ArrayLike, process: ARMAProcess, *, ax: Any = None) -> Self:
        """Construct and plot; a pandas Series' name becomes the title."""
        return cls(process, x).plot(ax, title=getattr(x, "name", None))

    def plot(self, ax: Any = None, *, title: object = None) -> Self:
        """Draw on ``ax``, or on a new figure. A long series' periodogram is averaged in bands."""
        ax = self._start(ax, title, "cycles a step", "spectral density")
        if self.x is not None:
            batch = one_series(self.x, 4)
            values = batch.series(0) * np.exp(batch.log_unit(0))
            power = np.abs(np.fft.rfft(values)[1:]) ** 2 / (2 * np.pi * len(values))
            points = np.column_stack([np.fft.rfftfreq(len(values))[1:], power])
            bands = np.array([band.mean(axis=0) for band in np.array_split(points, min(len(points), _MOST_POINTS))])
            ax.plot(*bands.T, ".", color=GREY, ms=3, label="periodogram")
        cycles = (np.arange(_MOST_POINTS) + 0.5) / (2 * _MOST_POINTS)
        ax.plot(cycles, self.process.spectrum(2 * np.pi * cycles), color=BLUE, lw=2, label="model")
        ax.set(xlim=(0, 0.5), yscale="log")
        ax.legend(fontsize="small", frameon=False)
        return self


class PoleZeroDisplay(Display):
    """A process's poles and zeros against the unit circle.

    Parameters
    ----------
    process : ARMAProcess
    """

    def __init__(self, process: ARMAProcess) -> None:
        self.process = process

    @classmethod
    def from_process(cls, process: ARMAProcess, *, ax: Any = None) -> Self:
        """Construct and plot."""
        return cls(process).plot(ax)

    def plot(self, ax: Any = None, *, title: object = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = self._start(ax, title, "real", "imaginary")
        circle = np.exp(2j * np.pi * np.linspace(0, 1, 200))
        poles = self.process.poles
        zeros = self.process.zeros
        ax.plot(circle.real, circle.imag, color=GREY, lw=1)
        ax.axhline(0, color=GREY, lw=0.5)
        ax.axvline(0, color=GREY, lw=0.5)
        ax.plot(poles.real, poles.imag, "x", color=VERMILION, ms=9, mew=2, label="poles (AR)")
        ax.plot(zeros.real, zeros.imag, "o", color=BLUE, mfc="none", ms=9, mew=2, label="zeros (MA)")
        reach = 1.1 * np.abs([1, *poles, *zeros]).max()
        ax.set(xlim=(-reach, reach), ylim=(-reach, 1.25 * reach), aspect="equal")
        ax.legend(ncols=2, fontsize="small", frameon=False, loc="upper center", columnspacing=0.5, handletextpad=0)
        return self

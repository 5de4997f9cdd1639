"""What the user wants of a forecast: its point, its intervals and its bounds."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from scipy.special import ndtri

from skgacf._data.parameters import check_choice

POINTS = ("auto", "median", "mean")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def check_levels(level: Any) -> tuple[float, ...]:
    """The distinct percentages, rising."""
    if level is None:
        return ()
    levels: list[Any] = list(level) if isinstance(level, Iterable) else [level]
    if not all(_is_number(value) and 1 <= float(value) < 100 for value in levels):
        raise ValueError(f"level must hold percentages from 1 to below 100, such as (80, 95); got {level!r}.")
    return tuple(sorted(set(map(float, levels))))


def _check_bounds(bounds: Any) -> tuple[float, float]:
    if bounds is None:
        return -np.inf, np.inf
    pair = list(bounds) if isinstance(bounds, tuple | list | np.ndarray) else []
    if len(pair) == 2 and all(value is None or _is_number(value) for value in pair):
        low = -np.inf if pair[0] is None else float(pair[0])
        high = np.inf if pair[1] is None else float(pair[1])
        if low < high:
            return low, high
    raise ValueError(
        f'bounds must be "auto", None, or (low, high) with low below high and None for no limit; got {bounds!r}.'
    )


@dataclass(frozen=True, eq=False)
class Request:
    """``bounds`` is None where each series' own values decide."""

    levels: tuple[float, ...]
    point: str
    bounds: tuple[float, float] | None

    @classmethod
    def checked(cls, level: Any, point: Any, bounds: Any, average: bool) -> "Request":
        """From the user's arguments. One model alone gives its plain median, unless more is asked for."""
        point = check_choice("point", point, POINTS)
        if point == "auto" and not average:
            point = "median"
        if isinstance(bounds, str) and bounds == "auto":
            return cls(check_levels(level), point, None if average else _check_bounds(None))
        return cls(check_levels(level), point, _check_bounds(bounds))

    @cached_property
    def suffixes(self) -> list[str]:
        """Such as "lo-95", in statsforecast's order."""
        lows = [f"lo-{level:.12g}" for level in self.levels[::-1]]
        return lows + [f"hi-{level:.12g}" for level in self.levels]

    @cached_property
    def normals(self) -> np.ndarray:
        """The standard normal quantile of each of those."""
        uppers = ndtri(0.5 + np.array(self.levels) / 200)
        return np.concatenate([-uppers[::-1], uppers])

    def wants_mean(self, traits: np.ndarray) -> np.ndarray:
        """By series. The median of a series with zeros is often 0, and medians do not add up."""
        if self.point == "auto":
            return traits["has_zeros"]
        return np.full(len(traits), self.point == "mean")

    def bounds_of(self, traits: np.ndarray) -> tuple[np.ndarray, float]:
        """Each series' lower bound, and the upper one."""
        if self.bounds is None:
            return np.where(traits["lowest"] >= 0, 0.0, -np.inf), np.inf
        return np.full(len(traits), self.bounds[0]), self.bounds[1]

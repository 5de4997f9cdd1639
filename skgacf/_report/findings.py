"""Everything that is found about one series."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from skgacf._process import ARMAProcess
from skgacf._report.diagnosis import Whiteness
from skgacf._report.model import SARIMAModel

SARIMA = "sarima"  # the method that examines the SARIMA model


@dataclass(repr=False, eq=False)
class Findings:
    """The data of a ``Report``, which documents the fields."""

    name: str
    order: tuple[int, int, int]
    D: int
    season_length: int | None
    n_obs: int
    status: str
    method: str
    alpha: float
    series: Any = None
    candidates: pd.DataFrame = field(default_factory=pd.DataFrame)
    probabilities: pd.DataFrame | None = None
    choices: dict[str, tuple[int, int]] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    alternate: bool = False
    process: ARMAProcess | None = None
    residuals: np.ndarray | None = None
    whiteness: Whiteness | None = None
    advice: dict[str, str] = field(default_factory=dict)
    # Older pickles lack these, and find the defaults on the class.
    observed: pd.Series | None = None
    model: SARIMAModel | None = None
    _reasons_for_d: tuple[str, ...] = ()

    @property
    def examined(self) -> SARIMAModel | None:
        """The SARIMA model, if the report is about it."""
        return self.model if self.method == SARIMA else None

    @property
    def outliers(self) -> pd.DataFrame:
        """Those of the SARIMA model."""
        return pd.DataFrame(columns=["kind", "size", "std_error"]) if self.model is None else self.model.outliers

    @property
    def n_missing(self) -> int | None:
        """The gaps between the first value and the last."""
        if self.observed is None:
            return None
        places = np.flatnonzero(self.observed.notna())
        return int(np.ptp(places) + 1 - len(places))

    @property
    def corner(self) -> tuple[int, int]:
        """(p, q)."""
        return self.order[0], self.order[2]

    @property
    def headline(self) -> str:
        """The name and the order, in one line."""
        if self.examined:
            return f"{self.name}: {self.examined}"
        seasonal = f" after a seasonal difference at lag {self.season_length}" if self.D else ""
        return f"{self.name}: ARIMA{self.order}{seasonal}"

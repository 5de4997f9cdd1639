"""The result of a search."""

from dataclasses import dataclass, replace

import numpy as np

from skgacf._data.panel import Chunk
from skgacf._kernels.sarima.records import CANDIDATE, MAX_OUTLIERS, N_CANDIDATES, OUTLIER
from skgacf._kernels.sarima.workspace import Data, Models
from skgacf._sarima.options import Options
from skgacf._sarima.search.design import data_of
from skgacf._sarima.search.layout import Layout
from skgacf._sarima.search.prepared import Prepared


@dataclass(frozen=True, eq=False)
class Found:
    """What was found for some series of a chunk, a row a series.

    One that has no model has ``form`` -1 in all its candidates.
    """

    prepared: Prepared
    plans: np.ndarray
    models: Models
    status: np.ndarray

    @property
    def chunk(self) -> Chunk:
        """The values that are modelled."""
        return self.prepared.chunk

    @property
    def options(self) -> Options:
        """Those of the search."""
        return self.prepared.options

    @property
    def layout(self) -> Layout:
        """Of the regressions."""
        return self.prepared.layout(self.plans)

    @property
    def has_model(self) -> np.ndarray:
        """By row."""
        return self.models.candidates["form"][:, 0] >= 0

    def of_forms(self, field: str) -> np.ndarray:
        """``[series, candidate]``: a field of each candidate's form."""
        rows = np.arange(len(self.plans))[:, None]
        return self.models.forms[field][rows, self.models.candidates["form"]]

    def of_choice(self, by_form: np.ndarray) -> np.ndarray:
        """Each series' row of ``by_form[series, form]`` for its first candidate."""
        return by_form[np.arange(len(by_form)), self.models.candidates["form"][:, 0]]

    def powers(self) -> np.ndarray:
        """``[series, candidate]``: the Box-Cox power."""
        return np.array(self.options.scales.powers)[self.of_forms("scale")]

    def orders(self) -> np.ndarray:
        """``[series, candidate]`` = (p, d, q, P, D, Q)."""
        orders = np.empty((*self.models.candidates.shape, 6), np.int64)
        orders[..., [0, 2, 3, 5]] = self.models.candidates["orders"]
        orders[..., 1] = self.of_forms("d")
        orders[..., 4] = self.of_forms("D")
        return orders

    def data(self) -> Data:
        """The kernels' input."""
        return data_of(self.prepared, self.plans)

    def take(self, rows: np.ndarray) -> "Found":
        """A copy of some rows."""
        models = Models(*(part[rows] for part in self.models))
        return replace(self, plans=self.plans[rows], models=models, status=self.status[rows])

    def widened(self, width: int) -> "Found":
        """With room for at least this many columns in each regression."""
        extra = width - self.models.betas.shape[2]
        if extra <= 0:
            return self
        padding = ((0, 0), (0, 0), (0, extra))
        betas = np.pad(self.models.betas, padding)
        included = np.pad(self.models.included, padding)
        return replace(self, models=self.models._replace(betas=betas, included=included))

    def put(self, rows: np.ndarray, other: "Found") -> None:
        """Overwrite some rows with those of another search, which is as wide."""
        self.plans[rows] = other.plans
        for part, other_part in zip(self.models, other.models, strict=True):
            part[rows] = other_part


def no_models(n_series: int, forms: np.ndarray, width: int) -> Models:
    """With room for ``width`` columns in each regression."""
    candidates = np.zeros((n_series, N_CANDIDATES), CANDIDATE)
    candidates["form"] = -1
    candidates["score"] = np.inf
    outliers = np.zeros((n_series, MAX_OUTLIERS), OUTLIER)
    outliers["time"] = -1
    forms = forms[None].repeat(n_series, axis=0)
    shape = (*forms.shape, width)
    return Models(candidates, forms, np.zeros(shape), np.zeros(shape, bool), outliers)

"""The user's names for the columns of a long frame."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


class Columns(NamedTuple):
    """No id column means one series, or a wide frame; no time column means that the rows are in order."""

    id_col: Any = "unique_id"  # a name, or a list of names
    time_col: Hashable = "ds"
    value_col: Hashable = "y"
    regressors: tuple = ()

    @property
    def ids(self) -> list[Hashable]:
        """The id columns."""
        return self.id_col if isinstance(self.id_col, list) else [] if self.id_col is None else [self.id_col]

    @property
    def used(self) -> list[Hashable]:
        """Every name, once."""
        return list(dict.fromkeys(name for name in (*self.ids, *self[1:3], *self.regressors) if name is not None))


NO_COLUMNS = Columns(None, None, None)


def check_regressors(regressors: object) -> tuple:
    """The names in the user's ``regressors``: None, one name or a list."""
    if regressors is None:
        return ()
    is_list = isinstance(regressors, list | tuple | pd.Index) or np.ndim(regressors) == 1  # type: ignore[arg-type]
    names = tuple(regressors) if is_list else (regressors,)  # type: ignore[arg-type]
    if not all(isinstance(name, str | int | np.integer | tuple) and not isinstance(name, bool) for name in names):
        raise ValueError(
            f"regressors must be None, a column's name or a list of names; got {type(regressors).__name__}. "
            "Put their values in columns of the frame."
        )
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"regressors names {name!r} twice.")
    return names

"""The user's names for the columns of a long frame."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd


class Columns(NamedTuple):
    """No id column means one series, or a wide frame; no time column means that the rows are in order."""

    id_col: Hashable = "unique_id"
    time_col: Hashable = "ds"
    value_col: Hashable = "y"
    regressors: tuple = ()

    @property
    def used(self) -> list[Hashable]:
        """Every name, once."""
        return list(dict.fromkeys(name for name in (*self[:3], *self.regressors) if name is not None))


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


def check_columns(present: pd.Index, columns: Columns, frame: str = "The frame") -> None:
    """Raise unless each named column is there, once."""
    roles = dict(zip(Columns._fields, columns[:3], strict=False))
    for argument, name in roles.items():
        if name in columns.regressors:
            raise ValueError(f"{name!r} is the {argument}, so it cannot be a regressor too.")
    for argument, name in (*roles.items(), *(("regressors", name) for name in columns.regressors)):
        count = list(present).count(name)
        if name is not None and count != 1:
            problem = "several columns" if count else "no column"
            hint = " (or time_col=None if the rows are in time order)" if argument == "time_col" else ""
            raise ValueError(
                f"{frame} has {problem} named {name!r}; set {argument} to one of {list(present)[:20]}{hint}."
            )

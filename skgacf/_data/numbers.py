"""Containers of values become real NumPy arrays, with NaN for what is missing."""

from decimal import Decimal
from numbers import Complex, Real
from typing import Any

import numpy as np
import pandas as pd

_KINDS = {"c": "complex numbers", "U": "text", "S": "text", "T": "text", "M": "dates", "m": "durations"}
_FOR_TEXT = "convert it with pd.to_numeric, let read_series(frame) read it, or leave it out"


def _refusal(name: str, what: str) -> ValueError:
    prefix = "Complex data not supported: " if what == _KINDS["c"] else ""
    fix = _FOR_TEXT if what.startswith("text") else "pass real numbers"
    return ValueError(f"{prefix}{name} holds {what}, but a series must be numeric; {fix}.")


def _as_float(item: object, name: str) -> float:
    if item is None or item is pd.NA:
        return np.nan
    if isinstance(item, Real | Decimal | np.bool_):
        return float(item)
    if isinstance(item, str | bytes):
        raise _refusal(name, f"text ({item[:30]!r})")
    if isinstance(item, Complex):
        raise _refusal(name, _KINDS["c"])
    raise TypeError(
        f"{name} holds a {type(item).__name__}; the argument must be made neither of strings nor of other "
        "objects, but of numbers."
    )


def real_array(data: Any, name: str) -> np.ndarray:
    """``data`` as a boolean, integer or float array; no copy if it is one already."""
    if isinstance(data, pd.Series | pd.Index | pd.api.extensions.ExtensionArray):
        if not isinstance(data.dtype, np.dtype) and data.dtype.kind in "biuf":
            single = getattr(data.dtype, "numpy_dtype", None) == np.float32
            return data.to_numpy(dtype=np.float32 if single else np.float64, na_value=np.nan)
    elif isinstance(data, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(data), np.nan, real_array(data.data, name))
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(f"{name} is nested unevenly; a series is a flat sequence of numbers.") from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype != object:
        raise _refusal(name, _KINDS.get(array.dtype.kind, f"values of type {array.dtype}"))
    return np.array([_as_float(item, name) for item in array.flat], dtype=float).reshape(array.shape)


def real_vector(data: Any, name: str) -> np.ndarray:
    """One series."""
    array = real_array(data, name)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one series, a 1-D sequence of numbers; got shape {array.shape}.")
    return array


def numbers_or_codes(column: pd.Series, name: str) -> tuple[np.ndarray, tuple]:
    """A regressor's numbers; or if it holds categories or text, their codes and the levels that occur."""
    if not isinstance(column.dtype, pd.CategoricalDtype) and pd.api.types.infer_dtype(column) != "string":
        return real_vector(column, name), ()
    codes, levels = pd.factorize(column, sort=True)
    return np.where(codes < 0, np.nan, codes), tuple(levels.tolist())


def has_text(data: Any) -> bool:
    """Whether an array or a list, of any shape, holds any."""
    if isinstance(data, np.ndarray) and data.dtype != object:
        return data.dtype.kind == "U"
    return any(isinstance(cell, str) for cell in np.array(data, object).ravel())

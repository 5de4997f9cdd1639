"""Other libraries' containers become pandas ones."""

from typing import Any

import narwhals as nw
import numpy as np
import pandas as pd

from skgacf._data.table import names
from skgacf._extras import import_extra


def _library(data: object) -> str:
    return type(data).__module__.partition(".")[0]


def is_dask(data: object) -> bool:
    """Whether ``data`` is a lazy Dask frame, series or array."""
    return _library(data) in ("dask", "dask_expr") and hasattr(data, "__dask_graph__")


def _polars_column(column: Any) -> pd.Series:
    if column.dtype.is_nested() or str(column.dtype) in ("Object", "Binary"):
        return pd.Series(np.fromiter(column.to_list(), object), name=column.name)
    if str(column.dtype).endswith("128"):
        return pd.Series(column.to_list(), name=column.name)
    try:
        return column.to_pandas()
    except ImportError:  # polars needs pyarrow for that
        series, zone = pd.Series(column.to_numpy(), name=column.name), getattr(column.dtype, "time_zone", None)
        return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series


def _from_polars(data: Any) -> Any:
    data = data.collect() if hasattr(data, "collect") else data
    if hasattr(data, "columns"):
        return pd.DataFrame({name: _polars_column(data[name]) for name in data.columns}, copy=False)
    return _polars_column(data)


def _plain_arrow(column: Any) -> Any:
    """pandas can neither compare nor take Arrow's views of text, nor convert every type."""
    arrow = import_extra("pyarrow", "files")
    if "string_view" in str(column.type) and not arrow.types.is_nested(column.type):
        return (
            column.cast(arrow.large_string()) if str(column.type) == "string_view" else arrow.array(column.to_pylist())
        )
    try:
        column[:1].to_pandas()
    except (arrow.ArrowException, NotImplementedError):
        return arrow.array([[]] * len(column), arrow.list_(arrow.null()))
    return column


def _from_arrow(data: Any) -> Any:
    arrow = import_extra("pyarrow", "files")
    if isinstance(data, arrow.Array | arrow.ChunkedArray):
        return _plain_arrow(data).to_pandas()
    table = data.to_table() if hasattr(data, "to_table") else arrow.table(data)
    plain = arrow.table([_plain_arrow(column) for column in table.columns], table.column_names)
    return plain.replace_schema_metadata(table.schema.metadata).to_pandas(date_as_object=False)


def _from_xarray(data: Any) -> Any:
    """Time runs along the dimension of dates or of such a name, or else along the last."""
    if not hasattr(data, "to_series"):
        return data.to_dataframe()[list(data.data_vars)]
    if data.ndim == 0:
        raise ValueError("The DataArray has no dimensions; pass one with a dimension of time.")
    timed = [dim for dim in data.dims if data[dim].dtype.kind in "mM"]
    timed += [dim for dim in data.dims if names.normal_name(dim) in (*names.DATE, "time", *names.STEP)]
    time = (timed or data.dims[-1:])[0]
    others = [data.get_index(dim) for dim in data.dims if dim != time]
    values, times = data.transpose(..., time).to_numpy(), data.get_index(time)
    if timed and times.dtype == object and not isinstance(times[0], str):  # the calendars of climate models
        times = pd.Index([str(label) for label in times], name=time)
    if timed and times.dtype.kind in "iuf" and names.normal_name(time) not in (*names.DATE, *names.YEAR):
        times = times.rename("time")
    if not others:
        return pd.Series(values, times if timed else None, name=data.name)
    ids = others[0] if len(others) == 1 else pd.MultiIndex.from_product(others)
    values = values.reshape(len(ids), -1)
    return pd.DataFrame(values.T, times, ids) if timed else pd.DataFrame(values, ids)


# These three have columns that a plain to_pandas() fails on, or need no pyarrow this way.
_CONVERTERS = {"polars": _from_polars, "pyarrow": _from_arrow, "xarray": _from_xarray}


def as_pandas(data: Any) -> Any:
    """Another library's frame or series as a pandas one; anything else unchanged."""
    library = _library(data)
    if library in _CONVERTERS:
        return _CONVERTERS[library](data)
    if is_dask(data):
        return data.compute()
    if isinstance(data, pd.DataFrame | pd.Series) or library in ("numpy", "builtins"):
        return data
    if hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns"):
        return _from_arrow(data)
    wrapped = nw.from_native(data, pass_through=True, allow_series=True)  # Modin, cuDF and more
    if isinstance(wrapped, nw.LazyFrame):
        wrapped = wrapped.collect()
    return wrapped.to_pandas() if isinstance(wrapped, nw.DataFrame | nw.Series) else data


def plain_array(column: pd.Series | pd.Index) -> Any:
    """The cells as a NumPy array, or as a pandas one that can be compared, taken and factorized."""
    if isinstance(column.dtype, np.dtype):
        return column.values
    if isinstance(column.dtype, pd.ArrowDtype) and "_view" in str(column.dtype):
        return _plain_arrow(column.array.__arrow_array__()).to_pandas().to_numpy()
    return column.array

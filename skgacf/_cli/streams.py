"""What the commands read and write."""

import sys
from argparse import Namespace
from dataclasses import fields, replace
from pathlib import Path

import pandas as pd

from skgacf._data.files.read import read_file
from skgacf._data.files.write import table_to_csv, write_table
from skgacf._data.table.options import ReadOptions
from skgacf._report.text import printable


def _read_options(arguments: Namespace) -> ReadOptions:
    told = {field.name: getattr(arguments, field.name, None) for field in fields(ReadOptions)}
    told["regressors"] = tuple(told["regressors"] or ())
    return ReadOptions(**{name: value for name, value in told.items() if value is not None})


def read(arguments: Namespace) -> pd.DataFrame:
    """The main file."""
    for source in (arguments.file, getattr(arguments, "future", None)):
        paths = [Path(name) for name in (source, arguments.output) if name not in (None, "-")]
        if len(paths) == 2 and all(path.is_file() for path in paths) and paths[0].samefile(paths[1]):
            raise ValueError(f"-o {arguments.output} would overwrite the input file; choose another name.")
    return read_file(arguments.file, _read_options(arguments))


def read_future(arguments: Namespace, past: pd.DataFrame) -> pd.DataFrame:
    """The regressors' coming values, under the same flags. The first regressor stands in for the values."""
    first, *others = arguments.regressors
    options = replace(
        _read_options(arguments),
        value_col=first,
        regressors=tuple(others),
        layout=None,
        sheet=arguments.future_sheet,
        skip_rows=0,
        duplicates="mean" if arguments.duplicates == "sum" else arguments.duplicates,  # as for the past's regressors
    )
    future = read_file(arguments.future, options).rename(columns={"y": first})
    if (future["unique_id"] == first).all() and past["unique_id"].nunique() == 1:  # the file has no ids
        future["unique_id"] = past["unique_id"].iloc[0]
    if all(frame["ds"].equals(frame.groupby("unique_id").cumcount()) for frame in (past, future)):
        # Neither file has times, so the rows go on where the past ends.
        future["ds"] += future["unique_id"].map(past["unique_id"].value_counts()).fillna(0).astype(int)
    return future


def _aligned(result: pd.DataFrame) -> str:
    table = result.rename(index=lambda label: printable(str(label)), columns=printable)
    if "confidence" in table:
        table["confidence"] = table["confidence"].map("{:.2f}".format, na_action="ignore")
    if "fourier" in table:  # leave out the terms that no model has
        table = table.dropna(axis=1, how="all").drop(columns=["fourier"] * bool((table["fourier"] == "").all()))
    return table.rename_axis(index=None, columns=result.index.name).to_string(na_rep="-", float_format="%.6g")


def to_terminal(arguments: Namespace) -> bool:
    """Whether a person reads the result."""
    return arguments.output is None and sys.stdout.isatty()


def write(result: pd.DataFrame, arguments: Namespace) -> None:
    """A table indexed by id: to the file, aligned on a terminal, or else as CSV."""
    if arguments.output is not None:
        write_table(result, arguments.output)
    elif to_terminal(arguments) and len(result):
        print(_aligned(result))
    else:
        sys.stdout.write(table_to_csv(result))

"""What each command does."""

import sys
from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from skgacf._bulk.identify import identify
from skgacf._bulk.orders import Identification
from skgacf._files import ReadOptions, check_table_path, read_file, table_to_csv, write_table
from skgacf._input.status import NAMES, report_untestable
from skgacf._input.table.names import composed
from skgacf._report.explain import explain
from skgacf._report.report import check_report_path
from skgacf._report.text import printable
from skgacf.datasets import load_nile, load_sunspots, load_us_macro

_ROWS_WORTH_A_BAR = 200_000


def _options(arguments: Namespace) -> dict[str, Any]:
    """The options of identification, checked before any file is read."""
    names = ("method", "d", "season_length", "max_p", "max_q", "alpha", "n_jobs")
    options = {name: getattr(arguments, name) for name in names if getattr(arguments, name, None) is not None}
    Identification.checked(**options)
    return options


def _read(arguments: Namespace) -> pd.DataFrame:
    paths = [Path(name) for name in (arguments.file, arguments.output) if name not in (None, "-")]
    if len(paths) == 2 and all(path.is_file() for path in paths) and paths[0].samefile(paths[1]):
        raise ValueError(f"-o {arguments.output} would overwrite the input file; choose another name.")
    told = {field.name: getattr(arguments, field.name, None) for field in fields(ReadOptions)}
    return read_file(arguments.file, ReadOptions(**{name: value for name, value in told.items() if value is not None}))


def _aligned(result: pd.DataFrame) -> str:
    table = result.rename(index=lambda label: printable(str(label)))
    return table.rename_axis(index=None, columns=result.index.name).to_string(na_rep="-", float_format="%.2f")


def _identify_and_write(load: Any, arguments: Namespace) -> None:
    options = _options(arguments)
    if arguments.output is not None:
        check_table_path(arguments.output)
    data = load(arguments)
    progress = arguments.progress or (sys.stderr.isatty() and len(data) >= _ROWS_WORTH_A_BAR)
    result = identify(data, progress=progress, **options).rename_axis("unique_id")
    report_untestable(result["status"].map(NAMES.index).to_numpy(int), result.index, "warn", "See the status column.")
    result["confidence"] = result["confidence"].round(4)
    if arguments.output is not None:
        write_table(result, arguments.output)
    elif sys.stdout.isatty():
        print(_aligned(result))
    else:
        sys.stdout.write(table_to_csv(result))


def _embedded(arguments: Namespace) -> dict[str, pd.Series]:
    return {"sunspots": load_sunspots(), "nile": load_nile(), **dict(load_us_macro().items())}


def _one_series(frame: pd.DataFrame, wanted: str | None) -> pd.DataFrame:
    ids = frame["unique_id"].astype(str)
    known = ids.unique().tolist()
    found = [label for label in known if composed(label) == composed(wanted) or (wanted is None and len(known) == 1)]
    if found:
        return frame[ids == found[0]]
    problem = f"The file holds {len(known):,} series" if wanted is None else f"The file has no series {wanted!r}"
    raise ValueError(
        f"{problem}; pick one with --series: {', '.join(map(repr, known[:10]))}{', ...' * (len(known) > 10)}."
    )


def _explain(arguments: Namespace) -> None:
    options = _options(arguments)
    if arguments.output is not None:
        check_report_path(arguments.output)
    frame = _one_series(_read(arguments), arguments.series)
    report = explain(frame, name=frame["unique_id"].iloc[0], **options)
    if arguments.output is None:
        print(report)
    else:
        report.save(arguments.output)


COMMANDS = {
    "identify": lambda arguments: _identify_and_write(_read, arguments),
    "demo": lambda arguments: _identify_and_write(_embedded, arguments),
    "explain": _explain,
}

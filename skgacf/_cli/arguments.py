"""The flags."""

import argparse
import csv
from functools import partial

from skgacf import __version__
from skgacf._arma.rules import RULES
from skgacf._data.parameters import MAX_HORIZON, MAX_ORDER, MAX_SEASON_LENGTH
from skgacf._data.table.options import DUPLICATES, LAYOUTS
from skgacf._report.explain import EXPLAINERS
from skgacf._sarima.forecast.request import POINTS
from skgacf._sarima.model.selection import TRENDS

_PRIORS = ["empirical", "uniform"]
_PRIOR_HELP = "learn the orders' weights from all the series, or weigh them alike; default: favour small ones"


def _auto_or_integer(text: str) -> int | str:
    if text.lower() == "auto":
        return "auto"
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected auto or a whole number, got {text!r}") from None


def _auto_or_number(text: str) -> float | str:
    if text.lower() == "auto":
        return "auto"
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected auto or a number, got {text!r}") from None


def _bounds(text: str) -> object:
    if text.lower() == "auto":
        return "auto"
    if text.lower() == "none":
        return None, None
    try:
        low, high = (None if part.strip().lower() in ("", "none") else float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected auto, none or LOW,HIGH, got {text!r}") from None
    return low, high


def _numbers(text: str) -> list[float]:
    try:
        return [int(part) if part.strip().isdecimal() else float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected numbers between commas, got {text!r}") from None


def _seasons(text: str) -> object:
    if text.lower() in ("auto", "none"):
        return None if text.lower() == "auto" else 1
    numbers = _numbers(text)
    return numbers if len(numbers) > 1 else numbers[0]


def _names(text: str) -> list[str]:
    return next(csv.reader([text], skipinitialspace=True)) or [text]


def _add_method(parser: argparse.ArgumentParser, default: str, is_report: bool) -> None:
    add = parser.add_argument_group("identification").add_argument
    add("--method", type=str.lower, choices=list(EXPLAINERS if is_report else RULES), help=f"default: {default}")
    add("--d", type=_auto_or_integer, help="how often to difference; default: auto")
    seasons = f"allows a seasonal difference; at most {MAX_SEASON_LENGTH:,}"
    add("--season-length", type=_seasons if is_report else int, metavar="N", help=seasons)
    for order in "pq":
        add(f"--max-{order}", type=int, metavar="N", help=f"default: 5; at most {MAX_ORDER} (learned: 5)")
    add("--alpha", type=float, help="the level of the tests; default: 0.05")


def _add_model(parser: argparse.ArgumentParser, is_report: bool) -> None:
    """A report has some of these flags from ``_add_method``."""
    add = parser.add_argument_group(
        "the SARIMA model (with --method sarima)" if is_report else "the SARIMA model"
    ).add_argument
    if not is_report:
        add("--season-length", type=_seasons, metavar="N", help="such as 12, 52.18 or 24,168; 1: none; default: auto")
    for order in "pqPDQ" if is_report else "pdqPDQ":
        add(f"--{order}", type=_auto_or_integer, metavar="N", help=f"fixes {order}; default: auto")
    for order in "dPQ" if is_report else "pdqPQ":
        add(f"--max-{order}", type=int, metavar="N", help=f"default and most: {5 if order in 'pq' else 2}")
    add("--trend", choices=["auto", *TRENDS], help="none, a constant, a drift or a line; default: auto")
    add("--log", action=argparse.BooleanOptionalAction, help="model the logarithms; default: if they fit better")
    add("--box-cox", type=_auto_or_number, metavar="POWER", help="auto chooses among levels, roots and logs")
    add("--calendar", action=argparse.BooleanOptionalAction, help="try calendar effects; default: in averages only")
    add("--holidays", metavar="CODE", help="such as US or DE-BY; or a CSV file with the columns holiday and ds")
    add("--outliers", action=argparse.BooleanOptionalAction, help="look for outliers; default: yes")
    add("--prior", choices=_PRIORS, help=_PRIOR_HELP)
    add("--regressors", type=_names, action="extend", metavar="NAME", help="columns; repeat it, or write a,b")


def _add_forecast(parser: argparse.ArgumentParser, is_backtest: bool) -> None:
    add = parser.add_argument_group("the forecast").add_argument
    add("--horizon", type=int, required=True, metavar="N", help=f"steps after the last row; at most {MAX_HORIZON:,}")
    add("--level", type=_numbers, action="extend", metavar="PERCENT", help="of the intervals; default: 80,95")
    add("--no-average", dest="average", action="store_false", help="use the likeliest model alone")
    add("--point", choices=POINTS, help="default: the median, but the mean for a series with zeros")
    add(
        "--bounds",
        type=_bounds,
        metavar="LOW,HIGH",
        help="such as 0,100; none for no limit; default: 0 if never negative",
    )
    if is_backtest:
        add("--n-windows", type=int, default=3, metavar="N", help="how many cutoffs; default: 3")
        add("--step", type=int, metavar="N", help="steps between cutoffs; default: the horizon")
    else:
        add("--future", metavar="FILE", help="the regressors' coming values")
        add("--future-sheet", metavar="NAME", help="the --sheet of that file")


def _add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="CSV, JSON, a workbook, Parquet or .tsf, also zipped; - for standard input"
    )
    add = parser.add_argument_group("reading (all detected by default)").add_argument
    add("--id-col", metavar="NAME", action="append", help="the column of series ids; repeat it, or write a,b")
    add("--time-col", metavar="NAME", help="the column of dates or step numbers")
    add("--value-col", metavar="NAME", help="the column of values")
    add("--layout", choices=LAYOUTS, help="a row an observation, a column a series, a row a series, years by months")
    add("--na-values", metavar="CODE", action="append", help="a code for a missing value, such as -99; may be repeated")
    add("--duplicates", choices=DUPLICATES, default="invalid", help="how to merge rows of one series and time")
    add("--freq", metavar="PERIOD", help="put the rows on a pandas frequency such as D, merged by --duplicates")
    add("--skip-rows", type=int, metavar="N", help="lines to pass over before the table is sought")
    add("--sep", metavar="CHAR", help="the field separator; also tab or space")
    add("--decimal", metavar="CHAR", help=". or ,")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--date-format", metavar="PATTERN", help="such as %%d/%%m/%%Y")
    add("--sheet", metavar="NAME", help="of a workbook, by name or number from 1; or the file in a zip")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command. Abbreviated flags are off, so that adding a flag breaks no script."""
    parser = argparse.ArgumentParser("skgacf", description="Find the ARIMA order of time series.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"skgacf {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    add_command = partial(commands.add_parser, allow_abbrev=False)
    sarima, forecast, backtest, outliers, identify, explain, demo = (
        add_command(name, help=summary, description=summary)
        for name, summary in (
            ("sarima", "Find the SARIMA model of every series in a file: orders, season, trend and logs."),
            ("forecast", "Forecast every series in a file, with intervals."),
            ("backtest", "Forecast from earlier cutoffs, and print the errors beside seasonal naive's."),
            ("outliers", "List the outliers of every series in a file."),
            ("identify", "Find (p, d, q) for every series in a file."),
            ("explain", "Show the evidence for the order of one series."),
            ("demo", "Find SARIMA models for the embedded real series; with a flag of identification, (p, d, q)."),
        )
    )
    summary = "Compile every kernel into the cache now, as for a container image."
    add_command("compile", help=summary, description=summary)
    _add_forecast(forecast, is_backtest=False)
    _add_forecast(backtest, is_backtest=True)
    sarima.add_argument("--coefficients", action="store_true", help="add the estimates and the log likelihood")
    for command, method in ((identify, "corner"), (explain, "learned"), (demo, "learned")):
        _add_method(command, method, command is explain)
    identify.add_argument("--prior", choices=_PRIORS, help=f"with a learned --method: {_PRIOR_HELP}")
    for command in (sarima, forecast, backtest, outliers, explain):
        _add_model(command, command is explain)
    for command in (sarima, forecast, backtest, outliers, identify, explain):
        _add_file(command)
    for command in (sarima, forecast, backtest, outliers, identify, demo):
        command.add_argument("-o", "--output", metavar="PATH", help="write .csv, .tsv, .parquet or .xlsx")
        command.add_argument("--n-jobs", type=int, default=-1, metavar="N", help="threads; default: one a core")
        command.add_argument("--progress", action="store_true", help="show a bar even for a small or piped job")
    explain.add_argument("--series", metavar="ID", help="which series, if the file holds several")
    explain.add_argument("-o", "--output", metavar="PATH", help="write .html, .png or .txt")
    return parser

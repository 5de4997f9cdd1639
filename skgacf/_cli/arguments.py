"""The flags."""

import argparse

from skgacf import __version__
from skgacf._input.parameters import MAX_ORDER, MAX_SEASON_LENGTH
from skgacf._input.table.options import DUPLICATES, LAYOUTS
from skgacf._rules import RULES


def _auto_or_integer(text: str) -> int | str:
    if text.lower() == "auto":
        return "auto"
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected auto or a whole number, got {text!r}") from None


def _add_method(parser: argparse.ArgumentParser, default: str | None) -> None:
    group = parser.add_argument_group("identification")
    add = group.add_argument
    add("--method", type=str.lower, choices=list(RULES), default=default, help=f"default: {default or 'learned'}")
    add("--d", type=_auto_or_integer, default="auto", help="how often to difference; default: auto (KPSS tests)")
    add("--season-length", type=int, metavar="N", help=f"allows a seasonal difference; at most {MAX_SEASON_LENGTH:,}")
    for order in "pq":
        add(f"--max-{order}", type=int, default=5, metavar="N", help=f"default: 5; at most {MAX_ORDER} (learned: 5)")
    add("--alpha", type=float, default=0.05, help="the level of the tests; default: 0.05")


def _add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="CSV, TSV, xlsx, Parquet or .tsf, also zipped; - for standard input"
    )
    add = parser.add_argument_group("reading (all detected by default)").add_argument
    add("--id-col", metavar="NAME", action="append", help="the column of series ids; repeat it, or write a,b")
    add("--time-col", metavar="NAME", help="the column of dates or step numbers")
    add("--value-col", metavar="NAME", help="the column of values")
    add("--layout", choices=LAYOUTS, help="a row an observation, a column a series, a row a series, years by months")
    add("--na-values", metavar="CODE", action="append", help="a code for a missing value, such as -99; may be repeated")
    add("--duplicates", choices=DUPLICATES, default="invalid", help="how to merge rows of one series and time")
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
    identify, explain, demo = (
        commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for name, summary in (
            ("identify", "Find (p, d, q) for every series in a file."),
            ("explain", "Show the evidence for the order of one series."),
            ("demo", "Identify the embedded real series."),
        )
    )
    for command, method in ((identify, "corner"), (explain, None), (demo, "learned")):
        _add_method(command, method)
    for command in (identify, explain):
        _add_file(command)
    for command in (identify, demo):
        command.add_argument("-o", "--output", metavar="PATH", help="write .csv, .tsv, .parquet or .xlsx")
        command.add_argument("--n-jobs", type=int, default=-1, metavar="N", help="threads; default: one a core")
        command.add_argument("--progress", action="store_true", help="show a bar even for a small or piped job")
    explain.add_argument("--series", metavar="ID", help="which series, if the file holds several")
    explain.add_argument("-o", "--output", metavar="PATH", help="write .html, .png or .txt")
    return parser

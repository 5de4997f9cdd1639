"""The report as plain text."""

import textwrap

import pandas as pd

from skgacf._report.findings import Findings
from skgacf._report.sections import axes_label, sections, summary

_WIDTH = 100


def printable(text: str) -> str:
    """``text`` with control characters spelled out, so that a name cannot steer a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _align_marks(cell: str) -> str:
    """Pad a number so that its digits line up whatever marks follow it."""
    return cell + " " * (2 - len(cell) + len(cell.rstrip("*]")))


def _table(table: pd.DataFrame) -> list[str]:
    rows = [[axes_label(table), *(f"{label}  " for label in table.columns)]]
    rows += [[printable(str(label)), *map(_align_marks, cells)] for label, *cells in table.itertuples()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.rjust, row, widths))).rstrip() for row in rows]


def to_text(found: Findings) -> str:
    """The whole report."""
    lines = [printable(found.headline), summary(found)]
    for section in sections(found):
        lines += ["", section.title]
        for line in section.lines:
            lines += textwrap.wrap(line, _WIDTH, initial_indent="  ", subsequent_indent="    ")
        if section.table is not None:
            lines += _table(section.table)
    return "\n".join(lines)

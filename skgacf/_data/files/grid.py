"""A file as a grid of text cells, and what kind of thing each cell holds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from skgacf._data.messages import note
from skgacf._data.table.cells import cell_kind

EMPTY, MISSING, NUMBER, DATE, WORD = range(5)
_CODES = {"missing": MISSING, "number": NUMBER, "date": DATE, "duration": DATE, "word": WORD}
_ONES = bytes.maketrans(b"023456789", b"1" * 9)
_ONLY_SEPARATORS = re.compile(r"[,;\s]*")  # what a spreadsheet leaves when it saves a file with another separator
_BLOCK = 200_000  # cells
_QUOTED = 3  # lines in a warning


@dataclass(frozen=True)
class Grid:
    """Text cells padded with "", and for each row the fields it really had and its line number."""

    cells: np.ndarray
    widths: np.ndarray
    lines: np.ndarray
    line_word: str = "line"
    is_spaced: bool = False  # spaces separate the fields, so a sentence falls into many

    @cached_property
    def kinds(self) -> np.ndarray:
        """One of EMPTY, MISSING, NUMBER, DATE and WORD for each cell."""
        cells = self.cells.ravel()
        blocks = [_kinds(cells[start : start + _BLOCK]) for start in range(0, len(cells), _BLOCK)]
        return np.concatenate([np.empty(0, np.int8), *blocks]).reshape(self.cells.shape)

    def filled(self, row: int) -> list[str]:
        return self.cells[row, self.kinds[row] != EMPTY].tolist()

    def extent(self, row: int) -> int:
        """The fields up to the last that is filled."""
        return int(np.flatnonzero(self.kinds[row]).max(initial=-1)) + 1

    def place(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def text(self, row: int) -> str:
        return " | ".join(self.filled(row))[:80]

    def report_skipped(self, rows: np.ndarray, where: str) -> None:
        rows = rows[self.kinds[rows].any(axis=1)]
        report_skipped(((self.place(row), self.text(row)) for row in rows[:_QUOTED]), len(rows), where)


def report_skipped(lines: Iterable[tuple[str, str]], count: int, where: str) -> None:
    """Quote the first of ``count`` lines, each given by its place and its text."""
    quoted = [f"{place}, {text!r}" for place, text in lines][:_QUOTED]
    if count > _QUOTED:
        quoted.append(f"and {count - _QUOTED:,} more")
    if count:
        note(f"Skipped text {where} the table: {'; '.join(quoted)}.")


def _kinds(cells: np.ndarray) -> np.ndarray:
    """With every digit turned into a 1, millions of cells have only a few spellings to judge."""
    joined = "\0".join(cells.tolist()).encode(errors="replace").translate(_ONES)
    codes, spellings = pd.factorize(np.array(joined.split(b"\0"), dtype=object))
    return np.array([_kind(spelling.decode()) for spelling in spellings], np.int8)[codes]


def _kind(spelling: str) -> int:
    if _ONLY_SEPARATORS.fullmatch(spelling):
        return EMPTY
    return _CODES[cell_kind(spelling.replace("/1!", "/0!"))]  # #DIV/0! needs its own digit

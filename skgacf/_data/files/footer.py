"""Tell notes, totals and legends from the last rows of data."""

import re

import numpy as np

from skgacf._data.files.header import SEARCH_COLUMNS, SEARCH_ROWS
from skgacf._data.table.cells import cell_kind, column_kind

_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.I)
_NOTE = re.compile(r"^[#*(©`]|:\s|:$")


def count_rows_above_legend(cells: np.ndarray, rows: np.ndarray) -> int:
    """A legend stands apart, below a blank row, and none of its rows has a number or a date where the table does."""
    breaks = np.flatnonzero(np.diff(rows[-SEARCH_ROWS:]) > 1) + 1 + max(len(rows) - SEARCH_ROWS, 0)
    for end in breaks[breaks > 1].tolist() if cells.shape[1] > 1 else ():
        kinds = [column_kind(column) for column in cells[rows[max(end - 15, 1) : end], :SEARCH_COLUMNS].T]
        below = [list(map(cell_kind, row)) for row in cells[rows[end:], :SEARCH_COLUMNS]]
        fits = any(
            own == kind and kind in ("number", "date") for row in below for own, kind in zip(row, kinds, strict=True)
        )
        if not fits and {"number", "date"} & set(kinds) and any("word" in row for row in below):
            return end
    return len(rows)


def count_footer_rows(cells: np.ndarray, rows: np.ndarray) -> int:
    count = 0
    while count < min(len(rows) - 2, SEARCH_ROWS) and _is_footer(cells, rows[: len(rows) - count]):
        count += 1
    return count


def _is_footer(cells: np.ndarray, rows: np.ndarray) -> bool:
    """Whether the last of the rows is a note or a total."""
    label, *others = [cell for cell in cells[rows[-1]] if cell] or [""]
    if cell_kind(label) == "missing" and others and set(map(cell_kind, others)) == {"word"}:
        return True  # a legend's entry, such as ": not available"
    if cell_kind(label) != "word" or label[0].isdigit():
        return False
    kinds = set(map(cell_kind, others))
    if _TOTAL.fullmatch(label.strip()):
        is_aside = "date" not in kinds
    else:
        # Under ids, plain words may be the id of a series without values.
        may_be_id = column_kind(cells[rows[1:-1][-15:], 0]) == "word" and rows[-1] == rows[-2] + 1
        is_aside = kinds <= {"word"} and bool(_NOTE.search(label) or (" " in label and not may_be_id))
    return is_aside and not (cells[rows[:-1], 0] == label).any()

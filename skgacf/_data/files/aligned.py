"""Text in columns of fixed width, where an empty cell leaves no separator behind."""

import re

import numpy as np

from skgacf._data.files.grid import NUMBER, Grid

_SAMPLE = 200  # rows that show where the columns lie


def _spans(line: bytes) -> np.ndarray:
    """Where each field begins and ends: (n_fields, 2)."""
    return np.array([match.span() for match in re.finditer(r"[^ \n]+", line.decode())], int).reshape(-1, 2)


def realigned(grid: Grid, data: bytes) -> Grid:
    """Move the cells of short rows to the columns under which they stand, if the full rows are aligned."""
    counts = (grid.cells != "").sum(axis=1)
    width = np.bincount(counts, (grid.kinds == NUMBER).sum(axis=1)).argmax()
    full = np.flatnonzero((counts == width) & (2 * (grid.kinds == NUMBER).sum(axis=1) >= width))
    short = np.flatnonzero((counts > 1) & (counts < width))
    if len(full) < 3 or not len(short) or b'"' in data:
        return grid
    lines = data.split(b"\n")
    spans = np.array([_spans(lines[row]) for row in full[:: len(full) // _SAMPLE + 1]])  # (rows, width, 2)
    starts, ends = spans[:, :, 0].min(axis=0), spans[:, :, 1].max(axis=0)
    if (starts[1:] < ends[:-1]).any():
        return grid
    cells, widths = grid.cells.copy(), grid.widths.copy()
    for row in short:
        own = _spans(lines[row])
        overlaps = np.minimum(own[:, 1:], ends) - np.maximum(own[:, :1], starts)  # (fields, width)
        columns = overlaps.argmax(axis=1)
        if (overlaps.max(axis=1) > 0).all() and (np.diff(columns) > 0).all():
            cells[row] = ""
            cells[row, columns] = grid.cells[row, : len(columns)]
            widths[row] = width
    return Grid(cells, widths, grid.lines, is_spaced=True)

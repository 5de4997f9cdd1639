"""Sizes past which a file is refused at once, before it can exhaust time or memory."""

import numpy as np

from skgacf._data.messages import refusal

MAX_LINE = 16 * 2**20  # bytes
MAX_COLUMNS = 200_000
MAX_CELLS = 50_000_000  # of a sheet, from A1 to its last row and column
MAX_SPREAD, ALWAYS_SPANNED = 20, 5_000_000  # the cells that a table may span for each that it has, and besides
MAX_UNPACKED = 2 * 2**30
# Tables pack by a factor of 100 at the very most, so a small file may unpack to less than the limit.
MAX_PACKING, ALWAYS_UNPACKED = 250, 256 * 2**20


def check_lines(data: bytes) -> None:
    """Raise if a line is too long."""
    start = 0
    while len(data) - start > MAX_LINE:
        end = max(data.rfind(mark, start, start + MAX_LINE + 1) for mark in (b"\n", b"\r"))
        if end < 0:
            line = data.count(b"\n", 0, start) + 1
            raise ValueError(f"line {line} is longer than the limit of {MAX_LINE // 2**20} MB. Give each step a line.")
        start = end + 1


def check_widths(widths: np.ndarray, lines: np.ndarray) -> None:
    """Raise if a line has too many fields."""
    fault = f"line {lines[widths.argmax()]} has {widths.max():,} fields"
    if widths.max() > MAX_COLUMNS:
        raise ValueError(
            f"{fault}, more than the limit of {MAX_COLUMNS:,}. Save the table with one row an observation."
        )
    if widths.max() * len(widths) > most_cells(widths.sum()):
        raise refusal("{}, far more than the other lines. Mend it, or name the separator with {sep}.", fault)


def most_cells(n_filled: int) -> int:
    """Empty cells take memory too, up to the last row and column."""
    return MAX_SPREAD * n_filled + ALWAYS_SPANNED


def check_unpacked(size: int, packed: int) -> None:
    """Raise if a compressed file grows too large."""
    limit = min(MAX_UNPACKED, max(ALWAYS_UNPACKED, MAX_PACKING * packed))
    if size > limit:
        raise ValueError(
            f"it unpacks to more than {limit // 2**20:,} MB, the limit for a file of its size. "
            "If you trust it, unpack it first."
        )

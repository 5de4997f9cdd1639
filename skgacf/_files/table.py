"""The form that every file format is brought to: named columns that know their place in the file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

UNNAMED = ""


@dataclass(frozen=True)
class Table:
    """Columns of equal length. An object array holds text, with "" for an empty cell."""

    columns: dict[str, np.ndarray]
    lines: np.ndarray
    blank: np.ndarray
    line_word: str = "line"
    has_header: bool = True
    # The field separator, which hints at the decimal mark; None if the file has none.
    sep: str | None = None

    def place(self, row: int, column: str) -> str:
        return f"{self.line_word} {self.lines[row]}, column {column!r}"

    def without_blank_rows(self) -> "Table":
        if not self.blank.any():
            return self
        keep = ~self.blank
        columns = {name: column[keep] for name, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[keep], blank=self.blank[keep])


def name_columns(names: Sequence[str], columns: Iterable[np.ndarray]) -> dict[str, np.ndarray]:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"{count} columns are called {name!r}. Give each column a name of its own.")
    return dict(zip(names, columns, strict=True))


def listing(names: Iterable[object], limit: int = 8) -> str:
    """Quote the first few names, for a message."""
    quoted = [repr(name) for name in names]
    return ", ".join(quoted[:limit]) + (f" and {len(quoted) - limit} more" if len(quoted) > limit else "")

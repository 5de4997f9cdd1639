"""The form that every file and frame is brought to: named columns that know their place."""

import math
import re
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from skgacf._data.messages import note
from skgacf._data.ragged import slices_of
from skgacf._data.table import names
from skgacf._data.table.cells import Kind, column_kind

UNNAMED = ""
_MOST_TENORS = 8
_HEAD = 1000  # rows that settle most questions
_BLOCK = 1 << 16  # rows
_KEYS_A_ROW = 8  # at most, so that a mark for each key takes little memory


@dataclass(eq=False)
class Column:
    """Cells, which are fetched and examined only on demand. A file's text has "" for an empty cell."""

    name: Hashable
    position: int
    fetch: Callable[[], Any]  # a NumPy or pandas array
    dtype: Any
    in_index: bool = False
    joint_counts: dict[frozenset[int], int] = field(default_factory=dict)  # see ``count_distinct``

    @classmethod
    def of(cls, name: Hashable, cells: Any, position: int = -1) -> "Column":
        return cls(name, position, lambda: cells, cells.dtype)

    @cached_property
    def cells(self) -> Any:
        return self.fetch()

    @cached_property
    def normal(self) -> str:
        return names.normal_name(self.name)

    @cached_property
    def kind(self) -> Kind:
        if self.is_typed_number:
            return "number"
        kind = column_kind(self.cells)
        if kind == "date" and self.is_group_named and isinstance(self.cells[0], str):
            return "word"  # a code such as 1-2-3
        if kind == "number" and _is_tenor(self.cells[0] if len(self.cells) else None):
            distinct = self.factors[1]
            if all(map(_is_tenor, distinct)) and len(distinct) <= min(_MOST_TENORS, len(self.cells) / 2):
                return "word"
        return kind

    @property
    def is_typed_number(self) -> bool:
        return self.dtype.kind in "biufc"

    @cached_property
    def factors(self) -> tuple[np.ndarray, Any]:
        """Each cell's code, in the smallest signed type that holds their number, and the distinct cells."""
        codes, distinct = pd.factorize(self.cells, use_na_sentinel=False, size_hint=_HEAD)
        codes = codes.astype(np.min_scalar_type(-len(distinct) - 1))
        return codes, distinct if self.dtype.kind in "mM" else np.asarray(distinct)

    @cached_property
    def numbers(self) -> np.ndarray:
        """NaN for what is none."""
        if self.dtype.kind in "iuf":
            return pd.Series(self.cells, copy=False).to_numpy(np.float64, na_value=np.nan)
        if self.kind != "number" or self.is_typed_number:
            return np.full(len(self.cells), np.nan)
        return self._distinct_numbers[self.factors[0]]

    @cached_property
    def _distinct_numbers(self) -> np.ndarray:
        return pd.to_numeric(self.factors[1], errors="coerce").astype(float)

    @cached_property
    def is_whole(self) -> bool:
        if self.kind != "number":
            return False
        if self.dtype.kind in "iu":
            return not pd.isna(self.cells).any()
        numbers = self.numbers if self.is_typed_number else self._distinct_numbers
        return all(_are_whole(numbers[block]) for block in slices_of(len(numbers), _BLOCK))

    @cached_property
    def counts(self) -> bool:
        """Whether the column numbers the rows: no number twice, and mostly the smallest step."""
        if len(self.cells) < 2 or not self.is_whole or self.repeats:
            return False
        steps = np.diff(np.sort(self.numbers))
        in_order = abs(np.sign(np.diff(self.numbers)).sum()) == len(steps)
        return bool(steps.min() > 0 and (np.median(steps) == steps.min() if in_order else steps.max() == 1))

    @cached_property
    def repeats(self) -> bool:
        head = self.cells[:_HEAD]
        if len(pd.unique(head)) < len(head):
            return True
        is_typed = self.dtype.kind in "iuM"  # pandas needs no hashing to see that rising cells differ
        return pd.Index(self.cells, copy=False).has_duplicates if is_typed else len(self.factors[1]) < len(self.cells)

    @property
    def run_length(self) -> float:
        """The mean rows a value, if each value's rows are together; else 0."""
        codes, distinct = self.factors
        return len(codes) / len(distinct) if np.count_nonzero(np.diff(codes)) + 1 == len(distinct) else 0

    @property
    def has_time_of_day(self) -> bool:
        return any(re.search(r"[1-9]\d?:\d\d|:0?[1-9]", str(cell)[:19]) for cell in pd.Series(self.cells[:50]))

    @property
    def is_group_named(self) -> bool:
        return self.normal in names.ID or self.normal in names.GROUP or self.normal.endswith(names.GROUP_ENDINGS)

    def taken(self, rows: np.ndarray) -> "Column":
        return Column(self.name, self.position, lambda: self.cells[rows], self.dtype, self.in_index)


def _is_tenor(cell: object) -> bool:
    """A label such as 10K or 3M."""
    return isinstance(cell, str) and cell[:-1].isdecimal() and cell[-1].isalpha()


def _are_whole(numbers: np.ndarray) -> bool:
    return bool((np.isfinite(numbers) & (numbers == numbers.round())).all())


def joint_codes(columns: list[Column]) -> np.ndarray:
    """Number the distinct rows of some columns from 0, in order of first appearance."""
    codes = columns[0].factors[0].astype(np.int64)
    for column in columns[1:]:
        codes = pd.factorize(codes * len(column.factors[1]) + column.factors[0])[0].astype(np.int64, copy=False)
    return codes


def _count_keys(columns: list[Column]) -> int:
    """By a mark for each possible row, unless those are too many."""
    n_rows, sizes = len(columns[0].cells), [len(column.factors[1]) for column in columns]
    if math.prod(sizes) > _KEYS_A_ROW * n_rows:
        return int(joint_codes(columns).max()) + 1
    seen = np.zeros(math.prod(sizes), bool)
    for block in slices_of(n_rows, _BLOCK):
        keys = np.zeros(1, np.int64)
        for column, size in zip(columns, sizes, strict=True):
            keys = keys * size + column.factors[0][block].astype(np.int64)
        seen[keys] = True
    return int(np.count_nonzero(seen))


def count_distinct(columns: list[Column]) -> int:
    """How many distinct rows some columns have."""
    counts, positions = columns[0].joint_counts, frozenset(column.position for column in columns)
    if positions not in counts:
        counts[positions] = _count_keys(columns)
    return counts[positions]


@dataclass(frozen=True)
class Table:
    """Columns of equal length."""

    columns: list[Column]
    lines: Any  # the number or label of each row, for messages
    blank: np.ndarray | None = None  # marks the rows without any cell
    line_word: str = "line"
    has_header: bool = True
    sep: str | None = None  # the field separator, which hints at the decimal mark; None if there is none
    short_row: str | None = None  # the complaint about a row that ends early, as only a series in a row may
    fields: tuple[list[int], int] | None = None  # the field of a line that each column is, and how many there are
    is_frame: bool = False  # where nothing marks the time, a frame has one series a row, like any X

    def place(self, row: int, column: Column) -> str:
        return f"{self.line_word} {self.lines[row]}, column {column.name!r}"

    def without_blank_rows(self) -> "Table":
        if self.blank is None or not self.blank.any():
            return self
        keep = ~self.blank
        return replace(self, columns=[c.taken(keep) for c in self.columns], lines=self.lines[keep], blank=None)


def unused_name(name: str, position: int, taken: Container[object]) -> str:
    """The name, with the number of its column if another has it."""
    while names.composed(name) in taken:
        name = f"{name} (column {position + 1})".strip()
    return name


def name_columns(titles: Sequence[Any], arrays: Iterable[Any]) -> list[Column]:
    """The columns of a file, each with a name of its own."""
    columns: dict[object, Column] = {}
    for position, (title, cells) in enumerate(zip(titles, arrays, strict=True)):
        name = unused_name(title, position, columns)
        columns[names.composed(name)] = Column.of(name, cells, position)
    if renamed := [column for column in columns.values() if column.name is not titles[column.position]]:
        note(f"Several columns have one name, so the later ones are called {listing(renamed)}.")
    return list(columns.values())


def listing(items: Iterable[object], limit: int = 8) -> str:
    """Quote the first few names or columns, for a message."""
    quoted = [repr(item.name if isinstance(item, Column) else item) for item in items]
    return ", ".join(quoted[:limit]) + (f" and {len(quoted) - limit:,} more" if len(quoted) > limit else "")

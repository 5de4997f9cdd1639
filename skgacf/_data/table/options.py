"""What a user can say about a table."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from skgacf._data.columns import Columns
from skgacf._data.messages import refusal
from skgacf._data.parameters import check_choice
from skgacf._data.table.resampling import as_offset

LAYOUTS = ("long", "wide", "rows", "grid")
DUPLICATES = ("invalid", "mean", "sum", "first", "last")
_DEFAULT = Columns()


@dataclass(frozen=True)
class ReadOptions:
    """One field for each command-line flag of the same name. None means: detect it."""

    id_col: Any = None  # a name, or a list of them
    time_col: Hashable = None
    value_col: Hashable = None
    layout: str | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    date_format: str | None = None
    sheet: str | None = None
    na_values: Sequence[str] | None = None
    duplicates: str = "invalid"
    regressors: tuple = ()
    freq: Any = None
    skip_rows: int = 0
    # These two have no flag.
    in_order: bool = False  # rows count as they stand, whatever times there are
    has_values: bool = True  # False for a table of regressors alone

    def __post_init__(self) -> None:
        check_choice("layout", self.layout or "long", LAYOUTS)
        check_choice("duplicates", self.duplicates, DUPLICATES)
        if (self.decimal or ".") not in (".", ","):
            raise refusal("{decimal} must be '.' or ','; got {!r}.", self.decimal)
        if self.layout == "wide" and self.id_col is not None:
            raise refusal("{id_col} does not go with {layout:wide}, where the column names are the ids.")
        if self.id_col == []:
            raise refusal("{id_col} names no column.")
        if isinstance(self.skip_rows, bool) or not isinstance(self.skip_rows, Integral) or self.skip_rows < 0:
            raise refusal("{skip_rows} must be a whole number, 0 or more; got {!r}.", self.skip_rows)
        if self.freq is not None:
            as_offset(self.freq)

    @classmethod
    def of_call(cls, columns: Columns, present: Sequence[Hashable] = ()) -> "ReadOptions":
        """From the arguments of ``identify``, whose default names count only if such columns are ``present``."""
        names = [
            None if name == default and name not in present else name
            for name, default in zip(columns[:3], _DEFAULT, strict=False)
        ]
        return cls(
            names[0],
            names[1],
            None if columns.value_col == _DEFAULT.value_col and names[2] not in columns.regressors else names[2],
            "wide" if columns.id_col is None else None,
            regressors=columns.regressors,
            in_order=columns.time_col is None,
        )


NO_OPTIONS = ReadOptions()

"""The roles of a table's columns, and the columns that have none yet."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace

from skgacf._data.messages import Option, note, refusal, say
from skgacf._data.table import names
from skgacf._data.table.table import Column, Table, listing
from skgacf._data.time.headings import Headings


@dataclass(frozen=True)
class Roles:
    """The columns in each role; any other is a label, and is not read.

    ====== ===============================================================================================
    long   a row an observation; ``values`` is one column
    wide   a series in each of ``values``, and no ids
    rows   a series in each row; ``headings`` has the time of each of ``values``, if their names are times
    grid   half of the time is in ``time`` and half in ``headings``, as with years by months
    ====== ===============================================================================================
    """

    layout: str
    ids: list[Column]
    time: list[Column]  # several if they spell a time together; none if the rows are in order
    values: list[Column]
    regressors: list[Column] = field(default_factory=list)
    headings: Headings | None = None

    @property
    def runs(self) -> list[str] | None:
        """If a row holds several series, the label of that to which each of ``values`` belongs."""
        return None if self.headings is None else self.headings.runs

    def on(self, table: Table) -> "Roles":
        """The same roles, in another part of the table."""
        parts = self.ids, self.time, self.values, self.regressors
        ids, time, values, regressors = ([table.columns[column.position] for column in part] for part in parts)
        return replace(self, ids=ids, time=time, values=values, regressors=regressors)


def note_unread(columns: list[Column]) -> None:
    if columns:
        note(f"Not read as series: {listing(columns)}.")


class Unassigned:
    """Each role takes its columns from here, so that none gets two."""

    def __init__(self, table: Table) -> None:
        self.all = table.without_blank_rows().columns
        self.n_rows = len(table.without_blank_rows().lines)
        self._free = dict.fromkeys(self.all)
        self._by_name: dict[str, list[Column]] = {}
        texts = [column for column in self.all if isinstance(column.name, str)]
        for column in sorted(texts, key=lambda column: column.name != column.normal):  # "date" before "Date"
            self._by_name.setdefault(column.normal, []).append(column)

    def __iter__(self) -> Iterator[Column]:
        return iter(list(self._free))

    def named(self, candidates: Iterable[str]) -> list[Column]:
        return [column for name in candidates for column in self._by_name.get(name, ()) if column in self._free]

    def of_kind(self, *kinds: str) -> list[Column]:
        return [column for column in self._free if column.kind in kinds]

    def take(self, columns: Iterable[Column]) -> list[Column]:
        taken = list(dict.fromkeys(columns))
        for column in taken:
            del self._free[column]
        return taken

    def take_told(self, wanted: Hashable, option: str) -> list[Column]:
        """The column that the user names, in any letter case."""
        if wanted is None:
            return []
        found = [column for column in self.all if column.name == wanted]
        found = found or self._by_name.get(names.normal_name(wanted), []) * isinstance(wanted, str)
        found = [column for column in found if not column.in_index] or found
        if len(found) != 1:
            problem = "are several columns" if found else "is no column"
            advice = say("set {} to one of {}.", Option(option), listing(self.all, 20))
            raise ValueError(f"There {problem} named {wanted!r}; " + advice)
        if found[0] not in self._free:
            raise refusal("{} names a column that already has another role.", Option(option, wanted))
        return self.take(found)

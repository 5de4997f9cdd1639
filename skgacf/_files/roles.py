"""Decide which columns hold the ids, the times and the values."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skgacf._files.cells import cell_kind, column_kind
from skgacf._files.options import ReadOptions
from skgacf._files.table import Table, listing
from skgacf._input import names

_CALENDAR_PARTS = (("month", "day", "hour"), ("month", "day", "time"), ("week",), ("quarter",), ("qtr",))


@dataclass(frozen=True)
class Roles:
    """Column names. A wide table has no id; a time may be spread over several columns, or be absent."""

    id: str | None
    time: list[str]
    values: list[str]


class _Unassigned:
    """The columns that have no role yet."""

    def __init__(self, table: Table) -> None:
        self.columns = table.without_blank_rows().columns
        self.kinds = {name: column_kind(column) for name, column in self.columns.items()}
        self.normal = {name: names.normal_name(name) for name in self.columns}

    def named(self, candidates: Iterable[str]) -> list[str]:
        return [name for candidate in candidates for name in self.kinds if self.normal[name] == candidate]

    def of_kind(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def take(self, columns: list[str]) -> list[str]:
        for name in columns:
            del self.kinds[name]
        return columns

    def whole_numbers(self, name: str) -> np.ndarray | None:
        if self.kinds[name] != "number":
            return None
        codes, distinct = pd.factorize(self.columns[name], use_na_sentinel=False)
        numbers = pd.to_numeric(distinct, errors="coerce").astype(float)
        return numbers[codes] if (np.isfinite(numbers) & (numbers == numbers.round())).all() else None

    def counts(self, name: str) -> bool:
        """Whether the column numbers the rows: no number twice, and mostly the smallest step."""
        numbers = self.whole_numbers(name)
        if numbers is None or len(numbers) < 2:
            return False
        steps = np.diff(np.sort(numbers))
        in_order = abs(np.sign(np.diff(numbers)).sum()) == len(steps)
        return bool(steps.min() > 0 and (np.median(steps) == steps.min() if in_order else steps.max() == 1))

    def is_evenly_spaced(self, name: str) -> bool:
        if self.kinds[name] != "number":
            return False
        steps = np.diff(pd.to_numeric(self.columns[name], errors="coerce").astype(float))
        return bool(len(steps) > 1 and steps[0] > 0 and np.allclose(steps, steps[0]))

    def repeats(self, name: str) -> bool:
        return len(pd.unique(self.columns[name])) < len(self.columns[name])


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    free = _Unassigned(table)
    ids = _take_told(free, options.id_col, "--id-col")
    time = _take_told(free, options.time_col, "--time-col")
    values = _take_told(free, options.value_col, "--value-col")
    if len(table.columns) == 1 and not ids and not time and options.layout != "long":
        return Roles(None, [], list(table.columns))
    may_be_long = options.layout != "wide"
    if may_be_long:
        ids = ids or free.take(_named_id(free))
    time = time or free.take(_calendar_time(free))
    if may_be_long:
        ids = ids or free.take(_evident_id(free, time, bool(values)))
    if options.layout == "long" and not ids:
        raise ValueError(f"no column holds ids. Name one of {listing(table.columns)} with --id-col.")
    time = time or free.take(_counted_time(free, bool(ids), table.has_header))
    if not values:
        _set_aside_labels(free, may_have_notes=bool(time) and not ids)
        values = _long_value(free) if ids else list(free.kinds)
    if not values:
        raise ValueError(f"none of {listing(table.columns)} is left for the values. Pass --value-col.")
    roles = Roles(ids[0] if ids else None, time, values)
    _warn_of_doubts(free, roles, table.has_header)
    return roles


def _take_told(free: _Unassigned, wanted: str | None, flag: str) -> list[str]:
    if wanted is None:
        return []
    found = [wanted] if wanted in free.kinds else free.named([names.normal_name(wanted)])
    if len(found) == 1:
        return free.take(found)
    if not found and names.normal_name(wanted) in free.normal.values():
        raise ValueError(f"{flag} {wanted!r} names a column that another flag has taken.")
    raise ValueError(f"{flag} {wanted!r} is not among the columns: {listing(free.columns)}.")


def _named_id(free: _Unassigned) -> list[str]:
    for name in free.named(names.ID):
        if free.kinds[name] == "number" and free.normal[name] in ("id", "series"):
            # An "id" may number the rows, and a "series" may be one.
            is_group = free.whole_numbers(name) is not None and free.repeats(name)
            if not is_group and not free.named(names.VALUE):
                continue
            if free.counts(name) or (free.normal[name] == "series" and not is_group):
                continue
        return [name]
    return []


def _evident_id(free: _Unassigned, time: list[str], value_is_told: bool) -> list[str]:
    """Find ids under another name: a column of words, or a known kind of group where the times repeat."""
    words = [name for name in free.of_kind("word") if free.normal[name] not in names.CALENDAR]
    groups = [name for name in free.kinds if free.normal[name] in names.GROUP or free.normal[name].endswith("_id")]
    if not words and not groups:
        return []
    found = [name for name in words if free.repeats(name)]
    if pd.DataFrame({name: free.columns[name] for name in time}).duplicated().any():
        found = found or words or groups
    elif time and len(free.of_kind("number")) > 1 and not value_is_told and not free.named(["y"]):
        return []  # A wide table with a column of notes.
    if len(found) > 1:
        raise ValueError(
            f"any of {listing(found)} could hold the ids. Name one with --id-col, "
            "or pass --layout wide and --value-col."
        )
    if found and found[0] not in groups:
        warnings.warn(f"The column {found[0]!r} was read as ids. If not, pass --layout wide.", stacklevel=2)
    return found


def _calendar_time(free: _Unassigned) -> list[str]:
    dated = free.of_kind("date")
    named = free.named(names.DATE)
    if not named and len(dated) > 1:
        raise ValueError(f"any of {listing(dated)} could hold the times. Name one with --time-col.")
    if found := ([name for name in named if name in dated] or named or dated)[:1]:
        clock = [n for n in free.named(["time"]) if re.match(r"\s*\d\d?:\d\d", str(free.columns[n][0]))]
        hour = [n for n in free.named(["hour"]) if free.whole_numbers(n) is not None and free.repeats(*found)]
        return found + (clock + hour)[:1]
    years = [n for n in free.named(names.YEAR) if free.whole_numbers(n) is not None or free.kinds[n] == "word"]
    if not years:
        return (free.named(["time"]) or free.named(names.YEAR))[:1]
    return years[:1] + max((_parts_present(free, parts) for parts in _CALENDAR_PARTS), key=len)


def _parts_present(free: _Unassigned, parts: tuple[str, ...]) -> list[str]:
    """Return the columns for the leading parts: a day says nothing without its month."""
    found = free.named(parts[:1])[:1]
    return found + _parts_present(free, parts[1:]) if found else []


def _counted_time(free: _Unassigned, is_long: bool, has_header: bool) -> list[str]:
    if is_long:
        # Row numbers run across the series of a long table, so they are not its times.
        return [name for name in free.named(names.STEP) if free.whole_numbers(name) is not None][:1]
    counters = [name for name in free.named(names.STEP + names.ROW_NUMBER) if free.counts(name)]
    counters += [name for name in free.named(["t"]) if free.is_evenly_spaced(name)]
    first = next(iter(free.kinds), None)
    if not has_header and first is not None and free.counts(first):
        counters.append(first)
    return (counters + free.named(names.INDEX))[:1]


def _set_aside_labels(free: _Unassigned, may_have_notes: bool) -> None:
    """Drop the row numbers, calendar columns and notes that are left once the time is found."""
    labels = free.named(names.INDEX) + [name for name in free.named(("t", *names.ROW_NUMBER)) if free.counts(name)]
    calendar = [
        name
        for name in free.named(names.CALENDAR)
        if free.kinds[name] != "number" or free.whole_numbers(name) is not None
    ]
    free.take(labels)
    others = free.take(calendar)
    if may_have_notes and free.of_kind("number"):
        texts = [name for name in free.of_kind("word", "date") if free.columns[name].dtype == object]
        others += free.take([n for n in texts if "number" not in map(cell_kind, pd.unique(free.columns[n]))])
    if others:
        warnings.warn(f"Not read as series: {listing(others)}.", stacklevel=2)


def _long_value(free: _Unassigned) -> list[str]:
    found = free.named(names.VALUE)[:1] or free.of_kind("number", "missing") or list(free.kinds)
    if len(found) > 1:
        raise ValueError(
            f"any of {listing(found)} could hold the values. Name one with --value-col (and the times with "
            "--time-col). A file with one series a row must be transposed first."
        )
    return found


def _warn_of_doubts(free: _Unassigned, roles: Roles, has_header: bool) -> None:
    if not has_header:
        warnings.warn("There is no header row, so the columns are called by their numbers.", stacklevel=2)
    if roles.time:
        return
    unused = [name for name in free.kinds if name not in roles.values]
    if roles.id is not None and unused:
        warnings.warn(
            f"Rows were read in file order. If one of {listing(unused)} holds times, pass --time-col.",
            stacklevel=2,
        )
    first = roles.values[0]
    if roles.id is None and len(roles.values) > 1 and free.counts(first):
        warnings.warn(f"{first!r} was read as a series. If it holds times, pass --time-col.", stacklevel=2)

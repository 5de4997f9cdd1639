"""Which columns tell the series apart."""

import re

import numpy as np
import pandas as pd

from skgacf._data.messages import advise, say
from skgacf._data.table import names
from skgacf._data.table.cells import value_kind
from skgacf._data.table.find_time import step_columns
from skgacf._data.table.labels import is_flag_named
from skgacf._data.table.roles import Unassigned
from skgacf._data.table.table import Column, count_distinct, listing
from skgacf._data.time.looks import MONTH, WEEKDAY

SHORTEST_SERIES = 8  # rows; a label that changes more often is no id, unless the times call for one
_LONGEST_FLAG = 3  # characters
_CLEAR_GAIN = 0.25  # the share of rows that a column under an unknown name must tell apart


def _count(columns: list[Column], n_rows: int) -> int:
    return count_distinct(columns) if columns and n_rows else min(n_rows, 1)


def _is_label(column: Column) -> bool:
    if column.kind == "number" and not isinstance(column.name, str):
        return False
    if column.normal in names.CALENDAR or column.normal in names.VALUE:
        return False
    if column.kind == "word":
        return True
    if column.kind != "number" or not (column.is_group_named or column.in_index):
        return False
    return column.is_whole or (not column.is_typed_number and "word" in map(value_kind, column.factors[1]))


def _by_promise(columns: list[Column]) -> list[Column]:
    order = {name: rank for rank, name in enumerate(names.ID)}
    return sorted(columns, key=lambda c: (order.get(c.normal, len(order)), not (c.is_group_named or c.in_index)))


def _fewest(fixed: list[Column], added: list[Column], n_rows: int) -> list[Column]:
    """Leave out what the others imply, as a store implies its region."""
    if len(added) > 1:
        total = _count(fixed + added, n_rows)
        for column in reversed(added):
            others = [other for other in added if other is not column]
            added = others if _count(fixed + others, n_rows) == total else added
    return sorted(added, key=lambda column: column.position)


def _named_id(free: Unassigned, time: list[Column]) -> list[Column]:
    """An "id" may number the rows, and a "series" may be one."""
    for column in free.named(names.ID):
        if not column.repeats and free.n_rows > 2 * SHORTEST_SERIES:
            continue
        if column.kind == "number":
            is_group = column.is_whole and column.repeats
            if is_group and time and _count(time, free.n_rows) == free.n_rows:
                is_group = column.run_length > 0
            if column.counts or not (is_group or (column.normal == "id" and free.named(names.VALUE))):
                continue
        return [column]
    return []


def _may_be_flag(column: Column, free: Unassigned) -> bool:
    """A status is named so, or stands after the values that it qualifies."""
    if column.is_group_named or column.in_index:
        return False
    before = [other for other in free.of_kind("number") if other.position < column.position]
    follows_values = any(not names.is_telling(other.name) or other.normal in names.VALUE for other in before)
    is_short = all(len(str(cell)) <= _LONGEST_FLAG for cell in column.factors[1][:20])
    return is_flag_named(column) or (is_short and follows_values)


def _resolving(free: Unassigned, labels: list[Column], ids: list[Column], time: list[Column]) -> list[Column]:
    """The labels that, with the ids so far, give each row a time of its own."""
    added: list[Column] = []
    n_rows = free.n_rows
    before = _count(time + ids, n_rows)
    for column in labels:
        if before == n_rows:
            break
        after = _count([*time, *ids, *added, column], n_rows)
        is_named = column.is_group_named or column.in_index
        is_enough = after == n_rows and not (ids or added) and not _may_be_flag(column, free)
        is_clear = after - before >= _CLEAR_GAIN * n_rows or is_enough
        # A label that hardly repeats numbers the rows: it would tell any rows apart.
        is_group = n_rows <= 2 * SHORTEST_SERIES or 2 * len(column.factors[1]) <= n_rows
        if after > before and is_group and (is_named or is_clear):
            added, before = [*added, column], after
    return _fewest(time + ids, added, n_rows)


def _takes_turns(column: Column) -> bool:
    """As the ids of series do that are sampled one after the other; the days of the week do not count."""
    codes, distinct = column.factors
    is_calendar = re.fullmatch(rf"{WEEKDAY}|{MONTH}", str(distinct[0]).strip(), re.I)
    is_long = len(codes) >= SHORTEST_SERIES * len(distinct)
    return is_long and not is_calendar and bool((codes[len(distinct) :] == codes[: -len(distinct)]).all())


def _count_empty(column: Column) -> int:
    codes, distinct = column.factors
    return int(np.array([pd.isna(cell) is True or cell == "" for cell in distinct])[codes].sum())


def _evident(free: Unassigned, labels: list[Column], is_timed: bool, value_is_told: bool) -> list[Column]:
    """Ids for which the times give no cause: there are none, or no two series share one."""
    if is_timed and len(free.of_kind("number")) > 1 and not value_is_told and not free.named(["y"]):
        return []  # a wide table with a column of notes

    def is_id(column: Column) -> bool:
        if not column.repeats or column.normal in names.NOTE or (is_timed and _may_be_flag(column, free)):
            return False
        if is_timed and 2 * _count_empty(column) > free.n_rows:
            return False  # remarks on a few rows
        if column.kind == "word" and (not is_timed or column.is_group_named):
            return True
        if column.kind == "word" and _takes_turns(column):
            return True
        return column.run_length >= (min(SHORTEST_SERIES, free.n_rows) if column.kind == "word" else SHORTEST_SERIES)

    found = [column for column in labels if is_id(column)]
    found = _fewest([], found, free.n_rows) or found[:1]
    if len(found) > 1 and not all(column.is_group_named or column.in_index for column in found):
        advice = say("Name one or more with {id_col}, or pass {layout:wide} and {value_col}.")
        raise ValueError(f"any of {listing(found)} could hold the ids. " + advice)
    return found


def long_ids(free: Unassigned, ids: list[Column], time: list[Column], value_is_told: bool) -> list[Column]:
    """The id columns besides ``ids``, in a table that may be long."""
    named = [] if ids else _named_id(free, time)
    ids = ids or named
    labels = _by_promise([column for column in free if column not in ids and _is_label(column)])
    if not labels or not free.n_rows:
        return named
    steps = time or [column for column in step_columns(free) if column.repeats][:1]
    found = _resolving(free, labels, ids, steps) if steps else []
    doubtful = []
    if not found and not ids:
        found = _evident(free, labels, bool(time), value_is_told)
        doubtful = [column for column in found if time and not column.run_length and not column.in_index]
    if doubtful := doubtful or [column for column in found if not (column.is_group_named or column.in_index)]:
        advise("The column {} was read as ids. If not, pass {id_col} or {layout:wide}.", listing(doubtful))
    return named + found


def row_ids(labels: list[Column], n_rows: int) -> list[Column]:
    """The fewest labels that give each row a name of its own; none if they cannot."""
    usable = [c for c in labels if c.kind in ("word", "missing") or (c.kind == "number" and _is_row_label(c))]
    usable = sorted(_by_promise(usable), key=_is_last_resort)
    for column in usable:
        if not column.repeats and column.kind != "missing":
            return [column]
    added: list[Column] = []
    for column in usable:
        if _count([*added, column], n_rows) > _count(added, n_rows):
            added.append(column)
        if _count(added, n_rows) == n_rows:
            return _fewest([], added, n_rows)
    return []


def _is_last_resort(column: Column) -> bool:
    """Notes, and line numbers beside the names."""
    is_line_number = not (column.is_group_named or column.in_index) and column.counts and column.numbers[0] in (0, 1)
    return is_line_number or column.normal in (*names.INDEX, *names.NOTE)


def _is_row_label(column: Column) -> bool:
    is_named = column.is_group_named or column.in_index or column.normal in names.INDEX
    return is_named or (column.position == 0 and column.is_whole)

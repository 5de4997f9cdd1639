"""Which columns hold the time of each row."""

import re

import numpy as np
import pandas as pd

from skgacf._data.table import names
from skgacf._data.table.headings import are_digit_dates, are_years, is_part_of_a_year
from skgacf._data.table.roles import Unassigned
from skgacf._data.table.table import Column, listing

_AFTER_A_YEAR = (("month", "day", "hour", "minute"), ("month", "day", "time"), ("week",), ("quarter",), ("period",))
_AFTER_A_DATE = (("time",), ("hour", "minute"))


def is_calendar_part(column: Column) -> bool:
    """Whether a column under a name such as month holds what the name says, and not a series."""
    if column.kind != "number":
        return True
    largest = names.PARTS[names.PART_OF[column.normal]][1] if column.normal in names.PART_OF else np.inf
    return column.is_whole and (column.counts or bool(column.numbers.max(initial=0) <= largest))


def is_decimal_year(column: Column) -> bool:
    """Whether numbers such as 1990.04, 1990.13 say again what other columns say."""
    if not isinstance(column.name, str):
        return False
    if column.normal in names.DECIMAL_YEAR:
        return True
    if not re.search("date|year|time", column.normal):
        return False
    steps = np.abs(np.diff(column.numbers))
    return bool(((column.numbers > 1500) & (column.numbers < 2300)).all() and len(steps) and np.median(steps) <= 0.5)


def _is_time_of_day(column: Column) -> bool:
    return column.kind == "duration" or all(re.fullmatch(r"\d\d\.\d\d\.00", str(cell)) for cell in column.cells[:9])


def _part(free: Unassigned, part: str) -> list[Column]:
    if part == "time":
        return [column for column in free.named(["time"]) if _is_time_of_day(column)][:1]
    if part == "period":
        return [c for c in free.named(["period"]) if c.kind == "word" and is_part_of_a_year(c.cells[0])][:1]
    return [column for column in free.named(names.PARTS[part][0]) if is_calendar_part(column)][:1]


def _leading_parts(free: Unassigned, parts: tuple[str, ...]) -> list[Column]:
    """A day says nothing without its month."""
    found = _part(free, parts[0]) if parts else []
    return found + _leading_parts(free, parts[1:]) if found else []


def _has_time_of_day(column: Column) -> bool:
    return any(re.search(r"[1-9]\d?:\d\d|:0?[1-9]", str(cell)[:19]) for cell in pd.Series(column.cells[:50]))


def calendar_time(free: Unassigned) -> list[Column]:
    """A column of dates, or those that spell a date together."""
    dated, named = free.of_kind("date"), free.named(names.DATE)
    found = [column for column in named if column in dated] or [column for column in dated if column.in_index] or named
    if not found and len(dated) > 1:
        found = [column for column in dated if column.normal in ("time", *names.STEP)][:1]
        if not found:
            raise ValueError(f"any of {listing(dated)} could hold the times. Name one with --time-col.")
    if found := (found or dated)[:1]:
        parts = max((_leading_parts(free, parts) for parts in _AFTER_A_DATE), key=len)
        is_needed = parts and (parts[0].normal == "time" or (parts[0].kind == "number" and found[0].repeats))
        return found + parts if is_needed and not _has_time_of_day(found[0]) else found
    years = [column for column in free.named(names.YEAR) if column.is_whole or column.kind == "word"]
    parts = max((_leading_parts(free, parts) for parts in _AFTER_A_YEAR), key=len) if years else []
    decimal = [column for column in free.named(names.DECIMAL_YEAR) if column.kind == "number"]
    if years and (parts or not decimal):
        return years[:1] + parts
    found = decimal or free.named(["time"]) or free.named(names.YEAR) or free.of_kind("duration")
    first = [
        c for c in list(free)[:1] if c.position == 0 and not (c.in_index or c.is_group_named) and len(free.all) > 1
    ]
    return (found or [column for column in first if are_years(column.cells) or are_digit_dates(column.cells)])[:1]


def step_columns(free: Unassigned) -> list[Column]:
    """Whole numbers under a name such as t or period."""
    return [column for column in free.named(names.STEP) if column.is_whole]


def _is_evenly_spaced(column: Column) -> bool:
    steps = np.diff(column.numbers)
    return bool(len(steps) > 1 and steps[0] > 0 and np.allclose(steps, steps[0]))


def _restarts(column: Column) -> bool:
    """Whether it counts the steps of one series after another, whose ids were not found."""
    return column.is_whole and len(column.cells) > 1 and bool((np.diff(column.numbers) == 1).mean() >= 0.85)


def counted_time(free: Unassigned, is_long: bool, has_header: bool) -> list[Column]:
    """A column that numbers the steps."""
    if is_long:
        return step_columns(free)[:1]  # row numbers run across the series, so they are not its times
    counters = [column for column in free.named(names.STEP + names.ROW_NUMBER) if column.counts]
    counters += [column for column in free.named(["t"]) if _is_evenly_spaced(column)]
    counters += [column for column in free.named(names.PLAIN_STEP) if _restarts(column)]
    counters += [column for column in list(free)[:1] if not has_header and column.counts]
    return (counters + free.named(names.INDEX))[:1]

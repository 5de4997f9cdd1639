"""Which columns hold the time of each row."""

import re

import numpy as np

from skgacf._data.messages import advise, note, refusal, say
from skgacf._data.table import names
from skgacf._data.table.cells import column_kind
from skgacf._data.table.events import merging_advice
from skgacf._data.table.labels import numbers_the_rows
from skgacf._data.table.roles import Unassigned
from skgacf._data.table.table import Column, count_distinct, listing
from skgacf._data.time.counts import are_day_counts
from skgacf._data.time.looks import are_digit_dates, is_part_of_a_year
from skgacf._data.time.parts import HOUR, HOUR_SPAN, IN_TURN, SLOT, slots_a_day
from skgacf._data.time.years import PLAIN, are_years, is_year

_AFTER_A_YEAR = (("month", "day", "hour", "minute"), ("month", "day", "time"), ("week",), ("quarter",), ("period",))
_AFTER_A_DATE = (("time",), ("hour", "minute"))
# The numbers on which the second, third, ... part may end: quarters, months, weeks or days; days; hours; minutes.
_LAST_NUMBERS = {1: (4, 12, 52, 53, 365, 366), 2: range(28, 32), 3: range(12, 25), 4: range(30, 60)}
_PART_NAME = re.compile(r"\d+|mm|dd|hh|mn|mi")
_LEADING = 4  # columns, among which a time without a telling name is sought
_FEWEST_ROWS = 8
_MOSTLY = 0.9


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
    if not re.search(r"date|year|time|^\d+$", column.normal):
        return False
    steps = np.abs(np.diff(column.numbers))
    return bool(PLAIN.hold(column.numbers).all() and len(steps) and np.median(steps) <= 0.5)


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


def is_worded_part(column: Column) -> bool:
    return column.kind == "word" and all(map(is_part_of_a_year, column.cells[:12]))


def _with_following_parts(free: Unassigned, start: list[Column]) -> list[Column]:
    """Add the next columns for as long as they count up within the time so far, as the days of a month do."""
    following = [column for column in free if column.position > start[-1].position]
    found, tried = list(start), list(start)
    for column in following[: len(IN_TURN) - len(start)]:
        if column.position != tried[-1].position + 1 or column.is_group_named or column.normal in names.VALUE:
            break
        if len(tried) == 1 and is_worded_part(column):
            found = tried = [*tried, column]
        elif free.n_rows < _FEWEST_ROWS or not column.is_whole or column.numbers.min() < 0:
            break
        elif len(column.factors[1]) == 1 and len(tried) < 3 and 1 <= column.numbers[0] <= 12:
            tried = [*tried, column]  # the one month of a short file, if days follow
        elif _counts_within(column, tried):
            found = tried = [*tried, column]
        else:
            break
    return found


def doubt_guessed_parts(time: list[Column]) -> None:
    """Twelve regions within each year look like months, unless a name says otherwise."""
    if len(time) < 2 or time[0].kind != "number":
        return
    guessed = [c for c in time[1:] if c.kind == "number" and c.normal not in names.PART_OF]
    if guessed := [column for column in guessed if not _PART_NAME.fullmatch(column.normal)]:
        advise("{} was read as a part of the date. If it tells series apart, pass {id_col}.", listing(guessed))


def _counts_within(column: Column, earlier: list[Column]) -> bool:
    """Whether it counts evenly while the earlier parts stay the same, and as far as the calendar does."""
    is_within = np.all([np.diff(part.factors[0]) == 0 for part in earlier], axis=0)
    steps = np.diff(column.numbers)[is_within]
    steps = steps[steps != 0]
    if not len(steps) or (steps == np.median(steps)).mean() < _MOSTLY:
        return False
    highest, ends = column.numbers.max(), _LAST_NUMBERS[len(earlier)]
    return highest in ends or bool(is_within.all() and highest < max(ends))


def _one_of_several_dates(dated: list[Column]) -> list[Column]:
    """The start and the end of an interval, or a time in two zones, tell the same rows apart."""
    found = [column for column in dated if column.normal in ("time", *names.STEP)]
    if found:
        return found[:1]
    varying = [column for column in dated if len(column.factors[1]) > 1 and column.cells[0] != ""] or dated
    if _MOSTLY * count_distinct(varying) > count_distinct(varying[:1]):
        advice = say("Name one, as in {time_col:{}}. {}", str(varying[0].name), merging_advice([]))
        raise refusal("any of {} could hold the times. {}", listing(varying), advice)
    advise("Of {}, {!r} was read as the times. For another, pass {time_col}.", listing(dated), varying[0].name)
    return varying[:1]


def _by_date(free: Unassigned) -> list[Column]:
    """A column of dates, with the time of day if that stands apart."""
    dated, named = free.of_kind("date"), free.named(names.DATE)
    found = [column for column in named if column in dated] or [column for column in dated if column.in_index] or named
    found = found or (_one_of_several_dates(dated) if len(dated) > 1 else dated)
    if not found or found[0].has_time_of_day:
        return found[:1]
    date = found[0]
    parts = max((_leading_parts(free, parts) for parts in _AFTER_A_DATE), key=len)
    if parts and (parts[0].normal == "time" or (parts[0].kind == "number" and date.repeats)):
        return [date, *parts]
    following = [column for column in free if column.position == date.position + 1]
    return [date, *(column for column in following if _is_within_a_day(column) and date.repeats)]


def _is_within_a_day(column: Column) -> bool:
    """A time of day under any name; or hours or settlement periods, by their names and numbers."""
    if column.kind == "duration":
        return True
    if HOUR.fullmatch(column.normal):
        hours = [HOUR_SPAN.sub("", str(cell).strip()) for cell in column.factors[1]]
        return len(hours) > 20 and all(hour.isdecimal() and int(hour) <= 24 for hour in hours)
    is_slot = bool(SLOT.fullmatch(column.normal)) and column.is_whole
    return is_slot and column.numbers.min() == 1 and slots_a_day(column) is not None


def _by_year(free: Unassigned) -> list[Column]:
    """A column called year, with the parts of the year."""
    years = [column for column in free.named(names.YEAR) if column.is_whole or column.kind == "word"][:1]
    parts = max((_leading_parts(free, parts) for parts in _AFTER_A_YEAR), key=len) if years else []
    found = years + parts
    is_in_turn = [names.PART_OF.get(column.normal) for column in parts] == list(IN_TURN[1 : len(found)])
    if years and is_in_turn:
        found = _with_following_parts(free, found)
    decimal = [column for column in free.named(names.DECIMAL_YEAR) if column.kind == "number"]
    return found if len(found) > 1 or not decimal else decimal[:1]


def _rises_evenly(column: Column, longest: float = np.inf, rtol: float = 1e-5) -> bool:
    steps = np.diff(column.numbers)
    return bool(len(steps) > 1 and 0 < steps[0] <= longest and np.allclose(steps, steps[0], rtol))


def _by_content(free: Unassigned) -> list[Column]:
    """Years or dates in one of the first columns, whatever its name."""
    leading = [column for column in list(free)[:_LEADING] if not column.in_index and len(free.all) > 1]
    for column in leading:
        if column.is_group_named or not isinstance(column.name, str | int):
            continue
        head = column.cells[: 3 * _FEWEST_ROWS]
        is_dated = len(head) >= _FEWEST_ROWS and are_digit_dates(head)
        if column.position == 0 and (are_years(head) or is_dated):
            return [column]
        if not isinstance(column.name, str):
            continue
        if is_dated and re.search(r"dat|time|zeit|month|period|^\d+$", column.normal):
            return [column]
        if column.kind == "number" and are_day_counts(column.numbers, column.name):
            return [column]
        may_be_years = column.position == 0 and len(head) >= 2 * _FEWEST_ROWS and PLAIN.hold(column.numbers[0])
        if may_be_years and _rises_evenly(column, longest=1, rtol=0.15):  # such as 1990.04, 1990.13
            return [column]
        is_yearly = column.kind == "number" and all(map(is_year, column.cells[:_FEWEST_ROWS]))
        if is_yearly and len(found := _with_following_parts(free, [column])) > 1:
            return found
    return []


def calendar_time(free: Unassigned) -> list[Column]:
    """A column of dates, or those that spell a date together."""
    found = _by_date(free) or _by_year(free)
    found = found or (free.named(["time"]) or free.named(names.YEAR) or free.of_kind("duration"))[:1]
    return found or _by_content(free)


def dates_under_an_id(free: Unassigned) -> list[Column]:
    """The last row of a header may put a name such as "Series ID" over the dates."""
    first = free.all[0]
    if first not in free.named(names.ID) or first.in_index or first.kind != "word" or first.repeats:
        return []
    is_dated = column_kind(first.cells) == "date" and re.search(r"\d{4}|[a-zA-Z]{3}", str(first.cells[0]))
    is_alone = not free.of_kind("date", "word")[1:] and not free.named((*names.DATE, *names.STEP))
    return [first] if is_dated and is_alone and free.n_rows > 2 else []


def step_columns(free: Unassigned) -> list[Column]:
    """Whole numbers under a name such as t or period."""
    return [column for column in free.named(names.STEP) if column.is_whole]


def _restarts(column: Column) -> bool:
    """Whether it counts the steps of one series after another, whose ids were not found."""
    return column.is_whole and len(column.cells) > 1 and bool((np.diff(column.numbers) == 1).mean() >= 0.85)


def counted_time(free: Unassigned, is_long: bool, has_header: bool) -> list[Column]:
    """A column that numbers the steps."""
    if is_long:
        return step_columns(free)[:1]  # row numbers run across the series, so they are not its times
    counters = [column for column in free.named(names.STEP + names.ROW_NUMBER) if column.counts]
    counters += [column for column in free.named(["t"]) if _rises_evenly(column)]
    counters += [column for column in free.named(names.PLAIN_STEP) if _restarts(column)]
    counters += [column for column in list(free)[:1] if not has_header and column.counts]
    counters += free.named(names.INDEX)
    first = [column for column in list(free)[:1] if column.position == 0 and isinstance(column.name, str)]
    if not counters and first and len(free.all) > 1 and numbers_the_rows(first[0]):
        note(f"{first[0].name!r} numbers the rows, and was read as the times.")
        return first
    return counters[:1]

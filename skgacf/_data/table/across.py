"""The layouts in which time runs across the columns: one series a row, and years by months."""

import pandas as pd

from skgacf._data.messages import advise, note
from skgacf._data.table import names
from skgacf._data.table.cells import value_kind
from skgacf._data.table.find_ids import SHORTEST_SERIES, long_ids, row_ids
from skgacf._data.table.find_time import calendar_time, is_worded_part
from skgacf._data.table.labels import numbers_the_rows
from skgacf._data.table.roles import Roles, Unassigned, note_unread
from skgacf._data.table.table import Column, Table, listing
from skgacf._data.time.headings import Headings, find_headings, find_parts
from skgacf._data.time.years import NAMED, are_years

_SEASONAL_SWING = 4  # the change from month to month, in units of that from year to year
EACH_COLUMN = "Each column was read as a series. If each row is, pass {layout:rows}."


def _numeric(free: Unassigned) -> list[Column]:
    return [column for column in free.of_kind("number", "missing") if not column.in_index]


def as_grid(free: Unassigned, told: Roles, table: Table) -> Roles | None:
    """Years down the rows and months across, or the other way round."""
    numeric = _numeric(free)
    if len(numeric) < 3:
        return None
    years = told.time or [column for column in free.named((*names.YEAR, *names.INDEX)) if _holds_years(column)][:1]
    months = [c for c in told.time or free if is_worded_part(c)][:1]
    if not years and told.layout != "rows" and not table.has_header:
        return _unnamed_grid(free, told, numeric)
    if told.layout == "rows" or not (years or months):
        return None
    titles = [column.name for column in numeric]
    headings, time = find_headings(titles), months
    if not (months and headings and headings.kind == "years" and not headings.runs):
        if not years or not _holds_years(years[0]) or free.named(names.PART_OF) or free.of_kind("date"):
            return None
        counters, headings, time = headings, find_parts(titles), years
        if headings is None and counters and counters.times == list(range(1, 13)):
            headings = counters if told.layout == "grid" else None
            if headings is None:
                advise("The twelve numbered columns were read as series. If they are months, pass {layout:grid}.")
    if headings is None:
        return None
    values = free.take(numeric[j] for j in headings.positions)
    free.take(column for column in time if column not in told.time)
    ids = told.ids or free.take(long_ids(free, [], time, True))
    note_unread(_numeric(free))
    return Roles("grid", ids, time, values, headings=headings)


def _unnamed_grid(free: Unassigned, told: Roles, numeric: list[Column]) -> Roles | None:
    """Years beside twelve columns, whose neighbours differ no more than the months of one series do."""
    years, *months = numeric
    if len(free.all) != 13 or len(months) != 12 or not are_years(years.cells):
        return None
    values = pd.DataFrame({j: column.numbers for j, column in enumerate(months)})
    across, down = (values.diff(axis=axis).abs().median().median() for axis in (1, 0))
    if told.layout != "grid":
        if not across <= _SEASONAL_SWING * down:
            return None
        advise("The twelve columns after the years were read as months. If they are series, pass {layout:wide}.")
    free.take(numeric)
    return Roles("grid", [], [years], months, headings=Headings("parts", list(range(12)), list(range(1, 13))))


def _holds_years(column: Column) -> bool:
    return column.is_whole and bool(NAMED.hold(column.numbers).all())


def _has_time_down_the_rows(free: Unassigned, headings: Headings | None) -> bool:
    """Under dates, only a column that plainly is the time outweighs them; "last updated" does not."""
    steps = [column for column in free.named(names.STEP) if not column.in_index]
    if headings is not None and headings.is_plainly_time:
        return any(not c.repeats for c in (*free.named((*names.DATE, "time", *names.YEAR)), *steps))
    return bool(calendar_time(free)) or any(column.is_whole or column.kind == "word" for column in steps)


def as_rows(free: Unassigned, told: Roles, table: Table) -> Roles | None:
    """One series a row: under times, under counters beside labels, or in a frame of nothing but numbers."""
    is_told, first = told.layout == "rows", free.all[0]
    numeric = _numeric(free)
    # Whether millions of times repeat is slow to learn, and matters only if there could be headings.
    is_timed = first.kind in ("date", "duration") and (len(numeric) < 3 or not first.repeats)
    if not is_told and (told.time or is_timed):
        return None
    headings = find_headings([column.name for column in numeric])
    if headings and 2 * len(headings.positions) <= len(numeric) and not (is_told and headings.kind != "counters"):
        headings = None
    if not is_told and _has_time_down_the_rows(free, headings):
        return None
    values = numeric if headings is None else [numeric[j] for j in headings.positions]
    if headings is None and is_told:
        values = [column for column in values if not column.is_group_named and column.normal not in names.INDEX]
        if table.has_header and any(isinstance(column.name, str) for column in values):
            note(f"The column names are no run of times, so {listing(values)} were read as steps, in this order.")
    taken = set(values)
    labels = [column for column in free if column not in taken]
    if not is_told and (headings is None or not headings.is_plainly_time):
        if table.is_frame and _is_plain_x(free, told, numeric, headings):
            if headings is None or headings.runs is None:
                return Roles("rows", told.ids, [], numeric)
        elif headings is None or not _counters_are_steps(told.ids or row_ids(labels, free.n_rows), values, free.n_rows):
            return None
    ids = told.ids or row_ids(labels, free.n_rows)
    if not ids and not table.is_frame and any(column.kind == "word" for column in labels):
        raise ValueError(f"each row is a series, but {listing(labels)} do not tell the rows apart. Correct the labels.")
    if not values:
        raise ValueError(f"none of {listing(free.all)} holds numbers.")
    note_unread([c for c in labels if c.kind == "number" and c not in ids and not (c.is_group_named or c.in_index)])
    return Roles("rows", ids, [], values, headings=headings)


def _is_plain_x(free: Unassigned, told: Roles, numeric: list[Column], headings: Headings | None) -> bool:
    if len(numeric) < 2 or len(numeric) < sum(not column.in_index for column in free):
        return False
    if any(not column.in_index for column in told.ids) or free.named(("y", "value")):
        return False
    named = [column for column in free if names.is_telling(column.name)] if headings is None else []
    if headings is not None:
        named = [numeric[j] for j in set(range(len(numeric))) - set(headings.positions)]
    steps = [
        column
        for column in named
        if column.normal in names.STEP and (column.counts or (not column.in_index and column.is_whole))
    ]
    labels = [c for c in named if not c.in_index and (c.is_group_named or c.normal in names.INDEX) and c.is_whole]
    first = free.all[0]
    is_counter = not first.in_index and isinstance(first.name, str) and (headings is None or first in named)
    if is_counter and (numbers_the_rows(first) or (first.normal in names.ROW_NUMBER and first.counts)):
        return False
    if steps or any(column.counts or column.run_length > 1 or headings for column in labels):
        return False
    is_tall = headings is None and free.n_rows > len(numeric) >= SHORTEST_SERIES and not free.all[0].in_index
    if is_tall and all(value_kind(column.name) == "word" for column in numeric):
        advise("Nothing marks the time, so each row was read as a series. If each column is, pass {layout:wide}.")
    return True


def _counters_are_steps(ids: list[Column], values: list[Column], n_rows: int) -> bool:
    """Columns x1, x2, ... may as well be series, unless the rows have names."""
    if not ids or len(values) < min(n_rows, SHORTEST_SERIES):
        return False
    if len(ids) == 1 and ids[0].counts:
        if ids[0].normal in names.INDEX or not ids[0].is_group_named or len(values) < SHORTEST_SERIES:
            return False
        counts_days = names.normal_name(values[0].name).rstrip("_0123456789") in ("d", "w", "m", *names.STEP)
        if not counts_days and len(values) <= n_rows:
            advise(EACH_COLUMN)
            return False
    elif all(column.kind == "word" or column.is_group_named for column in ids):
        return True
    elif len(values) <= n_rows:
        return False
    advise("Each row was read as a series. If each column is, pass {layout:wide}.")
    return True

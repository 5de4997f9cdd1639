"""Name the roles of a table's columns. Every file and frame, local or on Dask, is read as ``assign_roles`` says."""

from skgacf._data.messages import advise, note, refusal, say
from skgacf._data.table import names
from skgacf._data.table.across import EACH_COLUMN, as_grid, as_rows
from skgacf._data.table.cells import value_kind
from skgacf._data.table.events import doubt_detected_ids, merging_advice
from skgacf._data.table.find_ids import SHORTEST_SERIES, long_ids
from skgacf._data.table.find_time import (
    calendar_time,
    counted_time,
    dates_under_an_id,
    doubt_guessed_parts,
    is_calendar_part,
    is_decimal_year,
)
from skgacf._data.table.labels import is_flag_named, is_key, is_label
from skgacf._data.table.options import ReadOptions
from skgacf._data.table.roles import Roles, Unassigned, note_unread
from skgacf._data.table.table import Column, Table, count_distinct, listing


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    """What the options leave open is told from the names and the cells; what these leave open is an error."""
    free = Unassigned(table)
    ids = [column for name in _id_names(free, options.id_col) for column in free.take_told(name, "id_col")]
    time = free.take_told(options.time_col, "time_col")
    values = free.take_told(options.value_col, "value_col")
    regressors = [column for name in options.regressors for column in free.take_told(name, "regressors")]
    if len(table.columns) == 1 and not (ids or time or regressors) and options.layout in (None, "wide"):
        return Roles("wide", [], [], table.columns)
    if not time and not ids and options.layout in (None, "wide"):
        time = free.take(dates_under_an_id(free))
    told = Roles(options.layout or "", ids, time, values, regressors)
    if not table.has_header:
        note("There is no header row, so the columns are called by their numbers.")
    if options.layout not in ("long", "wide") and not values and not regressors:
        roles = as_grid(free, told, table) or as_rows(free, told, table)
        if roles is not None:
            return roles
    if options.layout == "rows":
        raise refusal("{layout:rows} takes no {value_col} or {regressors}.")
    if options.layout == "grid":
        raise refusal("{layout:grid} needs years by months or quarters, and takes no {value_col} or {regressors}.")
    return _down_the_rows(free, told, table, options)


def _id_names(free: Unassigned, told: object) -> list:
    """Several come as a list, or as one text with commas."""
    present = [column.name for column in free.all]
    if isinstance(told, list) or (isinstance(told, tuple) and told not in present):
        return [name for item in told for name in _id_names(free, item)]
    if isinstance(told, str) and told not in present and not free.named([names.normal_name(told)]):
        return [name.strip() for name in told.split(",")]
    return [told]


def _down_the_rows(free: Unassigned, told: Roles, table: Table, options: ReadOptions) -> Roles:
    """A long or a wide table."""
    may_be_long = told.layout != "wide"
    sure = names.SURE_ID if options.freq is None else ("unique_id", "series_id")
    ids = told.ids or free.take(free.named(sure)[:1] if may_be_long else [])
    time = told.time or free.take([] if options.in_order and ids else calendar_time(free))
    doubt_guessed_parts(time)
    if may_be_long and not told.ids and options.freq is None and [column.normal for column in ids] != ["unique_id"]:
        ids += free.take(long_ids(free, ids, time, bool(told.values)))
        if ids and ids[0].normal not in names.SURE_ID:
            doubt_detected_ids(ids, time, told.values or _measures(free), options.duplicates != "invalid")
    if options.freq is not None and not ids and time:
        _report_pooling(free, time, options.duplicates)
    if told.layout == "long" and not ids:
        raise refusal("no column holds ids. Name one of {} with {id_col}.", listing(table.columns))
    time = time or free.take(counted_time(free, bool(ids), table.has_header))
    time = [] if options.in_order and ids else time
    values, is_single = told.values, bool(ids or told.regressors)
    if not values and options.has_values:
        values = free.named(names.VALUE)[:1] if is_single else []
        if not values:
            if options.freq is not None:
                _set_aside_keys(free)
            _set_aside_labels(free, time, table.has_header, is_single or told.layout == "wide")
            values = _one_value(free, ids + time if time else []) if is_single else list(free)
        if not values:
            raise refusal("none of {} is left for the values. Pass {value_col}.", listing(table.columns))
    is_numbered = not time or (time[0].normal in (*names.ROW_NUMBER, *names.INDEX) and time[0].kind == "number")
    if is_numbered and not told.layout and not told.time and len(values) > max(free.n_rows, SHORTEST_SERIES):
        advise(EACH_COLUMN)
    if not time and not options.in_order:
        _doubt_the_order(free, ids, values, table.has_header)
    return Roles("long" if ids else "wide", ids, time, values, told.regressors)


def _report_pooling(free: Unassigned, time: list[Column], duplicates: str) -> None:
    groups = [column for column in free if column.is_group_named and column.kind in ("word", "number")]
    groups = [column for column in groups if column.repeats and len(column.factors[1]) > 1]
    if groups and (duplicates != "sum" or count_distinct(time) < free.n_rows):
        advise("Rows were merged whatever their {}. To keep series apart, pass {id_col}.", listing(groups))


def _set_aside_keys(free: Unassigned) -> None:
    numeric = free.of_kind("number")
    keys = list(filter(is_key, numeric))
    if len(keys) < len(numeric):
        note_unread(free.take(keys))


def _set_aside_labels(free: Unassigned, time: list[Column], has_header: bool, is_settled: bool) -> None:
    """Drop the row numbers, calendar columns, flags and notes that are left once the time is found."""
    is_timed = bool(time)
    free.take(free.named(names.INDEX) + [c for c in free.named(("t", *names.ROW_NUMBER)) if c.counts])
    free.take(column for column in free if column.in_index)
    others = [column for column in free.named(names.CALENDAR) if is_calendar_part(column)]
    if is_timed:
        others += free.named(names.DATE + names.EPOCH) + [c for c in free.of_kind("number") if is_decimal_year(c)]
    others = free.take(others)
    labels = [column for column in free.of_kind("number", "missing") if time and is_label(column, time, has_header)]
    if any(column not in labels for column in free.of_kind("number")):
        others += free.take(labels)
    texts = free.of_kind("other") + free.of_kind("word", "date", "duration")
    texts = [c for c in texts if c.kind == "other" or "number" not in map(value_kind, c.factors[1])]
    if texts and free.of_kind("number"):
        if not (is_timed or is_settled or all(map(is_flag_named, texts))):
            raise refusal(
                "The column {!r} holds no numbers, and none holds times. Name the columns with "
                "{id_col}, {time_col} or {value_col}; or pass {layout:rows} if each row is a series, "
                "or {layout:wide} if each column is.",
                texts[0].name,
            )
        free.take(texts)
        if not is_settled:
            others += texts
    note_unread(others)


def _measures(free: Unassigned) -> list[Column]:
    found = free.of_kind("number") or free.of_kind("missing") or list(free)
    return [c for c in found if not (c.dtype.kind == "b" or (c.is_group_named and c.is_whole))] or found


def _one_value(free: Unassigned, keys: list[Column]) -> list[Column]:
    """``keys`` are the ids and the times, if there are times."""
    found = _measures(free)
    if len(found) > 1:
        has_repeats = keys and count_distinct(keys) < free.n_rows
        raise refusal(
            "any of {} could hold the values. Name one with {value_col} (and the times with {time_col}), "
            "or pass {layout:rows} if each row is a series.{}",
            listing(found),
            " " + merging_advice(found) if has_repeats else "",
        )
    return found


def _doubt_the_order(free: Unassigned, ids: list[Column], values: list[Column], has_header: bool) -> None:
    taken = set(values)
    if ids and (unused := [column for column in free if column not in taken and column.normal not in names.INDEX]):
        advise("Rows were read in the order given. If one of {} holds times, pass {time_col}.", listing(unused))
    if not ids and len(values) > 1 and values[0].counts:
        advise("{!r} was read as a series. If it holds times, pass {time_col}.", values[0].name)
    elif not ids and not has_header and len(values) > 1 and values[0].is_whole and values[0].run_length >= 2:
        advice = say("If it holds ids, pass {id_col}; if years, add a header row that names the year and the month.")
        note(f"{values[0].name!r} was read as a series. " + advice)

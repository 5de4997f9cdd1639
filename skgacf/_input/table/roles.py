"""Name the roles of a table's columns. Every file and frame, local or on Dask, is read as ``assign_roles`` says."""

from dataclasses import dataclass, field, replace

from skgacf._input.table import names
from skgacf._input.table.cells import value_kind
from skgacf._input.table.find_ids import long_ids, row_ids
from skgacf._input.table.find_time import calendar_time, counted_time, is_calendar_part, is_decimal_year
from skgacf._input.table.headings import Headings, find_headings, find_parts, is_part_of_a_year
from skgacf._input.table.options import ReadOptions
from skgacf._input.table.table import Column, Table, listing
from skgacf._input.table.unassigned import Unassigned
from skgacf._input.table.voice import note

_SHORTEST_SERIES = 8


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

    def on(self, table: Table) -> "Roles":
        """The same roles, in another part of the table."""
        parts = self.ids, self.time, self.values, self.regressors
        ids, time, values, regressors = ([table.columns[column.position] for column in part] for part in parts)
        return replace(self, ids=ids, time=time, values=values, regressors=regressors)


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    """What the options leave open is told from the names and the cells; what these leave open is an error."""
    free = Unassigned(table)
    ids = [column for name in _id_names(free, options.id_col) for column in free.take_told(name, "--id-col")]
    time = free.take_told(options.time_col, "--time-col")
    values = free.take_told(options.value_col, "--value-col")
    regressors = [column for name in options.regressors for column in free.take_told(name, "--regressors")]
    if len(table.columns) == 1 and not (ids or time or regressors) and options.layout in (None, "wide"):
        return Roles("wide", [], [], table.columns)
    told = Roles(options.layout or "", ids, time, values, regressors)
    if not table.has_header:
        note("There is no header row, so the columns are called by their numbers.")
    if options.layout not in ("long", "wide") and not values and not regressors:
        roles = _grid(free, told) or _rows(free, told, table)
        if roles is not None:
            return roles
    if options.layout in ("rows", "grid"):
        raise ValueError(
            f"--layout {options.layout} takes no --value-col or --regressors"
            + (", and needs years down the rows and months or quarters across." if options.layout == "grid" else ".")
        )
    return _down_the_rows(free, told, table, options)


def _id_names(free: Unassigned, told: object) -> list:
    """Several come as a list, or as one text with commas."""
    present = [column.name for column in free.all]
    if isinstance(told, list) or (isinstance(told, tuple) and told not in present):
        return [name for item in told for name in _id_names(free, item)]
    if isinstance(told, str) and told not in present and not free.named([names.normal_name(told)]):
        return [name.strip() for name in told.split(",")]
    return [told]


def _numeric(free: Unassigned) -> list[Column]:
    return [column for column in free.of_kind("number", "missing") if not column.in_index]


def _grid(free: Unassigned, told: Roles) -> Roles | None:
    """Years down the rows and months across, or the other way round."""
    numeric = _numeric(free)
    if len(numeric) < 3:
        return None
    years = told.time or [column for column in free.named((*names.YEAR, *names.INDEX)) if _holds_years(column)][:1]
    months = [c for c in told.time or free if c.kind == "word" and all(map(is_part_of_a_year, c.cells[:12]))][:1]
    if told.layout == "rows" or not (years or months):
        return None
    titles = [column.name for column in numeric]
    headings, time = find_headings(titles), months
    if not (months and headings and headings.kind == "years"):
        if not years or not _holds_years(years[0]) or free.named(names.PART_OF) or free.of_kind("date"):
            return None
        counters, headings, time = headings, find_parts(titles), years
        if headings is None and counters and counters.times == list(range(1, 13)):
            headings = counters if told.layout == "grid" else None
            if headings is None:
                note("The twelve numbered columns were read as series. If they are months, pass --layout grid.")
    if headings is None:
        return None
    values = free.take(numeric[j] for j in headings.positions)
    free.take(column for column in time if column not in told.time)
    ids = told.ids or free.take(long_ids(free, [], time, True))
    _note_unread(_numeric(free))
    return Roles("grid", ids, time, values, headings=headings)


def _holds_years(column: Column) -> bool:
    return column.is_whole and bool(((column.numbers >= 1000) & (column.numbers <= 2300)).all())


def _has_time_down_the_rows(free: Unassigned, headings: Headings | None) -> bool:
    """Under dates, only a column that plainly is the time outweighs them; "last updated" does not."""
    steps = [column for column in free.named(names.STEP) if not column.in_index]
    if headings is not None and headings.kind in ("dates", "years"):
        first = [column for column in free.all[:1] if column.kind in ("date", "duration")]
        return any(not c.repeats for c in (*first, *free.named((*names.DATE, "time", *names.YEAR)), *steps))
    return bool(calendar_time(free)) or any(column.is_whole or column.kind == "word" for column in steps)


def _rows(free: Unassigned, told: Roles, table: Table) -> Roles | None:
    """One series a row: under times, under counters beside labels, or in a frame of nothing but numbers."""
    numeric = _numeric(free)
    headings = find_headings([column.name for column in numeric])
    if headings is not None and 2 * len(headings.positions) <= len(numeric):
        headings = None
    is_told = told.layout == "rows"
    if not is_told and (told.time or _has_time_down_the_rows(free, headings)):
        return None
    values = numeric if headings is None else [numeric[j] for j in headings.positions]
    if headings is None and is_told:
        values = [column for column in values if not column.is_group_named and column.normal not in names.INDEX]
    taken = set(values)
    labels = [column for column in free if column not in taken]
    if not is_told and (headings is None or headings.kind == "counters"):
        if table.is_frame and _is_plain_x(free, told, numeric, headings):
            return Roles("rows", told.ids, [], numeric)
        if headings is None or not _counters_are_steps(told.ids or row_ids(labels, free.n_rows), values, free.n_rows):
            return None
    ids = told.ids or row_ids(labels, free.n_rows)
    if not ids and not table.is_frame and any(column.kind == "word" for column in labels):
        raise ValueError(f"each row is a series, but {listing(labels)} do not tell the rows apart. Correct the labels.")
    if not values:
        raise ValueError(f"none of {listing(free.all)} holds numbers.")
    _note_unread([c for c in labels if c.kind == "number" and c not in ids and not (c.is_group_named or c.in_index)])
    return Roles("rows", ids, [], values, headings=headings)


def _is_plain_x(free: Unassigned, told: Roles, numeric: list[Column], headings: Headings | None) -> bool:
    if len(numeric) < 2 or len(numeric) < sum(not column.in_index for column in free):
        return False
    if any(not column.in_index for column in told.ids) or free.named(("y", "value")):
        return False
    named = [column for column in free if names.is_telling(column.name)] if headings is None else []
    if headings is not None:
        named = [numeric[j] for j in set(range(len(numeric))) - set(headings.positions)]
    steps = [column for column in named if column.normal in names.STEP and column.counts]
    labels = [c for c in named if not c.in_index and (c.is_group_named or c.normal in names.INDEX) and c.is_whole]
    if steps or any(column.counts or column.run_length > 1 or headings for column in labels):
        return False
    is_tall = headings is None and free.n_rows > len(numeric) >= _SHORTEST_SERIES and not free.all[0].in_index
    if is_tall and all(value_kind(column.name) == "word" for column in numeric):
        note("Nothing marks the time, so each row was read as a series. If each column is, pass --layout wide.")
    return True


def _counters_are_steps(ids: list[Column], values: list[Column], n_rows: int) -> bool:
    """Columns x1, x2, ... may as well be series, unless the rows have names."""
    if not ids:
        return False
    if len(ids) == 1 and ids[0].counts:
        if ids[0].normal in names.INDEX or not ids[0].is_group_named or len(values) < _SHORTEST_SERIES:
            return False
        counts_days = names.normal_name(values[0].name).rstrip("_0123456789") in ("d", "w", "m", *names.STEP)
        if not counts_days and len(values) <= n_rows:
            note("Each column was read as a series. If each row is, pass --layout rows.")
            return False
    elif all(column.kind == "word" or column.is_group_named for column in ids):
        return True
    elif len(values) <= n_rows:
        return False
    note("Each row was read as a series. If each column is, pass --layout wide.")
    return True


def _down_the_rows(free: Unassigned, told: Roles, table: Table, options: ReadOptions) -> Roles:
    """A long or a wide table."""
    may_be_long = told.layout != "wide"
    ids = told.ids or free.take(free.named(names.SURE_ID)[:1] if may_be_long else [])
    time = told.time or free.take([] if options.in_order and ids else calendar_time(free))
    if may_be_long and not told.ids and [column.normal for column in ids] != ["unique_id"]:
        ids += free.take(long_ids(free, ids, time, bool(told.values)))
    if told.layout == "long" and not ids:
        raise ValueError(f"no column holds ids. Name one of {listing(table.columns)} with --id-col.")
    time = time or free.take(counted_time(free, bool(ids), table.has_header))
    time = [] if options.in_order and ids else time
    values, is_single = told.values, bool(ids or told.regressors)
    if not values and options.has_values:
        values = free.named(names.VALUE)[:1] if is_single else []
        if not values:
            _set_aside_labels(free, bool(time), is_single or told.layout == "wide")
            values = _one_value(free) if is_single else list(free)
        if not values:
            raise ValueError(f"none of {listing(table.columns)} is left for the values. Pass --value-col.")
    if not time and not options.in_order:
        _doubt_the_order(free, ids, values)
    return Roles("long" if ids else "wide", ids, time, values, told.regressors)


def _note_unread(columns: list[Column]) -> None:
    if columns:
        note(f"Not read as series: {listing(columns)}.")


def _set_aside_labels(free: Unassigned, is_timed: bool, is_settled: bool) -> None:
    """Drop the row numbers, calendar columns and notes that are left once the time is found."""
    free.take(free.named(names.INDEX) + [c for c in free.named(("t", *names.ROW_NUMBER)) if c.counts])
    free.take(column for column in free if column.in_index)
    others = [column for column in free.named(names.CALENDAR) if is_calendar_part(column)]
    if is_timed:
        others += free.named(names.DATE) + [c for c in free.of_kind("number") if is_decimal_year(c)]
    others = free.take(others)
    texts = free.of_kind("other") + free.of_kind("word", "date", "duration")
    texts = [c for c in texts if c.kind == "other" or "number" not in map(value_kind, c.factors[1])]
    if texts and free.of_kind("number"):
        if not (is_timed or is_settled):
            raise ValueError(
                f"The column {texts[0].name!r} holds no numbers, and none holds times. Name the columns with "
                "--id-col, --time-col or --value-col; or pass --layout rows if each row is a series, "
                "or --layout wide if each column is."
            )
        others += free.take(texts) * (is_timed and not is_settled)
    _note_unread(others)


def _one_value(free: Unassigned) -> list[Column]:
    found = free.of_kind("number") or free.of_kind("missing") or list(free)
    found = [column for column in found if not (column.is_group_named and column.is_whole)] or found
    if len(found) > 1:
        raise ValueError(
            f"any of {listing(found)} could hold the values. Name one with --value-col (and the times with "
            "--time-col), or pass --layout rows if each row is a series."
        )
    return found


def _doubt_the_order(free: Unassigned, ids: list[Column], values: list[Column]) -> None:
    taken = set(values)
    if ids and (unused := [column for column in free if column not in taken and column.normal not in names.INDEX]):
        note(f"Rows were read in the order given. If one of {listing(unused)} holds times, pass --time-col.")
    if not ids and len(values) > 1 and values[0].counts:
        note(f"{values[0].name!r} was read as a series. If it holds times, pass --time-col.")

"""Columns that describe the rows of a table in numbers: station numbers, coordinates, counters and status flags."""

import re

import numpy as np

from skgacf._data.table import names
from skgacf._data.table.table import Column

_FEWEST_ROWS = 8  # for the content alone to tell
_MOST_FLAGS = 12  # distinct values
_FLAG = re.compile(
    r"(?:^|_)(?:flags?|status|quality|qualit[aä]t|qualifiers?|q[acfn]|attributes|provisional|footnotes?)(?:_|$)|^q_"
)
_OF_A_PLACE = re.compile(
    r"(?:^|_)(?:stations?|stn|site|sensor|gauge|wmo|wban|lat|latitude|lon|long|longitude|elev|elevation|altitude)"
    r"(?:_?(?:id|no|nr|num|number|nummer)|_\(\w*\))?$|(?:^|_)(?:id|no|nr|number|record|seq)$"
)
_KEY = re.compile(r"[a-z]I[Dd]$|[a-z](?:No|Code)$|(?i:[\W_](?:id|code|no|nbr)$|^(?:id|zip|postcode)$)")


def is_flag_named(column: Column) -> bool:
    return column.normal in names.NOTE or bool(_FLAG.search(column.normal))


def is_key(column: Column) -> bool:
    """Whether numbers name a customer, an invoice or the like, so that their sum would mean nothing."""
    return (column.is_group_named or bool(_KEY.search(str(column.name)))) and bool((_levels(column) % 1 == 0).all())


def numbers_the_rows(column: Column) -> bool:
    """Whether it counts 0, 1, 2, ... or 1, 2, 3, ... over enough rows to be no chance."""
    if column.kind != "number" or len(column.cells) < _FEWEST_ROWS or str(column.cells[0]) not in ("0", "1"):
        return False
    return _is_consecutive(column)


def _is_consecutive(column: Column) -> bool:
    return bool((np.diff(column.numbers) == 1).all())


def _levels(column: Column) -> np.ndarray:
    return np.unique(column.numbers[~np.isnan(column.numbers)])


def is_label(column: Column, time: list[Column], has_header: bool) -> bool:
    """Whether a column of numbers or of nothing, in a table with times, is no series."""
    if not isinstance(column.name, str) or not len(column.cells):
        return False
    if is_flag_named(column):
        levels = _levels(column)
        return len(levels) <= _MOST_FLAGS and bool((levels % 1 == 0).all())
    is_long = len(column.cells) >= _FEWEST_ROWS
    leads = not time[0].in_index and column.position < time[0].position
    if is_long and (_OF_A_PLACE.search(column.normal) or column.is_group_named):
        return len(_levels(column)) == 1 or (leads and column.counts) or _is_consecutive(column)
    if is_long and leads and column.is_whole:
        return len(column.factors[1]) == 1 or _is_consecutive(column)
    if is_long and not has_header and column.is_whole:
        # Without a name to go by: a mark such as "final", which is switched once for all.
        return column.run_length >= _FEWEST_ROWS and _levels(column).tolist() in ([1], [0, 1])
    return False

"""Tables of events, such as orders, whose rows become series only once they are merged by period."""

import math
import re

from skgacf._data.messages import advise, refusal, say
from skgacf._data.table.labels import is_key
from skgacf._data.table.table import Column, count_distinct, listing

_FEWEST_ROWS = 30
_SHORTEST_SERIES = 4  # rows, on average
_FULLEST = 0.1  # the share of all pairs of a series and a time that have a row
_MOST_REPEATS = 0.05  # the share of rows whose series and time came before
_AMOUNT = re.compile(r"sales|amount|total|revenue|value|quantity|qty")


def merging_advice(values: list[Column]) -> str:
    """The options that make one series of them."""
    choice = ""
    if len(values) > 1:
        likeliest = max(values, key=lambda c: (bool(_AMOUNT.search(c.normal)), not is_key(c), not c.is_whole))
        choice = say("{value_col:{}} (or another column), ", str(likeliest.name))
    return say(
        "If the rows are transactions or irregular readings, pass {}{freq:D} (or another period) and "
        "{duplicates:sum} (or mean); {id_col} then splits them into series.",
        choice,
    )


def doubt_detected_ids(ids: list[Column], time: list[Column], values: list[Column], merges_repeats: bool) -> None:
    """Raise if the ids leave each series with scattered rows, and warn if they leave many rows of one time."""
    n_rows = len(ids[0].cells)
    if n_rows < _FEWEST_ROWS or len(time) != 1 or time[0].kind != "date":
        return
    n_times = len(time[0].factors[1])
    n_series = math.prod(len(column.factors[1]) for column in ids)  # at most, which mostly suffices
    if n_rows < _FULLEST * n_series * n_times:
        n_series = count_distinct(ids)
    has_repeats = not merges_repeats and count_distinct(ids + time) < (1 - _MOST_REPEATS) * n_rows
    if n_rows < _FULLEST * n_series * n_times:
        is_short = n_rows < _SHORTEST_SERIES * n_series
        is_log = (2 * n_times > n_rows or time[0].has_time_of_day) and not ids[0].run_length
        if is_short or is_log or has_repeats:
            fault = f"{listing(ids)} would split the {n_rows:,} rows into {n_series:,} scattered series."
            advice = say("If they are series as they stand, name their ids with {id_col}.")
            raise refusal("{} {} {}", fault, merging_advice(values), advice)
    if has_repeats:
        advise("Many rows repeat the time of another in their series. {}", merging_advice(values))

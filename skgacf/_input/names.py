"""Column names that say what a column is for, the most telling first."""

import re

ID = ("unique_id", "series_id", "item_id", "id", "series")
# A wide file may hold series under these names, so the content must agree.
GROUP = ("id", "name", "series_name", "item", "key", "variable", "group", "sku", "store", "product", "ticker")
VALUE = ("y", "value", "values", "val", "target", "obs_value")
DATE = ("ds", "date", "datetime", "date_time", "timestamp", "time_period", "dates", "datum", "fecha")
YEAR = ("year", "years", "yr", "jahr", "année", "annee", "año", "ano", "anno", "jaar")
QUARTER = ("quarter", "qtr")
CALENDAR = (*YEAR, *QUARTER, "month", "week", "day", "hour")
# "t" may be a temperature and "index" a price, so here too the content must agree.
STEP = ("t", "period", "step", "time_step", "timestep", "time_idx", *CALENDAR)
ROW_NUMBER = ("index", "idx", "row", "row_number", "rownames", "obs", "no", "nr", "n", "i", "#", "id")
INDEX = ("", "unnamed_0")

_KNOWN = frozenset((*ID, *VALUE, *DATE, *CALENDAR, "time"))


def normal_name(name: object) -> str:
    """Spell "Unique ID" and "unique-id" as "unique_id"."""
    return re.sub(r"[-\s.:_]+", "_", str(name).casefold()).strip("_")


def is_known_name(name: str) -> bool:
    return normal_name(name) in _KNOWN

"""Column names that say what a column is for, the most telling first."""

import re
import unicodedata

import numpy as np

SURE_ID = ("unique_id", "series_id", "item_id")
ID = (*SURE_ID, "id", "series")
# A wide table may hold series under these names, so the content must agree.
GROUP = (
    *("id", "name", "series_name", "item", "key", "variable", "group", "sku", "store", "product", "ticker", "code"),
    *("shop", "dept", "department", "station", "site", "sensor", "symbol", "firm", "company", "customer", "entity"),
    *("country", "region", "state", "county", "city", "geo", "location", "category", "family", "indicator"),
)
GROUP_ENDINGS = ("_id", "_code", "_name", "_nbr")
NOTE = (
    "note",
    "notes",
    "comment",
    "comments",
    "flag",
    "flags",
    "status",
    "obs_status",
    "quality",
    "source",
    "remark",
    "remarks",
)
VALUE = ("y", "value", "values", "val", "target", "obs_value")
DATE = (
    "ds",
    "date",
    "datetime",
    "date_time",
    "timestamp",
    "time_period",
    "dates",
    "datum",
    "fecha",
    "yyyymmdd",
    "yyyymm",
)
EPOCH = ("unix", "epoch", "unix_time", "unix_timestamp")
YEAR = ("year", "years", "yr", "yyyy", "jahr", "année", "annee", "año", "ano", "anno", "jaar")
DECIMAL_YEAR = ("decimal_date", "decimal_year", "decimal", "date_decimal", "dec_year", "date_frac", "fractional_year")
# The parts of a time that follow its year: their names, and their largest number.
PARTS = {
    "quarter": (("quarter", "qtr", "quartal"), 4),
    "month": (("month", "mon", "mo", "monat", "mes", "mois"), 12),
    "week": (("week",), 53),
    "day": (("day", "dy", "doy"), 366),
    "hour": (("hour", "hr"), 24),
    "minute": (("minute",), 59),
}
PART_OF = {name: part for part, (names, _) in PARTS.items() for name in names}
CALENDAR = (*YEAR, *PART_OF)
# "t" may be a temperature and "index" a price, so here too the content must agree.
PLAIN_STEP = ("t", "period", "step", "time_step", "timestep", "time_idx")
STEP = (*PLAIN_STEP, *YEAR, "quarter", "qtr", "month", "week", "day", "hour")
ROW_NUMBER = ("index", "idx", "row", "row_number", "rownames", "obs", "no", "nr", "n", "i", "#", "id")
INDEX = ("", "unnamed_0")

_KNOWN = frozenset((*ID, *VALUE, *DATE, *YEAR, "quarter", "qtr", "month", "week", "day", "hour", "time"))
_TELLING = _KNOWN.union(GROUP, DECIMAL_YEAR, CALENDAR, STEP, ROW_NUMBER, INDEX)


def composed(label: object) -> object:
    """Text in one Unicode normal form, so that an accent is the same however it was typed."""
    return unicodedata.normalize("NFC", label) if isinstance(label, str) else label


def all_composed(labels: np.ndarray) -> np.ndarray:
    """The same for many; the array itself if none can change."""
    if labels.dtype != object or all(label.isascii() for label in labels if isinstance(label, str)):
        return labels
    return np.fromiter(map(composed, labels), object)


def normal_name(name: object) -> str:
    """Spell "Unique ID" and "unique-id" as "unique_id"."""
    return re.sub(r"[-\s.:_]+", "_", str(composed(name)).casefold()).strip("_")


def is_known_name(name: str) -> bool:
    """Whether a cell that reads so is surely in a header."""
    return normal_name(name) in _KNOWN


def is_time_name(name: str) -> bool:
    return normal_name(name) in (*DATE, *YEAR, "time", "t")


def is_telling(name: object) -> bool:
    """Whether a column of numbers under this name could be anything but a series."""
    normal = normal_name(name)
    return normal in _TELLING or normal.endswith(GROUP_ENDINGS)

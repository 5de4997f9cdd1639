"""What counts as a year. The more easily a number could be something else, the narrower the range."""

import re
from typing import Any, NamedTuple

import numpy as np


class Years(NamedTuple):
    """Whole centuries."""

    first: int
    stop: int

    @property
    def pattern(self) -> str:
        centuries = range(self.first // 100, self.stop // 100)
        return rf"(?:{'|'.join(map(str, centuries))})\d\d"

    def hold(self, numbers: Any) -> Any:
        return (numbers >= self.first) & (numbers < self.stop)


NAMED = Years(1000, 2300)  # in a column that is called year
PLAIN = Years(1500, 2300)  # in any cell or heading
DATED = Years(1700, 2200)  # in 202401 and 20240131, which must also fit pandas' nanoseconds
CODED = Years(1900, 2100)  # in 202453 and 2024013123, which could be a counter or a Unix time
LAST_OF_TWO_DIGITS = 2049
YEAR = PLAIN.pattern


def is_year(cell: object) -> bool:
    return bool(re.fullmatch(YEAR, str(cell).strip()))


def are_years(cells: Any) -> bool:
    """Whether a column begins with years, one after the other."""
    years = cells[:6]
    return len(years) >= 3 and all(map(is_year, years)) and set(np.diff(list(map(int, years)))) in ({1}, {-1})

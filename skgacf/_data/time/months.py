"""The names of the months in the languages of the larger statistical offices."""

import re
from collections.abc import Iterable

# English, then German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian, in full and short.
_NAMES = {
    "jan": "january januar jänner janvier janv enero ene gennaio gen janeiro januari",
    "feb": "february februar février fevrier févr fevr fév febrero febbraio fevereiro fev februari",
    "mar": "march märz maerz mär mrz mars marzo março maart mrt marts",
    "apr": "april avril avr abril abr aprile",
    "may": "mai mayo maggio mag maio mei maj",
    "jun": "june juni juin junio giugno giu junho",
    "jul": "july juli juillet juil julio luglio lug julho",
    "aug": "august août aout agosto ago augustus augusti",
    "sep": "september sept septembre septiembre settembre set setembro",
    "oct": "october oktober okt octobre octubre ottobre ott outubro out",
    "nov": "november novembre noviembre novembro",
    "dec": "december dezember dez décembre decembre déc diciembre dic dicembre dezembro",
}
_ENGLISH = {name: month for month, names in _NAMES.items() for name in (month, *names.split())}

_IN_ENGLISH = "january february march april june july august september sept october november december"
_ALSO_WORDS = {"set", "gen", "out", "mag", "ago", "mars", "dic"}


def _any_of(names: Iterable[str]) -> str:
    """The longest first, so that none is cut short."""
    return f"(?:{'|'.join(sorted(sorted(names), key=len, reverse=True))})"


MONTH = _any_of(_ENGLISH)
ENGLISH_MONTH = _any_of([*_NAMES, *_IN_ENGLISH.split()])
PLAIN_MONTH = _any_of(set(_ENGLISH) - _ALSO_WORDS)  # "set 12" is no date, but "12 set 2020" is


def in_english(match: re.Match[str]) -> str:
    """The three-letter English name of a month found by ``MONTH``, between hyphens."""
    return f"-{_ENGLISH[match[0].lower()]}-"

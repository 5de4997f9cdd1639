"""Messages about tables name the command line's flags; for a caller in Python they name arguments instead."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from skgacf._data.status import warn

Voice = Callable[[str], str]

_FLAG = re.compile(
    r"--((?:id|time|value)-col|layout|sep|decimal|encoding|date-format|sheet|na-values|duplicates|regressors|freq"
    r"|skip-rows)\b"
    r"(?: ('[^']*'|(?:long|wide|rows|grid|mean|sum|\d+)\b))?"
)
_OF_EVERY_CALL = ("id-col", "time-col", "value-col", "regressors")
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(message: str) -> None:
    """Tell the user of an assumption."""
    held = _notes.get()
    if held is None:
        warn(message, UserWarning)
    else:
        held.append(message)


@contextmanager
def holding_notes() -> Iterator[list[str]]:
    """Collect the notes of a reading that may yet be given up."""
    held: list[str] = []
    token = _notes.set(held)
    try:
        yield held
    finally:
        _notes.reset(token)


def as_flags(message: str) -> str:
    """For the command line."""
    return message


def as_arguments(message: str) -> str:
    """For ``read_series``."""

    def argument(match: re.Match[str]) -> str:
        name, value = match[1].replace("-", "_"), match[2]
        if value is None:
            return name
        return f"{name}={value}" if value.isdecimal() or value[0] == "'" else f"{name}='{value}'"

    return _FLAG.sub(argument, message)


def as_call(message: str) -> str:
    """For ``identify`` and its kin, which take only some of the reader's arguments."""
    flags = dict.fromkeys(match[1] for match in _FLAG.finditer(message) if match[1] not in _OF_EVERY_CALL)
    names = " and ".join(flags).replace("-", "_")
    return as_arguments(message) + (f" (Give {names} to read_series(data, ...), and pass its result.)" if flags else "")


@contextmanager
def speaking(voice: Voice, source: str = "") -> Iterator[None]:
    """Give the notes and errors within in this voice."""
    try:
        with holding_notes() as held:
            yield
    except ValueError as error:
        raise ValueError(f"{source}: " * bool(source) + voice(str(error))) from error.__cause__
    finally:
        for message in dict.fromkeys(held):
            note(voice(message))

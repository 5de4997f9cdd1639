"""Errors and notes that carry the reader's options, which are arguments in Python and flags on the command line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from string import Formatter
from typing import NamedTuple

from skgacf._data.status import warn

_OF_EVERY_CALL = ("id_col", "time_col", "value_col", "regressors")
_notes: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class Option(NamedTuple):
    """An argument of ``read_series``, perhaps with a value to give it."""

    name: str
    value: object = None

    def __str__(self) -> str:
        return self.name if self.value is None else f"{self.name}={self.value!r}"


class Message(str):
    """The wording for Python, which keeps its parts for the command line to word."""

    parts: list[str | Option]

    def __add__(self, other: str) -> "Message":
        return say("{}{}", self, other)

    def __radd__(self, other: str) -> "Message":
        return say("{}{}", other, self)


def parts_of(text: object) -> list[str | Option]:
    return text.parts if isinstance(text, Message) else [str(text)]


def _message(parts: list[str | Option], postscript: str = "") -> Message:
    message = Message("".join(map(str, parts)) + postscript)
    message.parts = parts
    return message


def say(template: str, *items: object) -> Message:
    """As ``str.format``, but a field with a name is an option: ``{sep}``, ``{layout:rows}`` or ``{sheet:{}}``.

    The user's data goes among the ``items``, which are never altered, and not into the template.
    """
    parts: list[str | Option] = []
    remaining = iter(items)
    for text, name, spec, conversion in Formatter().parse(template):
        parts.append(text)
        if name:
            parts.append(Option(name, next(remaining) if spec == "{}" else spec or None))
        elif name is not None:
            item = repr(next(remaining)) if conversion else next(remaining)
            parts += [item] if isinstance(item, Option) else parts_of(format(item, spec) if spec else item)
    return _message(parts)


def refusal(template: str, *items: object) -> ValueError:
    """An error that names options; see ``say``."""
    return ValueError(say(template, *items))


def message_of(error: BaseException) -> str:
    """The text of an error or a warning, with any options that it carries."""
    return error.args[0] if error.args and isinstance(error.args[0], Message) else str(error)


def note(message: str) -> None:
    """Tell the user of an assumption."""
    held = _notes.get()
    if held is None:
        warn(message, UserWarning)
    else:
        held.append(message)


def advise(template: str, *items: object) -> None:
    """A note that names options; see ``say``."""
    note(say(template, *items))


@contextmanager
def holding_notes() -> Iterator[list[str]]:
    """Collect the notes of a reading that may yet be given up."""
    held: list[str] = []
    token = _notes.set(held)
    try:
        yield held
    finally:
        _notes.reset(token)


def options_of(message: str) -> list[str]:
    """The names of those that it carries, each once."""
    return list(dict.fromkeys(part.name for part in parts_of(message) if isinstance(part, Option)))


def as_call(message: str) -> str:
    """For ``identify`` and its kin, which take only some of the reader's arguments."""
    others = " and ".join(name for name in options_of(message) if name not in _OF_EVERY_CALL)
    if not others:
        return message
    return _message(parts_of(message), f" (Give {others} to read_series(data, ...), and pass its result.)")


@contextmanager
def speaking(wording: Callable[[str], str] | None = None, source: str = "") -> Iterator[None]:
    """Give each note within only once, and say where an error lies."""
    try:
        with holding_notes() as held:
            yield
    except ValueError as error:
        message = f"{source}: " + message_of(error) if source else message_of(error)
        raise ValueError(wording(message) if wording else message) from error.__cause__
    finally:
        for message in dict.fromkeys(held):
            note(wording(message) if wording else message)


@contextmanager
def reporting_damage(template: str) -> Iterator[None]:
    """Damage to a file surfaces from a library as many types, and a panic in Rust is no Exception."""
    try:
        yield
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise ValueError(template.format(" ".join(str(error).split()))) from error

"""Run a command, and turn what goes wrong into one line on standard error."""

import io
import logging
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from skgacf._cli.arguments import build_parser
from skgacf._cli.commands import COMMANDS
from skgacf._data.messages import Option, message_of, parts_of
from skgacf._kernels.compiler.events import LOGGER
from skgacf._report.text import printable


def _as_flag(option: Option) -> str:
    flag = f"--{option.name.replace('_', '-')}"
    return flag if option.value is None else f"{flag} {shlex.quote(str(option.value))}"


def _tell(kind: str, message: str) -> None:
    text = "".join(_as_flag(part) if isinstance(part, Option) else part for part in parts_of(message))
    print(f"skgacf: {kind}: {printable(' '.join(text.split()))}", file=sys.stderr)


def _show_warning(message: Warning | str, *where: Any, **more: Any) -> None:
    _tell("warning", message if isinstance(message, str) else message_of(message))


class _Notes(logging.Handler):
    """Shows what the package logs, in the form of the other messages."""

    def emit(self, record: logging.LogRecord) -> None:
        _tell("note", record.getMessage())


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0, or 1 for a mistake in the input, 2 for one in the flags, and 130 if interrupted."""
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(
            encoding=sys.stdout.encoding if sys.stdout.isatty() else "utf-8", errors="backslashreplace"
        )
    notes = _Notes()
    LOGGER.addHandler(notes)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = _show_warning
            COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (ValueError, OSError, ImportError, MemoryError) as error:
        _tell("error", message_of(error) or "There is not enough memory.")
        return 1
    except KeyboardInterrupt:
        _tell("error", "Interrupted.")
        return 130
    finally:
        LOGGER.removeHandler(notes)
    return 0

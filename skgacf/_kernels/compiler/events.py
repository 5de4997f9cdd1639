"""Hear when numba compiles, through its documented event API."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from numba.core import event

LOGGER = logging.getLogger("skgacf")


class _Listener(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self._callback = callback

    def on_start(self, started: event.Event) -> None:
        self._callback()

    def on_end(self, ended: event.Event) -> None:
        """numba requires it."""


def on_compile(callback: Callable[[], None]) -> AbstractContextManager[Any]:
    """Within the block, call ``callback`` before each function is compiled. Loading from the cache does not count."""
    return event.install_listener("numba:compile", _Listener(callback))


class CompileNotice(event.Listener):
    """Explains the wait, once a process, when one of its ``kernels`` is not found in the cache.

    It is a warning, since that is the lowest level that a program which has not set up logging shows.
    """

    def __init__(self) -> None:
        self.kernels: set[Any] = set()
        self.is_told = False
        event.register("numba:compile", self)

    def on_start(self, started: event.Event) -> None:
        if not self.is_told and started.data["dispatcher"] in self.kernels:
            self.is_told = True
            LOGGER.warning("Compiling skgacf for this machine, which takes a while; later runs reuse the result.")

    def on_end(self, ended: event.Event) -> None:
        """numba requires it."""

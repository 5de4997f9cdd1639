"""Hear when numba compiles, through its documented event API."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from numba.core import event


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

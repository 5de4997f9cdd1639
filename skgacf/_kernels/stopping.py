"""Let Ctrl-C end a long kernel. Python handles signals only between kernels, so a long one runs on another thread.

The kernel reads a flag in its inner loop. Once that is set, its passes return at once, and its results are void.
"""

import threading
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

_LONG = 500  # values: a kernel on fewer ends at once anyway
_own = threading.local()


def new_flag() -> np.ndarray:
    """Set its one element to stop the kernels that were given it."""
    return np.zeros(1, bool)


def obey(flag: np.ndarray) -> None:
    """Give this flag to the kernels of the calling thread, which is a worker."""
    _own.flag = flag


def current_flag() -> np.ndarray:
    """The calling worker's flag; or a new one."""
    return _own.flag if hasattr(_own, "flag") else new_flag()


def _run_beside(kernel: Any, arguments: tuple, flag: np.ndarray) -> None:
    kernel.compile(tuple(numba.typeof(argument) for argument in arguments))  # here, compiling can be interrupted
    errors: list[BaseException] = []

    def run() -> None:
        try:
            kernel(*arguments)
        except BaseException as error:
            errors.append(error)

    thread = threading.Thread(target=run)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.2)  # on Windows, a join without a limit ignores Ctrl-C
    except BaseException:
        flag[0] = True
        raise
    if errors:
        raise errors[0]


def run_stoppably(kernel: Callable[..., None], arguments: tuple, flag: np.ndarray, n_values: int) -> None:
    """Call a kernel whose ``arguments`` hold the ``flag``."""
    if n_values > _LONG and threading.current_thread() is threading.main_thread():
        _run_beside(kernel, arguments, flag)
    else:
        kernel(*arguments)
    if flag[0]:
        raise KeyboardInterrupt

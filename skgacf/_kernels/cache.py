"""numba's cache on disk, made so that a fault in it costs a compilation and nothing else."""

import contextlib
import pickle
import zlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps


class _SealedFiles:
    """numba's index and data files, with a seal on the data that says what they are for and that they are whole.

    numba numbers its data files without a lock, so two processes can file different signatures under one name.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, data: Any) -> None:
        payload = dumps(data)
        self._files.save(key, ((numba.__version__, key, zlib.crc32(payload)), payload))

    def load(self, key: Any) -> Any:
        seal, payload = self._files.load(key) or (None, b"")
        return pickle.loads(payload) if seal == (numba.__version__, key, zlib.crc32(payload)) else None


class ForgivingCache(FunctionCache):
    """What cannot be read is compiled and written anew; what cannot be written stays in memory."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: Any = _SealedFiles(self._cache_file)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with contextlib.suppress(OSError):
                self.flush()  # saving reads the index first
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)

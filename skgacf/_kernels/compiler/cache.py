"""numba's cache on disk, made so that a fault in it costs a compilation and nothing else.

It also suits a container image, as numba's own does not: a read-only folder is still read, and no file's time matters.
What no folder has is sought among the kernels that came with the wheel.
"""

import contextlib
import inspect
import pickle
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

from skgacf._kernels.compiler import precompiled

# numba takes the first of these folders that it can write to. The classes' names differ between releases.
_LOCATORS: list[Any] = CompileResultCacheImpl._locator_classes
_NUMBA_CACHE_DIR: Any = _LOCATORS[0]
_BESIDE_SOURCE: Any = _LOCATORS[1]
_USER_WIDE: Any = _LOCATORS[2]


class _LastResort(_USER_WIDE):
    """Names a folder although none is writable, where numba would do without a cache."""

    def ensure_cache_path(self) -> None:
        """Saving will fail, and be forgiven."""


class _AlwaysLocated(CompileResultCacheImpl):
    _locator_classes: Any = (*_LOCATORS, _LastResort)


def _read_only_folders(function: Callable[..., Any], chosen: str) -> list[str]:
    """The folders that numba passed over before it chose one."""
    locators = [_BESIDE_SOURCE, _USER_WIDE]
    if numba.config.CACHE_DIR:  # type: ignore[attr-defined]
        locators.insert(0, _NUMBA_CACHE_DIR)
    folders = [locator(function, inspect.getfile(function)).get_cache_path() for locator in locators]
    if chosen not in folders:  # the user has given numba other locators
        return []
    return folders[: folders.index(chosen)]


def _seal(key: Any, payload: bytes) -> tuple:
    return numba.__version__, key, zlib.crc32(payload)


def _load_sealed(files: Any, key: Any) -> Any:
    entry = files.load(key)
    if entry is None:
        return None
    seal, payload = entry
    return pickle.loads(payload) if seal == _seal(key, payload) else None


class _SealedFiles:
    """numba's index and data files, with a seal on the data that says what they are for and that they are whole.

    numba numbers its data files without a lock, so two processes can file different signatures under one name.
    """

    def __init__(self, writable: Any, read_only: list[Any], of_wheel: Any) -> None:
        self._writable = writable
        self._read_only = read_only
        self._of_wheel = of_wheel

    def flush(self) -> None:
        self._writable.flush()

    def save(self, key: Any, data: Any) -> None:
        payload = dumps(data)
        self._writable.save(key, (_seal(key, payload), payload))

    def load(self, key: Any) -> Any:
        for files in self._read_only:
            with contextlib.suppress(Exception):  # damage there cannot be mended
                data = _load_sealed(files, key)
                if data is not None:
                    return data
        data = _load_sealed(self._writable, key)
        return self._load_precompiled(key) if data is None else data

    def _load_precompiled(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # damage there cannot be mended
            wheel_key = precompiled.precompiled_key(key)
            if wheel_key is not None:
                return _load_sealed(self._of_wheel, wheel_key)
        return None


class ForgivingCache(FunctionCache):
    """What cannot be read is compiled and written anew; what cannot be written stays in memory."""

    _impl_class: Any = _AlwaysLocated

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # Older releases stamp the index with the source's time, which the layers of an image may round.
        stamp = zlib.crc32(Path(inspect.getfile(function)).read_bytes())

        def files_in(folder: str) -> Any:
            return IndexDataCacheFile(folder, self._impl.filename_base, stamp)

        read_only = [files_in(folder) for folder in _read_only_folders(function, self.cache_path)]
        self._cache_file: Any = _SealedFiles(files_in(self.cache_path), read_only, files_in(str(precompiled.FOLDER)))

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

"""Compiling hot loops with Numba, with a cache that can neither go stale nor be trusted when damaged."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, serialize

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F) -> F:
    """Compile on first use, free the GIL, and cache the machine code if any cache folder is writable.

    Sums may be reordered so that they use vector instructions. The order is fixed at compilation, so
    results do not depend on the number of threads. NaN and infinity keep their meaning.
    """
    dispatcher: Any = numba.njit(nogil=True, fastmath={"reassoc", "contract"}, error_model="numpy")(function)
    with suppress(RuntimeError):
        dispatcher._cache = _Cache(function)  # Numba has no public way to choose a cache.
    return cast(F, dispatcher)


@cache
def _source_hash() -> str:
    """Compiled code holds constants and functions from other files, so a change to any file makes it stale."""
    paths = sorted(Path(str(files("decide"))).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


class _CheckedFile(caching.IndexDataCacheFile):
    """Each entry carries its checksum, because loading damaged machine code could crash or give wrong numbers."""

    def save(self, key: object, data: object) -> None:
        content = serialize.dumps((_source_hash(), key, data))
        with suppress(Exception):  # A cache that cannot be written costs only time.
            super().save(key, (hashlib.sha256(content).digest(), content))  # type: ignore[no-untyped-call]

    def load(self, key: object) -> object:
        try:
            if (entry := super().load(key)) is None:  # type: ignore[no-untyped-call]
                return None
            checksum, content = entry
            if hashlib.sha256(content).digest() != checksum:
                return None
            source, own_key, data = pickle.loads(content)
        except Exception:  # Reading a damaged pickle can raise almost anything.
            with suppress(OSError):
                self.flush()
            return None
        return data if (source, own_key) == (_source_hash(), key) else None


class _Cache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        self._cache_file = _CheckedFile(self.cache_path, self._impl.filename_base, _source_hash())

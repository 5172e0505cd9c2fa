"""Compiling hot loops with Numba, with a cache that can neither go stale nor be trusted when damaged.

Numba's own cache (`cache=True`) falls short in three ways. It misses a change to a constant or a function in another
file. It runs damaged machine code without checking it. And two processes that write to it at once can mix up their
entries. So Numba is pointed at a working folder that belongs to this process alone, and `_saved_code` carries checked
copies of its files from one run to the next. Numba's event API tells us when there is something new to save.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from decide.solvers._saved_code import SavedCode

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
_CHANGING_SETTINGS = threading.Lock()


def compiled(function: F) -> F:
    """Return the function, compiled on first use. It frees the GIL, and is cached if any cache folder is writable.

    Sums may be reordered so that they use vector instructions. The order is fixed at compilation, so
    results do not depend on the number of threads. NaN and infinity keep their meaning.
    """
    return _compiled_with(function, _OPTIONS)


def compiled_exactly(function: F) -> F:
    """Do as `compiled` does, but keep every operation as it is written.

    A function that other compiled functions call is optimized again inside each of them. If sums may be reordered,
    its last digit can then depend on whether a process compiled it or loaded it from the cache.
    """
    return _compiled_with(function, _OPTIONS | {"fastmath": False})


def _compiled_with(function: F, options: dict[str, Any]) -> F:
    if not _can_be_cached():
        return cast(F, numba.njit(**options)(function))

    try:
        saved = SavedCode(f"{function.__module__}.{function.__qualname__}")
        dispatcher = _cached_in(saved.working_folder, function, options)
        saved.restore()
    except (OSError, RuntimeError):  # No folder can be written. Numba reports that as a RuntimeError.
        return cast(F, numba.njit(**options)(function))

    _SAVER.watch(dispatcher, saved)
    return cast(F, dispatcher)


def _can_be_cached() -> bool:
    """Return False if the user has turned compiling off, or has set their own rules for where Numba's cache goes."""
    settings = vars(numba.config)
    return not settings["DISABLE_JIT"] and not settings.get("CACHE_LOCATOR_CLASSES")


def _cached_in(folder: Path, function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return Numba's dispatcher for the function, with its cache in `folder`.

    Numba reads NUMBA_CACHE_DIR when a function is decorated. The setting is put back afterward, for other libraries.
    """
    settings: Any = numba.config
    with _CHANGING_SETTINGS:
        users_folder = settings.CACHE_DIR
        settings.CACHE_DIR = str(folder)
        try:
            dispatcher = numba.njit(cache=True, **options)(function)
        finally:
            settings.CACHE_DIR = users_folder

    if not any(folder.iterdir()):
        raise OSError(f"Numba chose a cache outside {folder}, which would go unchecked.")
    return dispatcher


@dataclass
class _Watched:
    """A compiled function, and how many of its signatures there were when it was last saved."""

    dispatcher: Any
    saved: SavedCode
    signatures_saved: int = 0


class _Saver(event.Listener):
    """Saves new machine code each time the compiler falls idle, so that a process that is killed later loses none."""

    def __init__(self) -> None:
        self._watched: list[_Watched] = []
        self._compiling = 0  # How many calls, nested or in other threads, hold or await the compiler's lock.
        self._lock = threading.RLock()

    def watch(self, dispatcher: Any, saved: SavedCode) -> None:
        with self._lock:
            self._watched.append(_Watched(dispatcher, saved))

    def on_start(self, _: event.Event) -> None:
        with self._lock:
            self._compiling += 1

    def on_end(self, _: event.Event) -> None:
        with self._lock:
            self._compiling = max(self._compiling - 1, 0)
            if self._compiling == 0:
                self._save_what_is_new()

    def _save_what_is_new(self) -> None:
        for watched in self._watched:
            signatures = len(watched.dispatcher.signatures)
            if signatures != watched.signatures_saved:
                watched.saved.save()
                watched.signatures_saved = signatures


_SAVER = _Saver()
event.register("numba:compiler_lock", _SAVER)

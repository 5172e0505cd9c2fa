"""Keeping the latest results of slow work."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar, cast

T = TypeVar("T")


class Memory:
    """Holds the `size` results that were asked for last. Threads may share it, and a copy by pickle starts empty."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = Lock()

    def __reduce__(self) -> tuple[type["Memory"], tuple[int]]:
        return Memory, (self._size,)

    def recall(self, key: Hashable, work: Callable[[], T]) -> T:
        """The result kept under `key`, or else that of `work`."""
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return cast(T, self._kept[key])
        result = work()
        with self._lock:
            self._kept[key] = result
            while len(self._kept) > self._size:
                self._kept.popitem(last=False)
        return result

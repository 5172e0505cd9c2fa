"""How a computation runs: its seed, and the executor that its independent tasks go through."""

import os
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from decide.core import _readers as read
from decide.core._errors import located

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Run:
    """Only `seed` may change the numbers."""

    seed: int = 0
    workers: int | None = None
    progress: Callable[[str], object] | None = None

    def __post_init__(self) -> None:
        with located(where="seed"):
            object.__setattr__(self, "seed", read.whole(0, 2**32 - 1)(self.seed))
        if self.workers is not None:
            with located(where="workers"):
                object.__setattr__(self, "workers", read.whole(1, 1024)(self.workers))

    def tell(self, message: str) -> None:
        if self.progress:
            self.progress(message)

    def random(self, *purpose: int | str) -> np.random.Generator:
        """A stream of its own for each purpose, so that adding one never disturbs another."""
        return np.random.default_rng([self.seed, zlib.crc32(repr(purpose).encode())])

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> list[R]:
        """Each task's result, in order. Threads suffice, because the heavy work is compiled and frees the GIL."""
        tasks = list(tasks)
        workers = min(self.workers or os.cpu_count() or 1, len(tasks))
        if workers <= 1:
            return [function(task) for task in tasks]
        pool = ThreadPoolExecutor(workers)
        try:
            return list(pool.map(function, tasks))
        finally:
            pool.shutdown(cancel_futures=True)

"""How a computation runs: its seed, and the executor that its independent tasks go through."""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from decide.core import _readers as read
from decide.core._batches import size_of
from decide.core._cluster import cluster_executor
from decide.core._errors import located
from decide.core._types import Array, Batch

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Run:
    """Only `seed` may change the numbers."""

    seed: int = 0
    workers: int | None = None
    progress: Callable[[str], object] | None = None
    executor: Executor | None = None
    """Where tasks go, if not to this machine's threads."""

    def __post_init__(self) -> None:
        with located(where="seed"):
            object.__setattr__(self, "seed", read.whole(0, 2**32 - 1)(self.seed))
        if self.workers is not None:
            with located(where="workers"):
                object.__setattr__(self, "workers", read.whole(1, 1024)(self.workers))

    def __reduce__(self) -> tuple[type["Run"], tuple[int, int]]:
        """On a cluster's worker, a task's own tasks run in place."""
        return Run, (self.seed, 1)

    @contextmanager
    def on(self, cluster: str | None) -> Iterator["Run"]:
        """This run, with its tasks sent to a cluster if an address is given."""
        if cluster is None:
            yield self
        else:
            with cluster_executor(cluster) as executor:
                yield replace(self, executor=executor)

    def over_sets(self, function: Callable[[Batch], Array], sets: Batch, each: int = 100) -> Array:
        """A function of many sets of values, whose last axis is by set, worked out in tasks of a fixed size."""
        parts = [{name: x[first : first + each] for name, x in sets.items()} for first in range(0, size_of(sets), each)]
        return np.concatenate(self.map(function, parts), axis=-1)

    def tell(self, message: str) -> None:
        if self.progress:
            self.progress(message)

    def random(self, *purpose: int | str) -> np.random.Generator:
        """A stream of its own for each purpose, so that adding one never disturbs another."""
        return np.random.default_rng([self.seed, zlib.crc32(repr(purpose).encode())])

    def map(self, function: Callable[[T], R], tasks: Iterable[T]) -> list[R]:
        """Each task's result, in order. Threads suffice, because the heavy work is compiled and frees the GIL."""
        tasks = list(tasks)
        if self.executor and len(tasks) > 1:
            return list(self.executor.map(function, tasks))
        workers = min(self.workers or os.cpu_count() or 1, len(tasks))
        if workers <= 1:
            return [function(task) for task in tasks]
        pool = ThreadPoolExecutor(workers)
        try:
            return list(pool.map(function, tasks))
        finally:
            pool.shutdown(cancel_futures=True)

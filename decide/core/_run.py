"""How a computation runs: its seed, where its independent tasks go, who hears of its progress, and its stopping."""

import copy
import os
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from threading import Event
from typing import Any, Self, TypeAlias, TypeVar, cast

import numpy as np

from decide.core import read
from decide.core._batches import in_parts
from decide.core._cluster import cluster_executor
from decide.core._errors import CancelledError, located
from decide.core._types import Array, Batch

T = TypeVar("T")
R = TypeVar("R")


class Progress(str):
    """An event in a long call, which is passed to the call's `progress` function. It is also a line of text.

    Args:
        step: What is being done, in words.
        done: How many parts of the step are finished.
        total: How many parts the step has.

    Example:
        >>> event = decide.Progress("Drawing inputs", 50, 200)
        >>> print(event)
        Drawing inputs: 50 of 200
        >>> event.done / event.total
        0.25
    """

    step: str
    done: int
    total: int

    def __new__(cls, step: str, done: int = 0, total: int = 1) -> Self:
        line = f"{step}: {done:,} of {total:,}" if done else step
        event = super().__new__(cls, line)
        event.step = step
        event.done = done
        event.total = total
        return event


Listener: TypeAlias = Callable[[Progress], object]


class Run:
    """Only `seed` may change the numbers. Once `cancel` is set, the next task or step raises CancelledError."""

    def __init__(
        self, seed: int = 0, workers: int | None = None, progress: Listener | None = None, cancel: Event | None = None
    ) -> None:
        with located(where="seed"):
            self.seed = read.whole(0, 2**32 - 1)(seed)
        with located(where="workers"):
            cores = os.cpu_count() or 1
            self._workers = cores if workers is None else read.whole(1, 1024)(workers)
        self._progress = progress
        self._cancel = cancel
        self.is_quick = False
        """Whether the plan alone is wanted. A kind may then skip what surrounds it, but must find the same plan."""
        self._interrupted = False
        self._cluster: Executor | None = None
        self._kept: dict[str, Any] = {}

    def __reduce__(self) -> tuple[type["Run"], tuple[int, int]]:
        """On a cluster's worker, a task's own tasks run in place."""
        return Run, (self.seed, 1)

    @contextmanager
    def on(self, cluster: str | None) -> Iterator[Self]:
        """This run, with its tasks sent to a cluster if an address is given."""
        with nullcontext() if cluster is None else cluster_executor(cluster) as self._cluster:
            yield self

    def with_seed(self, seed: int) -> Self:
        other = copy.copy(self)
        other.seed = seed
        return other

    def random(self, *purpose: int | str) -> np.random.Generator:
        """A stream of its own for each purpose, so that adding one never disturbs another."""
        return np.random.default_rng([self.seed, zlib.crc32(repr(purpose).encode())])

    def once(self, key: str, work: Callable[[], R]) -> R:
        """The result of `work`, which is done only the first time that this run asks for `key`."""
        if key not in self._kept:
            self._kept[key] = work()
        return cast(R, self._kept[key])

    @property
    def is_stopping(self) -> bool:
        return self._interrupted or (self._cancel is not None and self._cancel.is_set())

    def tell(self, step: str = "", done: int = 0, total: int = 1) -> None:
        """Report progress if a step is named, and stop here if that has been asked for."""
        if step and self._progress:
            self._progress(Progress(step, done, total))
        if self.is_stopping:
            raise CancelledError("the work was canceled before it finished.")

    def counted(self, step: str, parts: Collection[T]) -> Iterator[T]:
        """Each part in turn, with progress reported up to a hundred times and after the last."""
        every = 1 + len(parts) // 100
        for done, part in enumerate(parts):
            if not done % every:
                self.tell(step, done, len(parts))
            yield part
        self.tell(step if len(parts) else "", len(parts), len(parts))

    def map(self, function: Callable[[T], R], tasks: Iterable[T], step: str = "") -> list[R]:
        """Each task's result, in order. Threads suffice, because the heavy work is compiled and frees the GIL."""
        tasks = list(tasks)
        if len(tasks) <= 1 or (self._workers == 1 and not self._cluster):
            return [function(task) for task in self.counted(step, tasks)]
        with nullcontext(self._cluster) if self._cluster else ThreadPoolExecutor(self._workers) as pool:
            return self._results([pool.submit(function, task) for task in tasks], step)

    def over_sets(self, function: Callable[[Batch], Array], sets: Batch, each: int = 100) -> Array:
        """A function of many sets of values, whose last axis is by set, worked out in tasks of a fixed size."""
        return np.concatenate(self.map(function, in_parts(sets, each)), axis=-1)

    @property
    def has_spare_workers(self) -> bool:
        """Whether more than one core may be used."""
        return self._workers > 1

    @contextmanager
    def alongside(self) -> Iterator[Callable[[Callable[[], R]], Callable[[], R]]]:
        """Give a function that begins some work in another thread, and returns a function that waits for its result.

        With one worker, the work is done only when its result is asked for. Ask once, and before leaving the block.
        """
        if not self.has_spare_workers:
            yield lambda work: work
            return

        def begin(work: Callable[[], R]) -> Callable[[], R]:
            future = pool.submit(work)
            return lambda: self._results([future], "")[0]

        with ThreadPoolExecutor(self._workers) as pool:
            try:
                yield begin
            except KeyboardInterrupt:
                self._interrupted = True
                raise

    def in_thread(self, work: Callable[[], R]) -> R:
        """For a long call into compiled code that watches `is_stopping`: this thread stays free to hear Ctrl-C."""
        with ThreadPoolExecutor(1) as pool:
            return self._results([pool.submit(work)], "")[0]

    def _results(self, futures: list[Future[R]], step: str) -> list[R]:
        try:
            for future in self.counted(step, futures):
                while not wait([future], timeout=0.1).done:
                    self.tell()  # With no step, this only checks for canceling.
                future.result()  # The first failure ends the waiting.
        except KeyboardInterrupt:
            self._interrupted = True
            raise
        finally:
            for future in futures:
                future.cancel()
        return [future.result() for future in futures]

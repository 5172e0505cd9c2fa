"""Drawing charts in a second process, so that matplotlib loads and draws while this one solves and writes.

A thread would gain nothing, because both jobs are in pure Python. The second process is sent one pickled order at a
time, and answers with a line of JSON. It ends when its input is closed. If it fails in any way, the chart is drawn here
instead, so the result and any error are the same with or without it.
"""

import gc
import json
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from decide.contract import Axis, BarChart, Chart
from decide.core import Run
from decide.reports._figures import svg

_SERVE = "from decide.reports._drafter import serve; serve()"


class Order(NamedTuple):
    """The arguments of `svg`."""

    chart: Chart
    currency: str
    key: str
    narrow: bool


class Drafter:
    """Takes orders for charts. This one draws each in this process, when it is first asked for."""

    def order(self, order: Order) -> Callable[[], str]:
        """Return a function that gives the drawing."""
        return cache(lambda: svg(*order))


class _OtherProcess(Drafter):
    """Has each chart drawn in the order asked, without waiting until it is needed."""

    def __init__(self, process: "subprocess.Popen[bytes]", messenger: ThreadPoolExecutor) -> None:
        self._process = process
        self._messenger = messenger

    def order(self, order: Order) -> Callable[[], str]:
        answer = self._messenger.submit(self._fetch, order)
        drawn_here = super().order(order)
        return lambda: answer.result() or drawn_here()

    def _fetch(self, order: Order) -> str | None:
        """Return None if the other process has failed."""
        process = self._process
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps(order))
            process.stdin.flush()
            return str(json.loads(process.stdout.readline())["svg"])
        except (OSError, ValueError, TypeError, KeyError):
            process.kill()  # Its later answers could be taken for those to other orders.
            process.wait()
            process.stdout.close()
            return None


@contextmanager
def drafter_for(run: Run) -> Iterator[Drafter]:
    """Give what is to draw a report's charts. Enter this before solving, so that it has time to get ready."""
    process = _started() if run.has_spare_workers and _is_worth_starting() else None
    if process is None:
        yield Drafter()
        return

    messenger = ThreadPoolExecutor(1)
    try:
        yield _OtherProcess(process, messenger)
    finally:
        process.kill()
        messenger.shutdown(cancel_futures=True)
        with suppress(OSError), process:  # This closes its pipes and waits for it.
            pass


def _is_worth_starting() -> bool:
    """It is not if this process has matplotlib ready, nor if Python is embedded in a program such as a GIS."""
    is_plain_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_plain_python and "decide.reports._drawing" not in sys.modules


def _started() -> "subprocess.Popen[bytes] | None":
    """Return a new process that finds its modules where this one does, or None if none can be started."""
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        return None


def serve() -> None:
    """Be the second process."""
    gc.disable()  # Nearly all that is made in loading is kept.
    svg(BarChart("", "", Axis("Axis"), ["Bar"], [1], name="trial"), "USD", "trial")  # This loads all that is needed.

    gc.freeze()
    gc.enable()

    with suppress(EOFError):
        while True:
            order = pickle.load(sys.stdin.buffer)
            answer = json.dumps({"svg": svg(*order)})
            sys.stdout.write(f"{answer}\n")
            sys.stdout.flush()

"""A dask.distributed cluster as the executor."""

import re
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from decide.core._errors import InputError

_PATIENCE = 5  # Seconds to wait for the scheduler, and again for a worker.


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """If a worker stops, Dask runs its tasks again on another; every task is a pure function of its arguments."""
    if not re.fullmatch(r"((tcp|tls)://)?(\[[0-9a-fA-F:]+\]|[\w.-]+):\d{1,5}", address):
        raise InputError(f'"{address}" is not an address. Write it as tcp://HOST:8786.', where="cluster")
    try:
        import distributed
    except ImportError:
        raise InputError('this needs Dask. Install it with: pip install ".[cluster]"', where="cluster") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, TimeoutError, ValueError, OverflowError):
        message = f"no Dask scheduler answers at {address}. Start one there, or leave the option out to run here."
        raise InputError(message, where="cluster") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(f"the scheduler at {address} has no workers. Start one.", where="cluster") from None
        yield client.get_executor(pure=False)

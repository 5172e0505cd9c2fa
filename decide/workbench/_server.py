"""Listening on this computer only, until the workbench is stopped."""

import os
import secrets
import socket
import zlib
from contextlib import suppress
from pathlib import Path

import uvicorn

from decide.core import InputError
from decide.workbench._folder import Folder
from decide.workbench._guard import Guard
from decide.workbench._routes import application
from decide.workbench._tickets import Tickets, users_secret
from decide.workbench._worker import Worker

_HOST = "127.0.0.1"
_USUAL_PORT = 8742
_SPARE_PORTS = 200


class Workbench:
    """The server. It listens from the moment that it is made, so `address` may be opened before `run` is called.

    Args:
        folder: Where the plans are kept. It is made if it is missing.
        port: The port to listen on, or 0 for any free one. With None, the usual one is taken if it is free.

    Raises:
        InputError: If the port or the folder cannot be used.
    """

    def __init__(self, folder: Path, port: int | None) -> None:
        self._socket = _listening_for(folder) if port is None else _listening(port)
        _, port_taken = self._socket.getsockname()
        self._host = f"{_HOST}:{port_taken}"
        self._key = secrets.token_urlsafe(24)
        self._folder = Folder.made(folder)
        self._tickets = Tickets(users_secret(), self._folder.root, self._host)
        self.address = f"http://{self._host}/{self._key}/"

    def run(self) -> None:
        """Answer requests until the process is interrupted."""
        with Worker() as worker:
            routes = application(self._folder, worker, f"/{self._key}")
            config = uvicorn.Config(
                Guard(routes, self._host, self._key, self._tickets),
                log_level="warning",
                access_log=False,
                server_header=False,
                proxy_headers=False,
                lifespan="off",
                ws="none",
                timeout_graceful_shutdown=1,
            )
            uvicorn.Server(config).run([self._socket])


def _listening_for(folder: Path) -> socket.socket:
    """If the usual port is taken, a folder gets the same spare one each time, so that its open tabs find it again."""
    spare = _USUAL_PORT + 1 + zlib.crc32(os.fsencode(folder.resolve())) % _SPARE_PORTS
    for port in (_USUAL_PORT, spare):
        with suppress(InputError):
            return _listening(port)
    return _listening(0)


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        message = f"port {port} cannot be used ({error.strerror}). Choose another, or 0 for any that is free."
        raise InputError(message, options={"port": 0}) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Or each short reply would wait for the next.
    return listener

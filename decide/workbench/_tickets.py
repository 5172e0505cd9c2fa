"""How a tab that was open before a restart gets the new key.

The key in the address is new at each start and is never stored. An open tab holds a ticket in its memory, and never
sends it. After a restart, the tab and the server each show that they know the ticket by signing the new start's
random number, and only then is the tab given the key. A ticket is made from the user's secret, and is good for one
folder and one port. So a program that takes the port while the workbench is stopped learns nothing that it can use.
"""

import hmac
import os
import secrets
import sys
import time
from contextlib import suppress
from pathlib import Path

_LIFETIME = 7 * 24 * 60 * 60
"""The seconds for which a ticket is good. An open tab gets a new one every few seconds."""
_SECRET_BYTES = 32
_OPEN_TO_OTHERS = 0o077


def secret_file() -> Path:
    """Where the user's secret is kept: with their settings for this computer, since plans may be shared or synced."""
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises for a user who has no home)
    if sys.platform == "win32":
        usual = os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local"
    elif sys.platform == "darwin":
        usual = home / "Library" / "Application Support"
    else:
        usual = home / ".local" / "state"
    return Path(os.environ.get("XDG_STATE_HOME") or usual) / "opioid-decide" / "workbench-secret"


def is_the_secret(path: Path) -> bool:
    with suppress(OSError):
        return path.samefile(secret_file())
    return False


def users_secret() -> bytes:
    """The secret in its file, which is made if need be. If it cannot be kept private, it lasts only for this start."""
    fresh = secrets.token_bytes(_SECRET_BYTES)
    path = secret_file()
    with suppress(OSError):
        if kept := _read_if_private(path):
            return kept
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as stream:
            if _is_private(os.fstat(stream.fileno())):
                stream.write(fresh)
    return fresh


def _read_if_private(path: Path) -> bytes | None:
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        content = stream.read()
        is_sound = len(content) == _SECRET_BYTES and _is_private(os.fstat(stream.fileno()))
    return content if is_sound else None


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":  # There, a file takes its permissions from the user's own folder.
        return True
    return status.st_uid == os.getuid() and not status.st_mode & _OPEN_TO_OTHERS


def _signed(key: bytes, words: str) -> str:
    return hmac.new(key, words.encode(errors="backslashreplace"), "sha256").hexdigest()


class Tickets:
    """Issues and checks the tickets of one start of the workbench.

    Attributes:
        start: A random number for this start, which anyone may know.
    """

    def __init__(self, secret: bytes, folder: Path, host: str) -> None:
        self._secret = secret
        self._good_for = f"{host} {folder}"
        self.start = secrets.token_hex(16)

    def issue(self) -> dict[str, str]:
        issued = str(int(time.time()))
        return {"issued": issued, "ticket": self._ticket(issued)}

    def countersign(self, issued: str, signature: str) -> str | None:
        """The server's signature, or None unless the tab has signed this start with a ticket that is still good."""
        is_a_time = issued.isdecimal() and len(issued) < 20
        if not is_a_time or time.time() - int(issued) > _LIFETIME:
            return None
        ticket = self._ticket(issued).encode()
        expected = _signed(ticket, f"tab {self.start}")
        if not hmac.compare_digest(signature.encode(errors="replace"), expected.encode()):
            return None
        return _signed(ticket, f"server {self.start}")

    def _ticket(self, issued: str) -> str:
        return _signed(self._secret, f"{issued} {self._good_for}")

"""Running a command, and turning whatever goes wrong into one message and an exit code."""

import io
import os
import sys
from collections.abc import Sequence

from decide.cli._commands import app
from decide.core._errors import InputError, SolverError


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page cannot show every letter.
    try:
        app(args=arguments, prog_name="decide", windows_expand_args=False)
    except InputError as error:
        _fail(str(error), 2)
    except SolverError as error:
        _fail(f"No answer could be verified: {error}.", 1)
    except Exception as error:
        if os.environ.get("DECIDE_TRACEBACK"):
            raise
        _fail(
            f"opioid-decide failed through a fault of its own ({type(error).__name__}: {error}). "
            "Set DECIDE_TRACEBACK=1 and run again for details to report.",
            1,
        )


def _fail(message: str, code: int) -> None:
    print("".join(letter if letter.isprintable() else " " for letter in message), file=sys.stderr)
    sys.exit(code)

"""Running a command, and turning whatever goes wrong into one message and an exit code."""

import atexit
import gc
import io
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import decide
from decide.cli._commands import app

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_OUR_FAILURE = 1
_BAD_INPUT = 2

_FLAGS = {"columns": "--column", "changes": "--set"}
"""The flags whose names differ from those of the API's options."""
_NEEDS_NO_QUOTES = re.compile(r"[\w.-]+")
_SIGNS_OF_NO_MEMORY = re.compile(
    "allocat|bad_alloc|failed to map segment|can't start new thread|paging file is too small"
)
_OUT_OF_MEMORY = (
    "There is not enough memory for this. Close other programs, or try --workers 1, fewer regions or a smaller cohort."
)


class _Failure(NamedTuple):
    message: str
    exit_code: int


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command that the `arguments` give, which by default are those of the process, and then exit."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows code page cannot show every letter.
    # Loading the libraries makes a great many objects that last, which Python need not keep searching for garbage.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Nor need it search them as it exits, which takes half a second.
    try:
        app(args=arguments, prog_name="decide", windows_expand_args=False)
    except Exception as error:
        failure = _explained(error)
        one_line = "".join(letter if letter.isprintable() else " " for letter in failure.message)
        print(one_line, file=sys.stderr)
        sys.exit(failure.exit_code)


def _explained(error: Exception) -> _Failure:
    if _lacks_memory(error):
        return _Failure(_OUT_OF_MEMORY, _OUR_FAILURE)
    if isinstance(error, decide.InputError):
        between = " " if error.needs_all else " or "
        flags = between.join(_as_flags(error.options))
        message = f"{error} On the command line, use {flags}." if flags else str(error)
        return _Failure(message, _BAD_INPUT)
    if isinstance(error, decide.SolverError):
        return _Failure(f"No answer could be verified: {error}.", _OUR_FAILURE)

    if os.environ.get("DECIDE_TRACEBACK"):
        raise error
    fault = f"opioid-decide failed through a fault of its own ({type(error).__name__}: {error})."
    return _Failure(f"{fault} Set DECIDE_TRACEBACK=1 and run again for details to report.", _OUR_FAILURE)


def _lacks_memory(error: BaseException) -> bool:
    """Return whether that is behind an error. Libraries often report it as a failure to load, or to start a thread."""
    if isinstance(error, MemoryError):
        return True
    if isinstance(error, ImportError | OSError | RuntimeError) and _SIGNS_OF_NO_MEMORY.search(str(error)):
        return True
    cause = error.__cause__ or error.__context__
    return cause is not None and _lacks_memory(cause)


def _as_flags(options: Mapping[str, object]) -> Iterator[str]:
    """Yield each way to mend an error, as it is typed. An option whose value is a tuple offers several."""
    for name, value in options.items():
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        choices = value if isinstance(value, tuple) else (value,)
        for choice in choices:
            yield _as_typed(flag, choice)


def _as_typed(flag: str, value: object) -> str:
    if value is True:
        return flag
    if isinstance(value, Mapping):
        return " ".join(f'{flag} "{key}={entry}"' for key, entry in value.items())
    if _NEEDS_NO_QUOTES.fullmatch(str(value)):
        return f"{flag} {value}"
    return f'{flag} "{value}"'

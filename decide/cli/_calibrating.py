"""What `decide calibrate` adds to the API: its options, and a journal that outlives an interruption."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from decide.cli._terminal import tell
from decide.core._errors import DecideError
from decide.core._problem import Problem


def fit_options(
    problem: Problem, free: list[str], fix: list[str], bounds: list[str], objective: str | None
) -> dict[str, object]:
    """The command line's choices on top of the file's."""
    stated = problem._calibration
    free, fix = ([name.strip() for each in names for name in each.split(",")] for names in (free, fix))
    options: dict[str, object] = {"objective": objective} if objective else {}
    if free or fix:
        options["free"] = [name for name in stated["free"] if name not in fix] + free
        options["fix"] = [name for name in stated["fix"] if name not in free] + fix
    if bounds:
        options["bounds"] = {
            **(stated["bounds"] or {}),
            **{pair.partition("=")[0]: pair.partition("=")[2] for pair in bounds},
        }
    return options


@contextmanager
def journal_beside(out: Path) -> Iterator[Path]:
    """The journal's path. It is removed when the work succeeds or is refused, and kept when it is cut short."""
    folder = next(parent for parent in out.absolute().parents if parent.is_dir())
    journal = folder / f"{out.name}.journal"
    was_there = journal.exists()
    try:
        yield journal
    except KeyboardInterrupt:
        tell("Stopped. Run the same command again to resume.")
        raise
    except DecideError:
        if not was_there:
            journal.unlink(missing_ok=True)
        raise
    journal.unlink(missing_ok=True)

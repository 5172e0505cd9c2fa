"""The workbench's folder. Each plan is a problem file in it, and nothing outside it is read or written."""

import hashlib
import os
import re
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple, Self

from decide.contract import FILE_SETTINGS, Given, Problem
from decide.core import InputError, Source, read, sources
from decide.files import problem_bytes, read_given, refuse_unwritable, write_files
from decide.problems.registry import problem_from
from decide.workbench._tickets import is_the_secret

UPLOADS = "uploads"
_LONGEST_NAME = 80
_NOT_A_PLAN = "pyproject"
_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')
_KEPT_BY_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)


def file_name(words: str) -> str:
    """The nearest thing to these words that every system allows as a file's name.

    A name that is too long loses its beginning, so that its suffix is kept.
    """
    name = read.text(_NOT_IN_A_NAME.sub(" ", words))
    while len(name) > _LONGEST_NAME or len(name.encode()) > 2 * _LONGEST_NAME:
        name = name[1:]
    name = name.strip(". ") or "Unnamed"
    return f"_{name}" if _KEPT_BY_WINDOWS.fullmatch(name) else name


def with_sources(given: Given, change: Callable[[Source], Source | None]) -> Given:
    """Replace each file that a problem names by what `change` gives for it, or leave it out if that is None.

    Unlike `Given.with_each_file`, this leaves a setting as the planner wrote it when none of its files changes.
    """

    def changed(table: Mapping[str, object]) -> dict[str, object]:
        settings = dict(table)
        for setting in FILE_SETTINGS:
            if not table.get(setting):
                continue
            with given.locating():
                before = list(sources(table[setting]))
            after = [source for source in map(change, before) if source is not None]
            if after != before:
                settings[setting] = after or None
        return settings

    return replace(given, decision=changed(given.decision), calibration=changed(given.calibration))


class Stamp(NamedTuple):
    """What changes when a file is written, and is quicker to find than its hash."""

    modified_ns: int
    size: int


def stamp_of_file(path: Path) -> Stamp:
    status = path.stat()
    return Stamp(status.st_mtime_ns, status.st_size)


def stamp_of(problem: Problem) -> list[Stamp]:
    """The stamps of all the files that a problem names."""
    return [stamp_of_file(path) for path in problem.given.files().values() if path.exists()]


class Folder:
    """The folder of plans. Hold `lock` from reading a plan until its change is written."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.lock = threading.RLock()

    @classmethod
    def made(cls, root: Path) -> Self:
        """Make the folder if it is missing. Raises InputError if plans could not be saved in it."""
        if root.exists() and not root.is_dir():
            raise InputError("this is a file. Name the folder to work in.", file=root)
        trial = root / "plan.toml"
        if not trial.exists():
            refuse_unwritable([trial])
        root.mkdir(parents=True, exist_ok=True)
        return cls(root)

    def holds(self, path: Path) -> bool:
        """Whether a path is inside the folder, both as it is spelled and after following links.

        The spelling is judged first, since on Windows even looking at a path can reach the network. The
        user's secret is never inside, even if the folder is their home.
        """
        try:
            as_spelled = Path(os.path.normpath(path))
            is_inside = as_spelled.is_relative_to(self.root) and path.resolve().is_relative_to(self.root)
            return is_inside and not is_the_secret(path)
        except (OSError, RuntimeError, ValueError):
            return False

    def refuse_outside(self, path: Path) -> None:
        """Raise InputError for a path to write to that is not in the folder."""
        if not self.holds(path):
            raise InputError("this leads outside the workbench's folder, so nothing was written.", file=path)

    def write(self, path: Path, content: bytes) -> None:
        self.refuse_outside(path)
        write_files({path: content})

    def paths(self) -> list[Path]:
        """Each plan's file."""
        candidates = [path for path in self.root.glob("*.toml") if path.stem != _NOT_A_PLAN]
        return [path for path in candidates if self.holds(path) and path.is_file()]

    def names(self) -> list[str]:
        return sorted((path.stem for path in self.paths()), key=str.casefold)

    def path_of(self, name: str) -> Path:
        if name not in self.names():
            raise InputError(f'there is no plan "{name}" in this folder. It may have been renamed or removed.')
        return self.root / f"{name}.toml"

    def unused(self, name: str, suffix: str) -> Path:
        """A path for a new file. A number follows the name if that is taken, whether in capitals or not."""
        taken = {path.name.casefold() for path in self.root.iterdir()}
        taken.add(f"{_NOT_A_PLAN}.toml")
        candidate = f"{name}{suffix}"
        numbers = count(2)
        while candidate.casefold() in taken:
            candidate = f"{name} {next(numbers)}{suffix}"
        return self.root / candidate

    def load(self, name: str) -> Problem:
        """Read a plan. Raises InputError if it names a file outside the folder."""
        given = read_given(self.path_of(name))

        def checked(source: Source) -> Source:
            inside = self.within(given, source)
            if inside is None:
                message = (
                    f"it names {source.path.name}, which is outside the workbench's folder. Open the problem file from "
                    "the first page to get a copy without it, and then add that file."
                )
                raise InputError(message, file=given.path)
            return inside

        return problem_from(with_sources(given, checked))

    def within(self, given: Given, source: Source) -> Source | None:
        """The file if it is in the folder, or else the copy that `decide plan` saved there, or else None."""
        named = given.folder / source.path
        copy = given.copies()[named]
        if not self.holds(copy):
            return None
        if self.holds(named):
            return source
        return replace(source, path=copy) if copy.is_file() else None

    def save(self, problem: Problem) -> None:
        """Write a plan. Its uploads are written first, so that a problem file never names a file that is missing."""
        path = problem.given.path
        assert path
        given = with_sources(problem.given, self._on_disk)
        self.write(path, problem_bytes(given, path, has_edits=True))

    def _on_disk(self, source: Source) -> Source:
        """Write a file that is only held in memory. Its folder is named for its content, so it replaces no other."""
        if source.content is None:
            return source
        digest = hashlib.sha256(source.content).hexdigest()[:10]
        name = file_name(source.path.name)
        path = self.root / UPLOADS / digest / name
        self.refuse_outside(path)
        if path.exists() and path.read_bytes() == source.content:
            return Source(path, source.options)

        numbers = count(2)
        while path.exists():  # The planner has edited that copy.
            path = self.root / UPLOADS / f"{digest}-{next(numbers)}" / name
        self.write(path, source.content)
        return Source(path, source.options)

    def remove(self, name: str) -> Path:
        """Rename a plan's file so that it is no longer listed but can be put back. Returns its new path."""
        path = self.path_of(name)
        try:
            return path.rename(self.unused(name, ".toml.removed"))
        except OSError as error:
            raise InputError(f"cannot be removed ({error.strerror}). Close it in other programs.", file=path) from None

    def put_back(self, removed: Path, name: str) -> None:
        """Undo `remove`. If another plan has taken the name since, a number follows it."""
        try:
            removed.rename(self.unused(name, ".toml"))
        except OSError as error:
            raise InputError(f"cannot be put back ({error.strerror}).", file=removed) from None

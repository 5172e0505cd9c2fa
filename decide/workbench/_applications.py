"""A plan's applications as rows to edit, kept in a CSV file beside its problem file."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from decide.contract import Problem
from decide.core import InputError, Run, Source, snake_case
from decide.data import sheets_of
from decide.files import csv_file
from decide.workbench._fields import written
from decide.workbench._folder import Folder

Rows: TypeAlias = list[list[str]]
HEADINGS = ("name", "program", "amount", "serves", "years", "must_fund", "code")
_ENTERED = Path("The table")


def rows_of(problem: Problem) -> Rows:
    return [[*map(written, row)] for row in problem.rows_of("applications", Run())]


def are_editable(problem: Problem) -> bool:
    """Whether they can be edited as rows with nothing lost. A table that cannot be read can be entered afresh."""
    try:
        return problem.rows_hold_all_of("applications", Run())
    except InputError:
        return True


def _content(rows: Rows) -> bytes:
    return csv_file([HEADINGS, *rows])


def rows_in(problem: Problem, source: Source) -> Rows:
    """The applications in an upload, as they are understood."""
    return rows_of(problem.replace(applications=[source]))


def pasted(content: bytes) -> Source:
    """Rows from a spreadsheet. Without headings, their columns are taken to be in our order."""
    rows = list(sheets_of(content, Run())[0].rows) if content.strip() else []
    has_headings = not rows or not any(re.fullmatch(r"\$? ?[\d,.]+ ?[kKmM]?", cell) for cell in rows[0])
    return Source(Path("The pasted rows"), content=content if has_headings else _content(rows))


def entered(problem: Problem, rows: Rows) -> Rows:
    """The rows as they are understood. An error's `options` give the row and the column, where it is about one."""
    for number, row in enumerate(rows):
        for column in (0, 2):
            if not row[column].strip():
                message = f"row {number + 1} needs its {HEADINGS[column]}. Give it, or remove the row."
                raise InputError(message, options={"row": number, "column": column})
    try:
        understood = rows_in(problem, Source(_ENTERED, content=_content(rows))) if rows else []
    except InputError as error:
        if place := re.fullmatch(r'line (\d+)(?:, column "(\w+)")?', error.where or ""):
            number, column = int(place[1]) - 2, HEADINGS.index(snake_case(place[2] or "name"))
            message = f"in row {number + 1}, {error.args[0]}"
            raise InputError(message, options={"row": number, "column": column}) from None
        raise
    if lost := [
        n for n, row in enumerate(rows) if len(understood) <= n or _letters(understood[n][0]) != _letters(row[0])
    ]:
        message = f"row {lost[0] + 1} reads as a total. Choose its program, or give it another name."
        raise InputError(message, options={"row": lost[0], "column": 0})
    return understood


def _letters(name: str) -> str:
    return "".join(filter(str.isascii, filter(str.isalnum, name)))[:3]


def joined(rows: Rows, new: Rows) -> Rows:
    """A new row takes the place of one with its name."""
    return list({row[0].casefold(): row for row in (*rows, *new)}.values())


def with_rows(folder: Folder, problem: Problem, rows: Rows) -> Problem:
    """Writes the table. One that was written or edited elsewhere is left alone, and another takes its place."""
    assert problem.given.path
    names = _renamed(problem, rows) | {row[0].casefold(): row[0] for row in rows}
    forced: dict[str, Sequence[str] | None] = {
        setting: [names[x.casefold()] for x in problem.settings[setting] if x.casefold() in names] or None
        for setting in ("force_in", "force_out")
    }
    if not rows:
        return problem.replace(applications=None, applications_only=None, **forced)
    stem = f"{problem.given.path.stem} applications"
    path = _own_table(folder, problem, stem) or folder.unused(stem, ".csv")
    folder.write(path, _content(rows))
    return problem.replace(applications=path.name, **forced)


def _renamed(problem: Problem, rows: Rows) -> dict[str, str]:
    """The new name of each row in which nothing else has changed, by its old name in lower case."""
    try:
        before = rows_of(problem)
    except InputError:
        return {}
    old_names = {row[0] for row in before}
    pairs = zip(before, rows, strict=False)
    return {old[0].casefold(): new[0] for old, new in pairs if old[1:] == new[1:] and new[0] not in old_names}


def _own_table(folder: Folder, problem: Problem, stem: str) -> Path | None:
    files = [each.path for each in problem.given.found(problem.settings["applications"])]
    if (
        len(files) != 1
        or files[0].parent != folder.root
        or not re.fullmatch(rf"{re.escape(stem)}( \d+)?", files[0].stem)
    ):
        return None
    others = (each for each in folder.paths() if each != problem.given.path)
    try:
        is_shared = any(files[0].name.encode() in each.read_bytes() for each in others)
        return files[0] if not is_shared and files[0].read_bytes() == _content(rows_of(problem)) else None
    except (InputError, OSError):
        return None

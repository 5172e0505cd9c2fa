"""A portfolio's applications as rows to edit, which are kept in a CSV file beside its problem file."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from decide.contract import Problem
from decide.core import InputError, Run, Source, read, snake_case
from decide.data import sheets_of
from decide.files import csv_file
from decide.workbench._fields import is_whole, written
from decide.workbench._folder import Folder


class Row(NamedTuple):
    """One application, as the text in its cells. The fields are the CSV file's headings, in order."""

    name: str
    program: str = ""
    amount: str = ""
    serves: str = ""
    years: str = ""
    must_fund: str = ""
    code: str = ""


_HEADINGS = Row._fields
_NEEDED = ("name", "amount")
_LINE_OF_THE_FIRST_ROW = 2
_AN_AMOUNT = re.compile(r"\$? ?[\d,.]+ ?[kKmM]?")
_A_PLACE_IN_THE_FILE = re.compile(r'line (?P<line>\d+)(?:, column "(?P<heading>\w+)")?')


def rows_of(problem: Problem) -> list[Row]:
    """The plan's applications. Raises InputError if their table cannot be read."""
    return [Row(*map(written, cells)) for cells in problem.rows_of("applications", Run())]


def readable_rows_of(problem: Problem) -> list[Row]:
    """The plan's applications, or none if their table cannot be read."""
    try:
        return rows_of(problem)
    except InputError:
        return []


def rows_in(problem: Problem, source: Source) -> list[Row]:
    """The applications in an upload, as this plan would understand them."""
    return rows_of(problem.replace(applications=[source]))


def are_editable(problem: Problem) -> bool:
    """Whether they can be edited as rows with nothing lost. A table that cannot be read can be entered afresh."""
    try:
        return problem.rows_hold_all_of("applications", Run())
    except InputError:
        return True


def as_a_field(rows: Sequence[Row]) -> str:
    """The whole table as the text of one field, which is how a page holds it."""
    return json.dumps(rows, ensure_ascii=False, separators=(",", ":"))


def from_a_field(text: str) -> list[Row]:
    with suppress(ValueError, TypeError):
        table = [list(map(read.text, cells)) for cells in json.loads(text or "[]")]
        if all(len(cells) == len(_HEADINGS) for cells in table):
            return [Row(*cells) for cells in table]
    raise InputError("the table of applications arrived damaged. Load the page again.")


def _as_csv(rows: Iterable[Sequence[str]]) -> bytes:
    return csv_file([_HEADINGS, *rows])


def pasted(content: bytes) -> Source:
    """Rows copied from a spreadsheet, as a file. If they have no headings, their columns must be in our order."""
    if content.strip():
        rows = sheets_of(content, Run())[0].rows
        lacks_headings = rows and any(_AN_AMOUNT.fullmatch(cell) for cell in rows[0])
        if lacks_headings:
            content = _as_csv(rows)
    return Source(Path("The pasted rows"), content=content)


def entered(problem: Problem, rows: Sequence[Row]) -> list[Row]:
    """Check rows that the planner typed, and return them as they are understood.

    Raises:
        InputError: If they cannot be used. When one cell is at fault, `options` has its `row` and `column`, from 0.
    """
    if not rows:
        return []
    _refuse_empty_cells(rows)
    understood = _read_back(problem, rows)
    _refuse_totals(rows, understood)
    return understood


def refuse_fractions(old: Sequence[Row], new: Sequence[Row]) -> None:
    """Refuse a part of a person or a kit among those served. A fraction that the table already holds may stay."""
    already_held = {row.serves for row in old}
    for index, row in enumerate(new):
        if row.serves and row.serves not in already_held and not is_whole(_number(row.serves)):
            message = f"in row {index + 1}, {row.serves} is not a whole number. Give the people or kits a year."
            raise _error_in_cell(message, index, "serves")


def _number(cell: str) -> float:
    """The number in a cell of a row as it was understood."""
    return float(cell.replace(",", ""))


def in_proportion(old: Sequence[Row], new: Sequence[Row]) -> list[Row]:
    """The new rows, in which those served follow an amount that changed without them.

    Otherwise half the money would seem to buy the same service, and the application would look twice as good.
    """
    old_by_name = {row.name: row for row in old}
    rows = []
    for row in new:
        before = old_by_name.get(row.name, row)
        is_outdated = row.serves and row.serves == before.serves and row.amount != before.amount
        if is_outdated and _number(row.serves) and _number(before.amount):
            served = _number(row.serves) * _number(row.amount) / _number(before.amount)
            row = row._replace(serves=written(max(round(served), 1)))
        rows.append(row)
    return rows


def _error_in_cell(message: str, index: int, heading: str) -> InputError:
    return InputError(message, options={"row": index, "column": _HEADINGS.index(heading)})


def _refuse_empty_cells(rows: Sequence[Row]) -> None:
    for index, row in enumerate(rows):
        for heading in _NEEDED:
            if not getattr(row, heading).strip():
                message = f"row {index + 1} needs its {heading}. Give it, or remove the row."
                raise _error_in_cell(message, index, heading)


def _read_back(problem: Problem, rows: Sequence[Row]) -> list[Row]:
    """Read the rows as a file. An error in a line of that file becomes an error in the planner's row."""
    try:
        return rows_in(problem, Source(Path("The table"), content=_as_csv(rows)))
    except InputError as error:
        place = _A_PLACE_IN_THE_FILE.fullmatch(error.where or "")
        if not place:
            raise
        index = int(place["line"]) - _LINE_OF_THE_FIRST_ROW
        heading = snake_case(place["heading"] or "name")
        raise _error_in_cell(f"in row {index + 1}, {error.args[0]}", index, heading) from None


def _refuse_totals(rows: Sequence[Row], understood: Sequence[Row]) -> None:
    """The reader skips a row that looks like a total, which would lose what the planner typed."""
    for index, row in enumerate(rows):
        was_read = index < len(understood) and _first_letters(understood[index].name) == _first_letters(row.name)
        if not was_read:
            message = f"row {index + 1} reads as a total. Choose its program, or give it another name."
            raise _error_in_cell(message, index, "name")


def _first_letters(name: str) -> str:
    """Enough of a name to know it by, after the reader has tidied its spaces and punctuation."""
    return re.sub("[^A-Za-z0-9]", "", name)[:3]


def joined(old: Sequence[Row], new: Sequence[Row]) -> list[Row]:
    """The old rows and then the new. A new row takes the place of an old one with the same name."""
    by_name = {row.name.casefold(): row for row in (*old, *new)}
    return list(by_name.values())


def with_rows(folder: Folder, problem: Problem, rows: Sequence[Row]) -> Problem:
    """Write these rows as the plan's table, and return the problem that reads it.

    A table that was written or edited elsewhere is left alone, and a new file takes its place in the plan.
    An application that was forced in or out stays so, unless its row is gone.
    """
    assert problem.given.path
    names_now = _renamed(problem, rows) | {row.name.casefold(): row.name for row in rows}
    force_in = _still_named(problem.settings["force_in"], names_now)
    force_out = _still_named(problem.settings["force_out"], names_now)
    if not rows:
        return problem.replace(applications=None, applications_only=None, force_in=force_in, force_out=force_out)

    stem = f"{problem.given.path.stem} applications"
    path = _table_to_overwrite(folder, problem, stem) or folder.unused(stem, ".csv")
    folder.write(path, _as_csv(rows))
    return problem.replace(applications=path.name, force_in=force_in, force_out=force_out)


def _renamed(problem: Problem, rows: Sequence[Row]) -> dict[str, str]:
    """The new name of each row in which nothing else has changed, by its old name in lower case."""
    before = readable_rows_of(problem)
    old_names = {row.name for row in before}
    renamed = {}
    for old, new in zip(before, rows, strict=False):
        if new.name not in old_names and old._replace(name=new.name) == new:
            renamed[old.name.casefold()] = new.name
    return renamed


def _still_named(names: Iterable[str], names_now: Mapping[str, str]) -> list[str] | None:
    """Those of these applications that are still in the table, under the names that they now have."""
    keys = [name.casefold() for name in names]
    return [names_now[key] for key in keys if key in names_now] or None


def _table_to_overwrite(folder: Folder, problem: Problem, stem: str) -> Path | None:
    """The plan's table, if the workbench wrote it for this plan alone and nobody has edited it since."""
    files = problem.given.found(problem.settings["applications"])
    if len(files) != 1:
        return None
    path = files[0].path
    has_our_name = re.fullmatch(rf"{re.escape(stem)}( \d+)?", path.stem)
    if path.parent != folder.root or not has_our_name:
        return None

    other_plans = [plan for plan in folder.paths() if plan != problem.given.path]
    try:
        if any(path.name.encode() in plan.read_bytes() for plan in other_plans):
            return None
        is_as_we_wrote_it = path.read_bytes() == _as_csv(rows_of(problem))
    except (InputError, OSError):
        return None
    return path if is_as_we_wrote_it else None

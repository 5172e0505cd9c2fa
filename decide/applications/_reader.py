"""From a list's table to its applications: the rows are sorted, read, joined into projects, and labeled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from decide.applications._application import Application
from decide.applications._building import Builder, Conventions
from decide.applications._columns import check_columns
from decide.applications._doubts import doubts_about, without_a_recipient
from decide.applications._entries import EntryReader
from decide.applications._headings import IGNORE, REQUESTS
from decide.applications._labels import with_labels
from decide.applications._projects import has_a_row_for_each_reviewer, is_a_ledger, projects_in, with_reviews_joined
from decide.applications._rows import sort_rows
from decide.applications._scores import scores_in
from decide.applications._table import MOST_ROWS, ListTable
from decide.core import InputError, Notice, located


@dataclass(frozen=True)
class ApplicationList:
    """A list that has been read, with what the planner should be told about that."""

    table: ListTable
    applications: tuple[Application, ...]
    notices: tuple[Notice, ...]
    begins: date | None
    """The first month of year one, if the list has dates."""
    top_score: float | None
    """The highest score that its scale allows, as far as that can be told."""

    @property
    def without_a_recipient(self) -> list[str]:
        """The labels of the applications that name no recipient, in a list where others do."""
        return without_a_recipient(self.table, self.applications)


def applications_in(table: ListTable, conventions: Conventions) -> ApplicationList:
    """Returns the applications in a table.

    Args:
        table: The list, as `table_in` found it.
        conventions: How to read what the list leaves unsaid.

    Raises:
        InputError: If the list cannot be read in exactly one way. The message names the file and the cell.
    """
    with located(table.source.path):
        with located(where=table.where(table.top)):
            check_columns(table.columns)
        if conventions.amounts:
            requests = [number for number, column in enumerate(table.columns) if column.meaning in REQUESTS]
            table = _with_meaning(table, requests, conventions.amounts)
        return _read(table, conventions)


def _read(table: ListTable, conventions: Conventions) -> ApplicationList:
    reader = EntryReader(table)
    _refuse_if_cut(table)
    rows = sort_rows(table, reader.mark)
    _refuse_too_many(table, rows.applications)

    scores = scores_in(table, rows.applications)
    entries = [reader.entry(index, scores.by_row.get(index)) for index in rows.applications]
    are_payments = is_a_ledger(table, entries)
    are_reviews = has_a_row_for_each_reviewer(table)
    projects = with_reviews_joined(entries) if are_reviews else projects_in(entries, are_payments)

    builder = Builder(reader, conventions, entries, are_payments)
    asking = []
    asking_nothing = []
    for project in projects:
        if builder.asks_for_money(project):
            asking.append(project)
        else:
            asking_nothing.append(project[0])
    if not asking:
        raise InputError("the table lists no applications. Add a row for each.")
    applications = with_labels([builder.application(project) for project in asking])

    table = _with_meaning(table, _columns_unused(table, are_payments), IGNORE)
    doubts = doubts_about(table, applications, asking_nothing, are_reviews)
    notices = (*table.notices, *rows.notices, *doubts)
    return ApplicationList(table, tuple(applications), notices, begins=builder.begins, top_score=scores.top)


def _refuse_if_cut(table: ListTable) -> None:
    """Raises InputError if the file seems to stop in the middle of its last application."""
    last_row = len(table.sheet.rows) - 1
    filled = [cell for cell in table.sheet.rows[last_row] if cell]
    is_an_application = len(filled) > 1
    last_request = max(number for number, column in enumerate(table.columns) if column.holds_a_request)
    cells_needed = last_request + 1 if is_an_application else 0
    table.sheet.refuse_if_cut(last_row, cells_needed)


def _refuse_too_many(table: ListTable, rows: Sequence[int]) -> None:
    if len(rows) > MOST_ROWS:
        message = (
            f"there are {len(rows):,} rows, and at most {MOST_ROWS:,} can be read. Split the list "
            "into rounds, or add up the lines of each project."
        )
        raise InputError(message, where=table.where(rows[MOST_ROWS]))


def _columns_unused(table: ListTable, are_payments: bool) -> list[int]:
    """Returns the columns that were recognized, but turned out to play no part."""
    unused = []
    if not are_payments:
        unused += table.holding("date")
    if table.holding("score"):
        unused += table.holding("reviewer")
    return unused


def _with_meaning(table: ListTable, numbers: Sequence[int], meaning: str) -> ListTable:
    columns = list(table.columns)
    for number in numbers:
        columns[number] = columns[number]._replace(meaning=meaning)
    return replace(table, columns=tuple(columns))

"""What to tell a planner about a list that was read: what was joined or left out, and what looks like a slip."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decide.applications._application import Application
from decide.applications._entries import Entry
from decide.applications._headings import IGNORE, OUR_HEADINGS
from decide.applications._table import ListTable
from decide.core import Notice, say

_MOST_NAMED = 5
_MONTHS_APART = 48
"""An application that starts this long before or after all the others may have a mistyped year."""
_OUT_OF_THE_RUNNING = re.compile(
    r"(withdr[ae]wn?|ineligible|not eligible|disqualified|rejected|denied|declined|cancell?ed|duplicate)\b", re.I
)
_TELLING_MEANINGS = ("recipient", "name", "description", "category", "activity", "date", "start", "area")
"""Two rows are repeats if they agree in their request, and in the columns with these meanings."""


class _Doubt(NamedTuple):
    """The message has {} where the applications' labels go."""

    code: str
    message: str


_REVIEWS_JOINED = _Doubt(
    "added-up", "Each reviewer's row repeats the request, so that was counted once, at the mean score, for {}."
)
_LINES_ADDED = _Doubt(
    "added-up", "Several lines were added up, less any refunds, for {}. If one line replaces another, remove the old."
)
_ASKS_NOTHING = _Doubt("asks-nothing", "These ask for no money, and were left out: {}.")
_REPEATED = _Doubt(
    "repeated-rows",
    "These are listed more than once for the same amount, and each row was counted: {}. Remove any repeat.",
)
_MARKED_OUT = _Doubt(
    "marked-out",
    "These are struck through or marked as withdrawn or ineligible, but still compete: {}. To leave one out, "
    "remove its row or force it out.",
)
_NO_RECIPIENT = _Doubt("no-recipient", "These name no recipient, so their own names stand in: {}.")
_ODD_DATE = _Doubt("odd-date", "These start years apart from all the others: {}. Check their dates.")


def doubts_about(
    table: ListTable, applications: Sequence[Application], asking_nothing: Sequence[Entry], are_reviews: bool
) -> Iterator[Notice]:
    """Yields the warnings about a list.

    Args:
        table: The list, with each column that played no part marked as ignored.
        applications: What was read from it.
        asking_nothing: The first row of each project that was left out because it asks for no money.
        are_reviews: Whether the list has a row for each reviewer.
    """
    joined = [application.label for application in applications if len(application.rows) > 1]
    labels_by_doubt = {
        _REVIEWS_JOINED if are_reviews else _LINES_ADDED: joined,
        _ASKS_NOTHING: [entry.name or entry.recipient for entry in asking_nothing],
        _REPEATED: [] if are_reviews else _repeated(table, applications),
        _MARKED_OUT: _marked_out(table, applications),
        _NO_RECIPIENT: without_a_recipient(table, applications),
        _ODD_DATE: _far_apart(applications),
    }

    file = table.source.path.name
    for doubt, labels in labels_by_doubt.items():
        if labels:
            quoted = [f'"{label}"' for label in sorted(set(labels))]
            message = doubt.message.format(say.some(quoted, _MOST_NAMED))
            yield Notice(doubt.code, f"{file}: {message}")

    ignored = [table.columns[column].heading for column in table.holding(IGNORE)]
    unused = [heading for heading in ignored if heading and heading not in OUR_HEADINGS]
    if unused:
        yield Notice("unused-column", f"{file}: these columns are not used: {'; '.join(unused)}.")


def _repeated(table: ListTable, applications: Sequence[Application]) -> list[str]:
    """Returns the names on rows that agree in who asks, for what, for how much and when."""
    telling = []
    for number, column in enumerate(table.columns):
        if column.meaning in _TELLING_MEANINGS or column.holds_a_request:
            telling.append(number)

    contents = {}
    for application in applications:
        for index in application.rows:
            contents[index] = tuple(table.cell(index, column).casefold() for column in telling)
    counts = Counter(contents.values())
    return [table.name_of(index) for index, cells in contents.items() if counts[cells] > 1]


def _marked_out(table: ListTable, applications: Sequence[Application]) -> list[str]:
    unused = table.holding(IGNORE)

    def is_marked_out(index: int) -> bool:
        remarks = [table.cell(index, column) for column in unused]
        return index in table.struck_through or any(map(_OUT_OF_THE_RUNNING.match, remarks))

    return [application.label for application in applications if any(map(is_marked_out, application.rows))]


def without_a_recipient(table: ListTable, applications: Sequence[Application]) -> list[str]:
    """Returns those with no recipient, in a list where others have one."""
    columns = table.holding("recipient")
    if not columns:
        return []
    labels = []
    for application in applications:
        if not table.cell(application.rows[0], columns[0]):
            labels.append(application.label)
    return labels if len(labels) < len(applications) else []


def _far_apart(applications: Sequence[Application]) -> list[str]:
    """Returns the first to start and the last, if either is far from its neighbor. Of only two, neither is odd."""
    if len(applications) < 3:
        return []
    by_start = sorted(applications, key=lambda application: application.first_month)
    first, second, *_ = by_start
    *_, next_to_last, last = by_start

    labels = []
    if second.first_month - first.first_month >= _MONTHS_APART:
        labels.append(first.label)
    if last.first_month - next_to_last.first_month >= _MONTHS_APART:
        labels.append(last.label)
    return labels

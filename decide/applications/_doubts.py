"""What to tell a planner about a list that was read: what was joined or left out, and what looks like a slip."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from decide.applications._application import Application
from decide.applications._entries import Entry
from decide.applications._headings import IGNORE, OUR_HEADINGS
from decide.applications._table import ListTable
from decide.core import Notice, say

_MOST_NAMED = 5
_OUT_OF_THE_RUNNING = re.compile(
    r"(withdr[ae]wn?|ineligible|not eligible|disqualified|rejected|denied|declined|cancell?ed|duplicate)\b", re.I
)
_MONTHS_APART = 48
"""An application that starts this long before or after all the others may have a mistyped year."""


def doubts_about(
    table: ListTable, applications: Sequence[Application], asking_nothing: Sequence[Entry], are_reviews: bool
) -> Iterator[Notice]:
    joined = [each.label for each in applications if len(each.rows) > 1]
    if are_reviews:
        joining = "Each reviewer's row repeats the request, so that was counted once, at the mean score, for {}."
    else:
        joining = "Several lines were added up, less any refunds, for {}. If one line replaces another, remove the old."
    doubts = (
        ("added-up", joining, joined),
        (
            "asks-nothing",
            "These ask for no money, and were left out: {}.",
            [x.name or x.recipient for x in asking_nothing],
        ),
        (
            "repeated-rows",
            "These are listed more than once for the same amount, and each row was counted: {}. Remove any repeat.",
            [] if are_reviews else _repeated(table, applications),
        ),
        (
            "marked-out",
            "These are struck through or marked as withdrawn or ineligible, but still compete: {}. To leave one out, "
            "remove its row or force it out.",
            [each.label for each in applications if _is_marked_out(table, each)],
        ),
        ("no-recipient", "These name no recipient, so their own names stand in: {}.", _unsigned(table, applications)),
        ("odd-date", "These start years apart from all the others: {}. Check their dates.", _far_apart(applications)),
    )
    file = table.source.path.name
    for code, message, labels in doubts:
        if labels:
            yield Notice(code, f"{file}: {message.format(_named(labels))}")
    if unused := [x.heading for x in table.columns if x.meaning == IGNORE and x.heading not in ("", *OUR_HEADINGS)]:
        yield Notice("unused-column", f"{file}: these columns are not used: {'; '.join(unused)}.")


def _named(labels: Iterable[str]) -> str:
    return say.some((f'"{label}"' for label in sorted(set(labels))), _MOST_NAMED)


def _repeated(table: ListTable, applications: Sequence[Application]) -> list[str]:
    """Rows that agree in who asks, for what, for how much and when."""
    telling = ("recipient", "name", "description", "category", "activity", "date", "start", "area")
    columns = [n for n, column in enumerate(table.columns) if column.meaning in telling or column.holds_a_request]
    rows = {}
    for each in applications:
        for index in each.rows:
            rows[index] = tuple(table.cell(index, n).casefold() for n in columns)
    counts = Counter(rows.values())
    return [table.name_of(index) for index, cells in rows.items() if counts[cells] > 1]


def _is_marked_out(table: ListTable, application: Application) -> bool:
    unused = table.holding(IGNORE)
    remarks = (table.cell(index, n) for index in application.rows for n in unused)
    return not table.struck_through.isdisjoint(application.rows) or any(map(_OUT_OF_THE_RUNNING.match, remarks))


def _unsigned(table: ListTable, applications: Sequence[Application]) -> list[str]:
    """Those with no recipient, in a list where others have one."""
    recipients = table.holding("recipient")
    unsigned = [each.label for each in applications if recipients and not table.cell(each.rows[0], recipients[0])]
    return unsigned if len(unsigned) < len(applications) else []


def _far_apart(applications: Sequence[Application]) -> list[str]:
    by_start = sorted(applications, key=lambda each: each.first_month)
    if len(by_start) < 3:
        return []
    ends = ((by_start[0], by_start[1]), (by_start[-1], by_start[-2]))
    return [one.label for one, nearest in ends if abs(one.first_month - nearest.first_month) >= _MONTHS_APART]

"""Which rows belong together as one project, and a label that tells each project from the others."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace

from decide.applications._application import Application
from decide.applications._entries import Entry
from decide.applications._scores import mean_of
from decide.applications._table import ListTable
from decide.core import snake_case

_WHO_REVIEWED = re.compile(r"(reviewer|rater|scorer|evaluator|judge|panelist)(_(name|id|initials))?|reviewed_by")


def _project(entry: Entry) -> tuple[str, ...]:
    """A recipient's name may be punctuated in several ways."""
    return snake_case(entry.recipient) or entry.recipient, entry.name.casefold(), entry.category.casefold()


def _grouped(entries: Sequence[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    groups: dict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[key(entry)].append(entry)
    return list(groups.values())


def is_a_ledger(table: ListTable, entries: Sequence[Entry]) -> bool:
    """Whether the rows are dated payments. A date beside a list of applications is only the day that each came in."""
    dates = table.holding("date")
    if not dates or any(entry.term.months or entry.by_year for entry in entries):
        return False
    return table.columns[dates[0]].is_stated or len(_grouped(entries, _project)) < len(entries)


def has_a_row_for_each_reviewer(table: ListTable) -> bool:
    has_reviewers = any(_WHO_REVIEWED.fullmatch(snake_case(column.heading)) for column in table.columns)
    return has_reviewers and bool(table.holding("score"))


def with_reviews_joined(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The rows of each project, if every reviewer's row repeats its request. That counts once, at the mean score."""
    projects = []
    for reviews in _grouped(entries, lambda entry: (_project(entry), entry.cents)):
        scores = [entry.score for entry in reviews if entry.score is not None]
        mean = mean_of(scores) if scores else None
        repeats = (replace(x, cents=0, by_year={}, one_time=0, score=mean) for x in reviews[1:])
        projects.append([replace(reviews[0], score=mean), *repeats])
    return projects


def projects_in(entries: Sequence[Entry], are_payments: bool) -> list[list[Entry]]:
    """The rows of each project, in the list's order.

    Rows are added up if they are payments or refunds, or if they name the same project of the same recipient. With
    only one name to go by, two rows may as well be two applications, and stay apart.
    """
    projects = []
    for alike in _grouped(entries, _project):
        has_a_refund = any(entry.cents < 0 for entry in alike)
        for rows in _by_activity(alike):
            if are_payments or has_a_refund:
                projects.append(rows)
            elif rows[0].recipient and rows[0].name:
                projects += _grouped(rows, lambda entry: (entry.term, entry.score, entry.basis))
            else:
                projects += [[entry] for entry in rows]
    return sorted(projects, key=lambda rows: rows[0].index)


def _by_activity(alike: Sequence[Entry]) -> list[list[Entry]]:
    """An activity that is given on one line of a project holds for its other lines too."""
    if len({snake_case(entry.activity) for entry in alike if entry.activity}) <= 1:
        return [list(alike)]
    return _grouped(alike, lambda entry: snake_case(entry.activity))


def with_labels(applications: Sequence[Application]) -> list[Application]:
    """Each label is the shortest that is unique. None depends on the order of the rows."""
    labels = [each.name for each in applications]
    for fuller in (_with_recipient, _with_category):
        counts = Counter(label.casefold() for label in labels)
        proposed = [fuller(each) for each in applications]
        repeats = Counter(label.casefold() for label in proposed)
        for n, label in enumerate(proposed):
            if repeats[label.casefold()] < counts[labels[n].casefold()]:
                labels[n] = label

    counts = Counter(label.casefold() for label in labels)
    taken = set(counts)
    repeated = [n for n, label in enumerate(labels) if counts[label.casefold()] > 1]
    for n in sorted(repeated, key=lambda n: _contents(applications[n])):
        number = 1
        while f"{labels[n]} ({number})".casefold() in taken:
            number += 1
        labels[n] = f"{labels[n]} ({number})"
        taken.add(labels[n].casefold())

    return [
        replace(each, label=label, name=label if each.name == each.recipient else each.name)
        for each, label in zip(applications, labels, strict=True)
    ]


def _with_recipient(application: Application) -> str:
    if application.recipient == application.name:
        return application.name
    return f"{application.recipient}: {application.name}"


def _with_category(application: Application) -> str:
    return ": ".join(filter(None, (_with_recipient(application), application.category)))


def _contents(application: Application) -> tuple[int, float, str]:
    return -application.requested, -(application.score or 0), repr(replace(application, rows=()))

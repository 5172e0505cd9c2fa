"""From a list's table to its applications."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from decide.applications._application import Activities, Application, Charge, as_money
from decide.applications._classifying import Wording
from decide.applications._doubts import doubts_about
from decide.applications._entries import Entry, EntryReader
from decide.applications._headings import IGNORE, REQUESTS, check_columns
from decide.applications._projects import (
    has_a_row_for_each_reviewer,
    is_a_ledger,
    projects_in,
    with_labels,
    with_reviews_joined,
)
from decide.applications._rows import sort_rows
from decide.applications._scores import scores_in
from decide.applications._table import MOST_ROWS, ListTable
from decide.core import InputError, Notice, located, say


class Conventions(NamedTuple):
    """What the list leaves unsaid."""

    classify: Callable[[Wording], Activities]
    amounts: str | None = None
    """What the request covers, "total" or "yearly", whatever its heading says."""
    usual_years: int = 1
    """The term of a yearly amount that states none."""


@dataclass(frozen=True)
class ApplicationList:
    """`begins` is the first month of year one, if the list has dates. `top_score` is the top of its scale."""

    table: ListTable
    applications: tuple[Application, ...]
    notices: tuple[Notice, ...]
    begins: date | None
    top_score: float | None


def applications_in(table: ListTable, conventions: Conventions) -> ApplicationList:
    with located(table.source.path):
        with located(where=table.where(table.top)):
            check_columns(table.columns)
        if conventions.amounts:
            columns = (x._replace(meaning=conventions.amounts) if x.meaning in REQUESTS else x for x in table.columns)
            table = replace(table, columns=tuple(columns))
        return _ListReader(table, conventions).read()


class _ListReader:
    def __init__(self, table: ListTable, conventions: Conventions) -> None:
        self.table = table
        self.conventions = conventions
        self.cells = EntryReader(table)
        self.paid_on: dict[int, date | None] = {}
        self.begins: date | None = None

    def read(self) -> ApplicationList:
        table = self.table
        last_request = max(n for n, column in enumerate(table.columns) if column.holds_a_request)
        table.sheet.refuse_if_cut(len(table.sheet.rows) - 1, last_request + 1 if self._ends_in_an_application() else 0)
        rows = sort_rows(table, self.cells.mark)
        if len(rows.applications) > MOST_ROWS:
            message = (
                f"there are {len(rows.applications):,} rows, and at most {MOST_ROWS:,} can be read. Split the list "
                "into rounds, or add up the lines of each project."
            )
            raise InputError(message, where=table.where(rows.applications[MOST_ROWS]))

        scores = scores_in(table, rows.applications)
        entries = [self.cells.entry(index, scores.by_row.get(index)) for index in rows.applications]
        if is_a_ledger(table, entries):
            self.paid_on = {entry.index: self.cells.paid_on(entry) for entry in entries}
        self.begins = self._first_month(entries)

        are_reviews = has_a_row_for_each_reviewer(table)
        projects = with_reviews_joined(entries) if are_reviews else projects_in(entries, bool(self.paid_on))
        asking = [project for project in projects if self._asks_for_money(project)]
        if not asking:
            raise InputError("the table lists no applications. Add a row for each.")
        applications = with_labels([self._application(project) for project in asking])

        table = self._as_used(table)
        asking_nothing = [project[0] for project in projects if not self._asks_for_money(project)]
        doubts = doubts_about(table, applications, asking_nothing, are_reviews)
        notices = (*table.notices, *rows.notices, *doubts)
        return ApplicationList(table, tuple(applications), notices, self.begins, scores.top)

    def _ends_in_an_application(self) -> bool:
        return sum(map(bool, self.table.sheet.rows[-1])) > 1

    def _as_used(self, table: ListTable) -> ListTable:
        """A column that turned out to play no part is shown as unused."""
        unused = [] if self.paid_on else table.holding("date")
        unused += table.holding("reviewer") if table.holding("score") else []
        columns = (x._replace(meaning=IGNORE) if n in unused else x for n, x in enumerate(table.columns))
        return replace(table, columns=tuple(columns))

    def _first_month(self, entries: Sequence[Entry]) -> date | None:
        starts = [day for day in (*self.paid_on.values(), *(entry.term.start for entry in entries)) if day]
        if starts:
            return min(starts).replace(day=1)
        years = [column.calendar_year for column in self.table.columns if column.year_number == 1]
        return date(years[0], 1, 1) if years and years[0] else None

    def _month_of(self, day: date | None) -> int:
        if day is None or self.begins is None:
            return 0
        return 12 * (day.year - self.begins.year) + day.month - self.begins.month

    def _asks_for_money(self, project: Sequence[Entry]) -> bool:
        cents = sum(entry.cents for entry in project)
        if cents < 0:
            index = min(project, key=lambda entry: entry.cents).index
            amount = as_money(cents)
            message = f"this application comes to {amount}, which is below 0. Correct it, or remove the row."
            raise InputError(message, where=self.table.where(index, self.cells.request_column))
        return cents > 0 or any(entry.one_time for entry in project)

    def _application(self, project: Sequence[Entry]) -> Application:
        first = project[0]
        recipient = _commonest(entry.recipient for entry in project)
        name = _commonest(entry.name for entry in project)
        is_yearly = not self.paid_on and self._basis(first) == "yearly"
        one_time = sum(entry.one_time for entry in project)
        charges = self._payments(project) if self.paid_on else self._charges(project, is_yearly)
        if not is_yearly:
            charges = self._less_one_time(charges, one_time, first)

        wording = Wording(
            activity=max(entry.activity for entry in project),
            categories={x: _commonest(entry.categories[x] for entry in project) for x in first.categories},
            name=name,
            description=" ".join(sorted({entry.description for entry in project})).strip(),
            recipient=recipient,
            requested=sum(entry.cents for entry in project),
        )
        try:
            activities = self.conventions.classify(wording)
        except InputError:
            columns = self.table.holding("activity" if wording.activity else "category")
            with located(where=self.table.where(first.index, columns[0])):
                raise

        application = Application(
            label="",
            recipient=recipient or name,
            name=name or recipient,
            category="; ".join(filter(None, wording.categories.values())) or wording.activity,
            area=_commonest(entry.area for entry in project),
            code=_commonest(entry.code for entry in project),
            activities=activities,
            charges=tuple(charges),
            one_time=one_time,
            is_yearly=is_yearly,
            has_term=bool(self.paid_on or first.term.months or first.by_year),
            serves=_largest(entry.serves for entry in project),
            delivered=_largest(entry.delivered for entry in project),
            score=_largest(entry.score for entry in project),
            must_fund=any(entry.must_fund for entry in project),
            rows=tuple(entry.index for entry in project),
        )
        return replace(application, minimum=self._minimum(project, application))

    def _basis(self, entry: Entry) -> str:
        """A bare amount is the whole request if its term is a year or less. For a longer one, we ask."""
        if entry.basis != "amount":
            return entry.basis
        if (entry.term.months or 12) <= 12 or entry.cents == 0:
            return "total"
        raise InputError(
            f"{as_money(entry.cents)} could be for each year or for the whole "
            f'{say.span_of_months(entry.term.months or 12)}. Say which, or head the column "Total request" or '
            '"Annual request".',
            where=self.table.where(entry.index, self.cells.request_column),
            options={"amounts": ("total", "yearly")},
        )

    def _charges(self, project: Sequence[Entry], is_yearly: bool) -> list[Charge]:
        term = project[0].term
        first_month = self._month_of(term.start)
        if any(entry.by_year for entry in project):
            by_year: Counter[int] = sum((Counter(entry.by_year) for entry in project), Counter())
            return [Charge(first_month + 12 * year, 12, cents) for year, cents in sorted(by_year.items())]
        cents = sum(entry.cents for entry in project)
        if not is_yearly:
            return [Charge(first_month, term.months or 12, cents)]
        months = term.months or 12 * self.conventions.usual_years
        return [Charge(first_month, months, round(cents * months / 12))]

    def _payments(self, project: Sequence[Entry]) -> list[Charge]:
        """Each year's payments together. A refund beyond its own year's payments is taken from the other years."""
        by_year: dict[int, int] = defaultdict(int)
        for entry in project:
            by_year[self._month_of(self.paid_on[entry.index]) // 12] += entry.cents
        owed = -sum(cents for cents in by_year.values() if cents < 0)
        charges = []
        for year, cents in sorted(by_year.items()):
            refunded = min(owed, max(cents, 0))
            owed -= refunded
            if cents > refunded:
                charges.append(Charge(12 * year, 12, cents - refunded))
        return charges or [Charge(0, 12, 0)]

    def _less_one_time(self, charges: list[Charge], one_time: int, entry: Entry) -> list[Charge]:
        """A total includes its one-time cost, whereas a yearly amount comes on top of it."""
        first = charges[0]
        if one_time > first.cents:
            raise InputError(
                f"the one-time cost of {as_money(one_time)} is more than the "
                f"{as_money(first.cents)} requested, of which it is a part. Add it to the "
                "request.",
                where=self.table.where(entry.index, self.table.holding("one_time")[0]),
            )
        return [first._replace(cents=first.cents - one_time), *charges[1:]]

    def _minimum(self, project: Sequence[Entry], application: Application) -> int | None:
        share = _largest(entry.minimum_share for entry in project)
        stated = _largest(entry.minimum for entry in project)
        if share:
            return round(share * application.requested)
        if stated is None:
            return None
        basis = self.cells.minimum_basis or ("yearly" if application.is_yearly else "total")
        if basis == "total":
            return round(stated)
        return round(stated * application.months / 12) + application.one_time


def _commonest(spellings: Iterable[str]) -> str:
    """Of equally common spellings, one in ordinary case is preferred."""
    counts = Counter(filter(None, spellings))
    return min(counts, key=lambda x: (-counts[x], x.isupper() or x.islower(), x), default="")


def _largest(figures: Iterable[float | None]) -> float | None:
    return max((figure for figure in figures if figure is not None), default=None)

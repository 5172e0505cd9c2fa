"""The forms of a grant round: matching the list's columns, confirming the activities, and the rules."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol, cast

from decide.applications import MEANINGS, Application, ApplicationList, ListTable, as_money, table_in
from decide.contract import Problem
from decide.core import InputError, Run, say
from decide.data import SIZE_LIMIT, sheets_of
from decide.files import read_bytes
from decide.programs.activities import OTHER, PURPOSES, Activity
from decide.workbench._errors import explained
from decide.workbench._files import files_of

_ROWS_SHOWN = 4
_MOST_AREAS = 12
_YEARS_OF_REQUESTS = range(1, 6)


class _HasAList(Protocol):
    """What these forms need of a grant round, beyond what every problem has."""

    @property
    def activities(self) -> Mapping[str, Activity]: ...

    def listed(self, run: Run) -> ApplicationList: ...


class ShownColumn(NamedTuple):
    """`as_worked_out` is its meaning in words if the planner states none, and `cells` are its first few."""

    heading: str
    as_worked_out: str
    cells: list[str]


class Row(NamedTuple):
    """An application on the page of activities."""

    label: str
    recipient: str
    """It is empty if the label already names the recipient."""
    about: str
    requested: str
    origin: str
    """Where its activity comes from: "given", "suggested" or "none"."""
    unless_chosen: str
    """What holds until the planner chooses an activity, in words."""
    suggestion: str
    likely: dict[str, str]
    """The labels of the activities to offer first, by their names."""


class RoundForms:
    """What the templates ask about a grant round.

    Attributes:
        source: The list's file, if the round has one.
        table: Its cells, if the file can be opened.
        found: Its applications before any activity is confirmed, if they can be read.
        error: Why they cannot be read.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.activities = cast(_HasAList, problem).activities
        self.source = next(iter(files_of(problem, "applications")), None)
        self.table: ListTable | None = None
        self.found: ApplicationList | None = None
        self.error = ""
        if self.source is None:
            return
        try:
            self.table = table_in(self.source, Run())
            unconfirmed = cast(_HasAList, problem.replace(confirmed=None))
            self.found = unconfirmed.listed(Run())
        except InputError as error:
            self.error = explained(error)["full"]

    @property
    def _applications(self) -> Sequence[Application]:
        return self.found.applications if self.found else ()

    @cached_property
    def sheets(self) -> list[str]:
        """The names of the list's sheets, if it is a workbook."""
        if self.source is None or self.table is None or not self.table.sheet.name:
            return []
        content = read_bytes(self.source.path, SIZE_LIMIT)
        return [sheet.name for sheet in sheets_of(content, Run())]

    @property
    def columns(self) -> list[ShownColumn]:
        """One for each heading. A column without a heading cannot be given a meaning, so it is not shown."""
        if self.table is None:
            return []
        table = self.found.table if self.found else self.table
        shown = {}
        for index, column in enumerate(table.columns):
            if not column.heading:
                continue
            cells = [table.cell(row, index) for row in table.body[:_ROWS_SHOWN]]
            meaning = "Work it out" if column.is_stated else f"Read as: {column.in_words}"
            shown[column.heading] = ShownColumn(column.heading, meaning, cells)
        return list(shown.values())

    @property
    def meanings(self) -> dict[str, str]:
        """What a column can be said to hold, in words, by its name."""
        return MEANINGS | {f"year_{year}": f"the request for year {year}" for year in _YEARS_OF_REQUESTS}

    @property
    def summary(self) -> str:
        recipients = {application.recipient.casefold() for application in self._applications}
        cents = sum(application.requested for application in self._applications)
        how_many = say.plural(len(self._applications), "application")
        from_whom = say.plural(len(recipients), "recipient")
        return f"Read {how_many} from {from_whom}, for {self._money(cents)} in all."

    @property
    def notices(self) -> list[str]:
        """The warnings from reading the list, without its name, and without what the table of columns shows."""
        assert self.found and self.source
        prefix = f"{self.source.path.name}: "
        return [notice.message.removeprefix(prefix) for notice in self.found.notices if notice.code != "unused-column"]

    def _money(self, cents: int) -> str:
        return as_money(cents, self.problem.currency)

    @cached_property
    def rows(self) -> list[Row]:
        """The applications, with those that need confirming first."""
        rows = [self._row(application) for application in self._applications]
        return sorted(rows, key=lambda row: row.origin == "given")

    def _row(self, application: Application) -> Row:
        activities = application.activities
        labels = "; ".join(self._label(share.activity) for share in activities.shares)
        unless_chosen = {"given": f"As listed: {labels}", "suggested": f"Suggested: {labels}", "none": "Not sure"}
        suggestion = activities.as_a_cell if activities.origin == "suggested" else ""
        likely = {suggestion: labels} if suggestion else {}
        likely |= {name: self._label(name) for name in activities.others}
        return Row(
            label=application.label,
            recipient="" if application.label.startswith(application.recipient) else application.recipient,
            about=self._description(application),
            requested=self._money(application.requested),
            origin=activities.origin,
            unless_chosen=unless_chosen[activities.origin],
            suggestion=suggestion,
            likely=likely,
        )

    def _description(self, application: Application) -> str:
        """The application's category, and whatever its first row in the list says of it."""
        assert self.found
        table = self.found.table
        first_row = application.rows[0]
        descriptions = [table.cell(first_row, column) for column in table.holding("description")]
        return " ".join(text for text in (application.category, *descriptions) if text)

    def _label(self, activity: str | None) -> str:
        return self.activities[activity].label if activity else "None of these"

    @property
    def choices(self) -> dict[str, dict[str, str]]:
        """Each activity's label by its name, under the label of its purpose."""
        grouped: dict[str, dict[str, str]] = {label: {} for label in PURPOSES.values()}
        for activity in self.activities.values():
            purpose = PURPOSES[activity.purpose]
            grouped[purpose][activity.name] = activity.label
        grouped["Other"] = {OTHER: self._label(None)}
        return grouped

    def not_in_the_list(self, names: list[str]) -> list[str]:
        """Those of these names that no application has, so that what was entered for them can be taken back."""
        labels = {row.label for row in self.rows}
        return [name for name in names if name not in labels]

    @property
    def groups(self) -> dict[str, str]:
        """The label of each purpose and area, and of whatever else has a set-aside or a cap."""
        labels = dict(PURPOSES)
        areas = {application.area for application in self._applications if application.area}
        for area in sorted(areas)[:_MOST_AREAS]:
            labels[area] = f"Area: {area}"
        for setting in ("set_aside", "caps"):
            for name in self.problem.settings[setting] or ():
                labels.setdefault(name, name)
        return labels

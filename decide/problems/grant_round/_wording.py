"""The words that a round's tables and sentences share."""

from collections.abc import Iterable, Mapping, Sequence

from decide.applications import Application, Share, as_money
from decide.contract import Column, Table
from decide.core import say
from decide.problems.grant_round._figures import Figures
from decide.problems.grant_round._rules import Group
from decide.problems.grant_round._setup import GrantRoundSetup
from decide.problems.grant_round._solution import Solution
from decide.programs.activities import PURPOSES

LIFE_YEARS = Column("life_years_gained", "Years of life gained", "count")
ABOUT_GRADES = (
    "Grades of evidence are model-assigned: a language model gave them from abstracts, and each holds only for the "
    "outcome that was studied."
)
NOT_SURE = "Not sure"
OTHER_ACTIVITY = "Other"
FEWEST_DEATHS_SHOWN = 0.1
"""The model cannot tell one smaller figure from another."""
_GRADES_IN_WORDS = {"no-effect": "no effect found", "harmful": "may be harmful"}


class Wording:
    """A solution with its figures, and the way to write its money, years, groups and applications."""

    def __init__(self, problem: GrantRoundSetup, solution: Solution) -> None:
        self.problem = problem
        self.solution = solution
        self.figures = Figures(solution)
        self.round = solution.round
        self.rules = solution.round.rules
        self.applications = solution.round.applications
        self.activities = self.rules.activities
        self.rank_of = {number: rank for rank, number in enumerate(self.round.ranking, start=1)}
        self.has_scores = any(application.score is not None for application in self.applications)
        self.these_awards = "Your awards" if solution.is_own else "These awards"
        self.first_year = problem.first_year

    def money(self, cents: float) -> str:
        return as_money(cents, self.problem.currency)

    def year(self, index: int) -> int:
        """Returns the calendar year if that is known, and otherwise the year's number from 1."""
        return (self.first_year or 1) + index

    def year_in_words(self, index: int) -> str:
        year = self.year(index)
        return str(year) if self.first_year else f"year {year}"

    def deaths_averted_label(self) -> str:
        """Returns the label for a chart's axis, with the years that are counted."""
        return f"Deaths averted in {say.span_of_years(self.problem.years_counted())}"

    def group(self, group: Group) -> str:
        if group.by == "area":
            return group.name
        label = PURPOSES[group.name] if group.by == "purpose" else self.activities[group.name].label
        return say.lower_first(label)

    def for_one_recipient(self, amount: int) -> str:
        """Writes a number of awards or a sum of cents, whichever the limit on each recipient counts."""
        limit = self.rules.per_recipient
        if limit and limit.kind == "recipient-awards":
            return say.plural(amount, "award")
        return self.money(amount)

    def held(self) -> str:
        """Lists the money that is held for each set-aside. It is empty if none is."""
        parts = []
        for group, cents in self.figures.held_for.items():
            parts.append(f"{self.money(cents)} for {self.group(group)}")
        return say.listing(parts)

    def lost_unscored(self, number: int) -> bool:
        """Returns whether the five steps passed over an application that has no score, where others have one."""
        is_settled_otherwise = self.solution.is_own or number in self.rules.forced or number in self.figures.awards
        return self.has_scores and self.applications[number].score is None and not is_settled_otherwise

    def verdict(self, number: int) -> str:
        """Returns an application's fate in a word or two."""
        awarded = self.figures.awarded.get(number, 0)
        if awarded:
            return "In part" if awarded < self.applications[number].requested else "Funded"
        return "Not scored" if self.lost_unscored(number) else "Not funded"

    def quoted(self, number: int) -> str:
        return f'"{self.applications[number].label}"'

    def named(self, numbers: Iterable[int], most: int) -> str:
        """Names up to `most` of these applications in rank order, and counts the rest."""
        return say.some(map(self.quoted, self.round.in_rank_order(numbers)), most)

    def activities_of(self, application: Application, with_grades: bool = False) -> str:
        """Lists what an application is for. A suggestion is always marked as one."""
        activities = application.activities
        if activities.origin == "none":
            return NOT_SURE
        listed = "; ".join(self._activity(share, with_grades) for share in activities.shares)
        if activities.is_suggested:
            return f"Suggested: {say.lower_first(listed)}"
        return listed

    def _activity(self, share: Share, with_grade: bool) -> str:
        if share.activity is None:
            return OTHER_ACTIVITY
        activity = self.activities[share.activity]
        if with_grade:
            return f"{activity.label} ({grade_in_words(activity.grade)})"
        return activity.label


def grade_in_words(grade: str) -> str:
    return _GRADES_IN_WORDS.get(grade, grade)


def deaths_in_words(averted: float) -> str:
    """Returns words that can follow "avert"."""
    if averted < FEWEST_DEATHS_SHOWN:
        return f"under {FEWEST_DEATHS_SHOWN} of a death"
    count = say.about(averted)
    return "about 1 death" if count == "1" else f"about {count} deaths"


def purpose_in_words(purpose: str | None) -> str:
    return PURPOSES[purpose] if purpose else "Not known"


def with_recipient(application: Application) -> str:
    """Returns its label, with the recipient in front unless that is there already."""
    if application.label.startswith(application.recipient):
        return application.label
    return f"{application.recipient}: {application.label}"


def table_of(
    name: str,
    title: str,
    columns: Sequence[Column],
    records: Iterable[Mapping[str, object]],
    note: str = "",
    detail: bool = False,
) -> Table:
    """Returns a table from rows that hold each cell under its column's name. Cells with no column are left out."""
    rows = []
    for record in records:
        rows.append([record[column.name] for column in columns])
    return Table.of(name, title, columns, rows, note, detail)

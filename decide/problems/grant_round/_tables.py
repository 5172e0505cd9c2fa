"""A round's tables. Every sum of money in them is a sum over the ledger."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decide.applications import Application, Line, dollars, lines_of
from decide.contract import Column, Table, columns_of
from decide.core import Array, say
from decide.problems.grant_round._around import Plan
from decide.problems.grant_round._reasons import reason_for
from decide.problems.grant_round._winning import Winning
from decide.problems.grant_round._wording import Wording
from decide.problems.tables import AVERTED, PROGRAM
from decide.programs.activities import GRADES, PURPOSES
from decide.programs.references import ABOUT_CODES, NO_CODE

LIFE_YEARS = Column("life_years_gained", "Years of life gained", "count")
ABOUT_GRADES = (
    "Grades of evidence are model-assigned: a language model gave them from abstracts, and each holds only for the "
    "outcome that was studied."
)
_LABEL = Column("application", "Known as", "text")
_YEAR = Column("year", "Year", "plain")


class Tally(NamedTuple):
    """Cents."""

    requested: int = 0
    awarded: int = 0


class Tables:
    def __init__(self, words: Wording) -> None:
        self.words = words
        self.found = words.found
        self.ranking = self.found.round.ranking
        self.awards = {n: self.found.choice.awards[n] for n in self.ranking if n in self.found.choice.awards}
        self.lines = {n: lines_of(award.application) for n, award in self.awards.items()}
        self.awarded = {n: sum(line.cents for line in lines) for n, lines in self.lines.items()}
        self.spent = sum(self.awarded.values())
        self.requested = sum(each.requested for each in words.applications)

    @cached_property
    def reasons(self) -> dict[int, str]:
        return {n: reason_for(n, self.words) for n in self.ranking}

    def every_line(self) -> Iterator[Line]:
        for lines in self.lines.values():
            yield from lines

    @cached_property
    def modeled_share(self) -> float | None:
        return self.modeled_share_of(self.found.plan)

    def modeled_share_of(self, plan: Plan) -> float | None:
        """The share of its dollars that go to a modeled activity."""
        activities = self.words.activities
        modeled = 0
        for n, cents in plan.amounts.items():
            lines = (
                self.lines[n] if self.awarded.get(n) == cents else lines_of(self.words.applications[n].cut_to(cents))
            )
            modeled += sum(line.cents for line in lines if line.activity and activities[line.activity].program)
        return modeled / sum(plan.amounts.values()) if plan.amounts else None

    def mean_score(self, plan: Plan) -> float | None:
        """Each scored award is weighed by its dollars."""
        scored = [n for n in self.ranking if n in plan.amounts and self.words.applications[n].score is not None]
        if not scored:
            return None
        scores = np.array([self.words.applications[n].score for n in scored])
        return float(np.average(scores, weights=[plan.amounts[n] for n in scored]))

    def averted(self, plan: Plan) -> Array:
        """In the round's years, by draw, and never more than the deaths expected."""
        assert plan.outcomes
        return np.asarray(np.minimum(plan.outcomes.in_the_plan, self.expected_deaths))

    @property
    def expected_deaths(self) -> float:
        assert self.found.lives
        return float(self.found.lives.center.baseline[0]) * self.found.lives.model.years

    def applications(self) -> Table:
        columns = (
            *columns_of("text", recipient="Recipient", name="Name", activity="Activity", activity_from="Activity from"),
            *columns_of("text", other_suggestions="Other suggestions", grade="Evidence"),
            Column("score", "Score"),
            *columns_of("exact-money", requested="Requested", award="Award"),
            *columns_of("text", funded="Funded", reason="Why"),
            Column("rank", "Rank", "whole"),
            *columns_of("text", step="Step", purpose="Purpose", needs_confirming="Needs confirming"),
            Column("winning_score", "Would win at a score of"),
            Column("winning_request", "Would win at a total request of", "exact-money"),
            _LABEL,
        )
        to_confirm = set(self.found.to_confirm)
        rows = []
        for n, each in enumerate(self.words.applications):
            activities = each.activities
            winning = self.found.winning.get(n, Winning())
            cells = {
                "recipient": each.recipient,
                "name": each.name,
                "activity": activities.main.activity,
                "activity_from": activities.origin,
                "other_suggestions": ", ".join(activities.others),
                "grade": self.found.round.rules.grade_of(each),
                "score": each.score,
                "requested": dollars(each.requested),
                "award": dollars(self.awarded.get(n, 0)),
                "funded": n in self.awards,
                "reason": self.reasons[n],
                "rank": self.words.rank_of[n],
                "step": self.awards[n].step if n in self.awards else None,
                "purpose": activities.main.purpose,
                "needs_confirming": n in to_confirm,
                "winning_score": winning.score,
                "winning_request": winning.total,
                "application": each.label,
            }
            rows.append([cells[column.name] for column in columns])
        return Table.of("applications", "The applications, in the list's order", columns, rows, ABOUT_GRADES, True)

    def ledger(self) -> Table:
        columns = (
            *columns_of("text", name="Name", activity="Activity"),
            _YEAR,
            Column("spend", "Spend", "exact-money"),
            *columns_of("text", recipient="Recipient", activity_from="Activity from"),
            _LABEL,
        )
        rows = []
        for n, lines in self.lines.items():
            each = self.words.applications[n]
            for line in lines:
                spending = (line.activity, self.words.year(line.year), dollars(line.cents))
                rows.append((each.name, *spending, each.recipient, each.activities.origin, each.label))
        return Table.of("ledger", "The awards by activity and year", columns, rows, detail=True)

    def allocation(self) -> Table:
        first_year: dict[str | None, int] = defaultdict(int)
        totals: dict[str | None, int] = defaultdict(int)
        for line in self.every_line():
            totals[line.activity] += line.cents
            first_year[line.activity] += line.cents if line.year == 0 else 0
        rows = []
        for activity, cents in sorted(totals.items(), key=lambda pair: (-pair[1], pair[0] or "")):
            label = self.words.activities[activity].label if activity else "No known activity"
            rows.append((activity or "other", label, dollars(first_year[activity]), dollars(cents)))
        columns = (PROGRAM, Column("label", "Activity", "text"))
        money = columns_of("exact-money", spend="First year", total="All years")
        return Table.of("allocation", "The awards by activity", (*columns, *money), rows, detail=True)

    @cached_property
    def tallies(self) -> dict[tuple[str | None, str | None], Tally]:
        """By purpose and grade, in the usual order of each, with the unknown last."""
        requested: dict[tuple[str | None, str | None], int] = defaultdict(int)
        awarded = requested.copy()
        asked_for = (line for each in self.words.applications for line in lines_of(each))
        for sums, lines in ((requested, asked_for), (awarded, self.every_line())):
            for line in lines:
                sums[line.purpose, self.words.activities[line.activity].grade if line.activity else None] += line.cents
        in_order = [(purpose, grade) for purpose in (*PURPOSES, None) for grade in (*GRADES, None)]
        return {key: Tally(requested[key], awarded[key]) for key in in_order if key in requested}

    def by_purpose(self) -> Table:
        columns = columns_of("text", purpose="Purpose", grade="Evidence")
        columns += columns_of("exact-money", requested="Requested", spend="Awarded")
        rows = [(*key, dollars(each.requested), dollars(each.awarded)) for key, each in self.tallies.items()]
        return Table.of("by_purpose", "Dollars by purpose and evidence", columns, rows, detail=True)

    def cash(self) -> Table:
        received = self.found.round.rules.received
        spent = [0] * len(received)
        for line in self.every_line():
            spent[line.year] += line.cents
        carried = np.cumsum(received) - np.cumsum(spent)
        rows = []
        for year, figures in enumerate(zip(received, spent, carried, strict=True)):
            rows.append((self.words.year(year), *map(dollars, figures)))
        columns = (_YEAR, *columns_of("exact-money", paid="Received", spent="Paid out", carried="Left at its end"))
        note = "No year borrows from a later one."
        begins = self.found.listed.begins
        if begins and begins.month > 1:
            note += f" Each year begins in {_month(begins, 0).split()[0]}."
        return Table.of("cash", "The money by year", columns, rows, note)

    def changes(self) -> Iterator[tuple[Plan, list[int], list[int]]]:
        """Each plan in the trade, with the awards that enter and leave since the one before it."""
        before: Mapping[int, int] | None = None
        for plan in self.found.trade_off:
            if before is None:
                yield plan, [], []
            else:
                enters = [n for n in self.ranking if plan.amounts.get(n, 0) > before.get(n, 0)]
                leaves = [n for n in self.ranking if plan.amounts.get(n, 0) < before.get(n, 0)]
                yield plan, enters, leaves
            before = plan.amounts

    def trade_off(self) -> Table:
        columns = (
            Column("lives_share", "Share for lives", "share"),
            AVERTED,
            LIFE_YEARS,
            Column("mean_score", "Mean score"),
            *columns_of("text", enters="Enters", leaves="Leaves"),
            Column("spend", "Awarded", "exact-money"),
        )
        rows = []
        for plan, enters, leaves in self.changes():
            lives = (self.averted(plan).mean(), plan.life_years) if plan.outcomes else (None, None)
            spend = dollars(sum(plan.amounts.values()))
            rows.append((plan.share, *lives, self.mean_score(plan), self._labels(enters), self._labels(leaves), spend))
        return Table.of("trade_off", "The trade between scores and lives", columns, rows, detail=True)

    def _labels(self, numbers: Iterable[int]) -> str:
        return "; ".join(self.words.applications[n].label for n in numbers)

    def gaps(self) -> Table:
        columns = (
            PROGRAM,
            *columns_of("money", amount="Up to, in all", yearly_amount="For each year"),
            AVERTED._replace(style="about"),
            LIFE_YEARS._replace(style="about"),
        )
        rows = []
        for gap in self.found.gaps:
            assert self.found.lives
            model = self.found.lives.model
            if not gap.was_applied_for:
                rows.append((model.programs[gap.program].name, gap.yearly * model.years, gap.yearly, *gap.gain))
        note = "Each is on top of the awards, at the program's usual price. They overlap, so do not add them up."
        return Table.of("gaps", "Programs to seek proposals for", columns, rows, note)

    def resolution(self) -> Table:
        columns = (
            *columns_of("text", recipient="Recipient", name="For", programme="Activity"),
            Column("amount", "Amount", "exact-money"),
            *columns_of("text", period="Period", code="Code"),
            Column("total", "Total", "exact-money"),
            Column("settlement_code", "Settlement code", "text"),
        )
        rows = []
        for n, cents in self.awarded.items():
            each = self.words.applications[n]
            code = self._code(each)
            naming = (each.recipient, each.name, self.words.activities_of(each))
            rows.append((*naming, dollars(cents), self._period(each), code, dollars(cents), code))
        return Table.of("resolution", "Awards to authorize", columns, rows, ABOUT_CODES, detail=True)

    def _code(self, application: Application) -> str:
        if application.code:
            return application.code
        own = (self.words.problem.code_of(x.activity) for x in application.activities.shares if x.activity)
        codes = dict.fromkeys(code for listed in own for code in listed.split(", ") if code)
        return ", ".join(codes) or NO_CODE

    def _period(self, application: Application) -> str:
        problem = self.words.problem
        if begins := self.found.listed.begins:
            last_month = application.first_month + application.months - 1
            return f"{_month(begins, application.first_month)} to {_month(begins, last_month)}"
        span = say.span_of_months(application.months)
        start_year = application.first_month // 12
        if "period" in problem.given.decision and not start_year:
            return f"{problem.settings['period']} ({span})"
        if problem.first_year or start_year:
            return f"{span}, starting in {self.words.year_in_words(start_year)}"
        return span

    def evidence(self) -> Table:
        applied_for = {share.activity for each in self.words.applications for share in each.activities.shares}
        columns = columns_of("text", activity="Activity", grade="Grade", outcome="For what outcome", source="Source")
        columns += columns_of("text", graded_by="Graded")
        activities = (each for each in self.words.activities.values() if each.name in applied_for)
        rows = [(each.label, each.grade, each.outcome, each.source, each.graded_by) for each in activities]
        note = (
            f"{ABOUT_GRADES} Supported means that several controlled studies agree, promising that there is one or "
            "only weak ones, and untested that a short search found none."
        )
        return Table.of("evidence", "The evidence for each activity", columns, rows, note)

    def columns(self) -> Table:
        columns = columns_of("text", heading="Column", meaning="Read as", holds="Which is")
        rows = [(x.heading, x.meaning, x.in_words) for x in self.found.listed.table.columns if x.heading]
        return Table.of("columns", "How the list was read", columns, rows)


def _month(begins: date, later: int) -> str:
    """Such as "July 2027"."""
    year, month = divmod(12 * begins.year + begins.month - 1 + later, 12)
    return say.long_date(f"{year}-{month + 1}-1").replace(" 1,", "")

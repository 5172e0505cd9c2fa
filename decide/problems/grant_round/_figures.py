"""The figures that a round's tables and sentences share. Every sum of money among them is a sum over the ledger."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decide.applications import Line, lines_of
from decide.core import Array
from decide.problems.grant_round._plans import Plan
from decide.problems.grant_round._rules import Group
from decide.problems.grant_round._solution import Solution
from decide.programs.activities import GRADES, PURPOSES


class Tally(NamedTuple):
    """The cents for one purpose and one grade of evidence. Either of those is None if it is not known."""

    purpose: str | None
    grade: str | None
    requested: int
    awarded: int


class CashYear(NamedTuple):
    """One year's cents: what comes in, what the awards pay out, and what is left at its end."""

    received: int
    spent: int
    carried: int


class Figures:
    """The figures of one solution, with money in cents.

    Attributes:
        awards: Each funded application's award, by its number in the list and in rank order.
        lines: The ledger of each of those awards.
        awarded: The sum of each of those ledgers.
    """

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._applications = solution.round.applications
        self._activities = solution.round.rules.activities

        funded = solution.round.in_rank_order(solution.choice.awards)
        self.awards = {number: solution.choice.awards[number] for number in funded}
        self.lines = {number: lines_of(award.application) for number, award in self.awards.items()}
        self.awarded = {number: _total(lines) for number, lines in self.lines.items()}
        self.requested = sum(application.requested for application in self._applications)
        self.spent = sum(self.awarded.values())
        self.unspent = solution.round.rules.money - self.spent

    def every_line(self) -> Iterator[Line]:
        for lines in self.lines.values():
            yield from lines

    @cached_property
    def cash(self) -> list[CashYear]:
        spent: Counter[int] = Counter()
        for line in self.every_line():
            spent[line.year] += line.cents

        years = []
        carried = 0
        for year, received in enumerate(self._solution.round.rules.received):
            carried += received - spent[year]
            years.append(CashYear(received, spent[year], carried))
        return years

    @property
    def held_for(self) -> dict[Group, int]:
        """What is held for each set-aside. Nothing is, if a planner's own awards leave too little for them."""
        purse = self._solution.choice.purse
        return purse.held_for if purse.covers_the_set_asides else {}

    @cached_property
    def tallies(self) -> list[Tally]:
        """The cents by purpose and grade, in the usual order of each, with the unknown last."""
        asked_for: list[Line] = []
        for application in self._applications:
            asked_for += lines_of(application)
        requested = self._by_purpose_and_grade(asked_for)
        awarded = self._by_purpose_and_grade(self.every_line())

        tallies = []
        for purpose in (*PURPOSES, None):
            for grade in (*GRADES, None):
                if (purpose, grade) in requested:
                    tallies.append(Tally(purpose, grade, requested[purpose, grade], awarded[purpose, grade]))
        return tallies

    def _by_purpose_and_grade(self, lines: Iterable[Line]) -> Counter[tuple[str | None, str | None]]:
        cents: Counter[tuple[str | None, str | None]] = Counter()
        for line in lines:
            grade = self._activities[line.activity].grade if line.activity else None
            cents[line.purpose, grade] += line.cents
        return cents

    @cached_property
    def modeled_share(self) -> float | None:
        return self.modeled_share_of(self._solution.plan)

    def modeled_share_of(self, plan: Plan) -> float | None:
        """Returns the share of a plan's dollars that go to a modeled activity, or None if it makes no award."""
        if not plan.amounts:
            return None
        modeled = 0
        for number, cents in plan.amounts.items():
            lines = self._lines_of_award(number, cents)
            modeled += _total(filter(self._is_modeled, lines))
        return modeled / plan.cents

    def _lines_of_award(self, number: int, cents: int) -> list[Line]:
        if self.awarded.get(number) == cents:
            return self.lines[number]
        return lines_of(self._applications[number].cut_to(cents))

    def _is_modeled(self, line: Line) -> bool:
        return bool(line.activity and self._activities[line.activity].program)

    def mean_score(self, plan: Plan) -> float | None:
        """Returns the mean score of a plan's awards, weighted by their dollars, or None if none has a score."""
        scores = []
        weights = []
        for number in self._solution.round.in_rank_order(plan.amounts):
            score = self._applications[number].score
            if score is not None:
                scores.append(score)
                weights.append(plan.amounts[number])
        if not scores:
            return None
        return float(np.average(scores, weights=weights))

    @property
    def expected_deaths(self) -> float:
        """The deaths that are expected in the round's years with no awards."""
        lives = self._solution.lives
        assert lives
        return float(lives.center.baseline[0]) * lives.model.years

    def averted(self, plan: Plan) -> Array:
        """Returns the deaths that a plan averts in the round's years, by draw. They never exceed those expected."""
        assert plan.outcomes
        return np.asarray(np.minimum(plan.outcomes.in_the_plan, self.expected_deaths))

    def mean_averted(self, plan: Plan) -> float:
        return float(self.averted(plan).mean())

    @property
    def has_an_estimate(self) -> bool:
        """Whether the model finds that the awards avert any deaths."""
        if self._solution.lives is None or not self.modeled_share:
            return False
        return self.mean_averted(self._solution.plan) > 0


def _total(lines: Iterable[Line]) -> int:
    return sum(line.cents for line in lines)

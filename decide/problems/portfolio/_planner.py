"""The best plan under one set of rules, judged over the draws."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from decide.core import Array, InfeasibleError, Run
from decide.models.cohort.model import Model, Outcomes
from decide.models.cohort.purchases import Valuation
from decide.problems.portfolio._choices import SCORED_ROWS, Choices, Outlay
from decide.problems.portfolio._region import in_whole_money, region_of, why_no_plan
from decide.problems.portfolio._rules import Rules
from decide.solvers import concave
from decide.solvers.allocation import tail_mean
from decide.solvers.best_set import best_set
from decide.solvers.concave import Optimum, Point, Region


class Effort(NamedTuple):
    """A search stops when no plan could be better by the share `gap`, or after so many `rounds`."""

    gap: float
    gap_among_applications: float
    """The gap when there is no open spending."""
    rounds: int
    gap_among_few: float | None = None
    """A closer gap for open spending beside so few applications that every set of them could be tried."""


THOROUGH = Effort(gap=8e-4, gap_among_applications=1e-7, rounds=60, gap_among_few=1e-5)
"""With applications alone each round is quick, so the search goes on until no other set could be better."""
BRIEF = Effort(gap=2e-3, gap_among_applications=2e-3, rounds=8)
_FEW_APPLICATIONS = 3


class Plan(NamedTuple):
    """A way to spend the money, and what it achieves."""

    outlay: Outlay
    outcomes: Outcomes
    score: float
    """The figure that plans are judged by."""
    x: Array = np.zeros(0)
    """The choice that it stands for. It is empty for a plan that was given as amounts of money."""
    gap: float = 0.0
    """The share by which it may fall short of the best plan."""
    tried: tuple[Array, ...] = ()
    """Other choices that the search tried."""

    @property
    def cost(self) -> Array:
        """Its money, as [row, year]."""
        return self.outlay.cost

    @property
    def totals(self) -> Array:
        """Its money in each row, over all the years."""
        return np.asarray(self.cost.sum(axis=1))

    @property
    def by_year(self) -> Array:
        """Its money in each year."""
        return np.asarray(self.cost.sum(axis=0))

    @property
    def spent(self) -> float:
        return float(self.cost.sum())

    @property
    def scored_money(self) -> float:
        return float(self.cost[SCORED_ROWS].sum())

    def largest_first(self) -> list[int]:
        """Return the rows that get money, from the most to the least."""
        totals = self.totals
        return [row for row in np.argsort(-totals, kind="stable") if totals[row] > 0]


class Planner:
    """Scores plans, and searches for the best one.

    Args:
        model: The model over the draws.
        center: The model at the central inputs.
        rules: What a plan must keep to.
        objective: What to make largest.
        run: The run that the search reports to.
        tail: A plan is judged by its mean over this worst share of the draws.
    """

    def __init__(self, model: Model, center: Model, rules: Rules, objective: str, run: Run, tail: float = 1.0) -> None:
        self.model = model
        self.center = center
        self.rules = rules
        self.objective = objective
        self.run = run
        self.choices = Choices(rules)
        self.valuation = Valuation(model, center, self.choices.purchases, objective, tail)
        self.tail = self.valuation.tail

    @cached_property
    def region(self) -> Region:
        """The choices that keep the rules. Raises InfeasibleError if they plainly conflict."""
        return region_of(self.choices)

    def scored(self, x: Array) -> Plan:
        """Return the plan that this choice stands for."""
        return self.plan_of(self.choices.outlay(x))._replace(x=x)

    def plan_of(self, outlay: Outlay) -> Plan:
        """Return the plan that spends in this way."""
        outcomes = self.model.outcomes(outlay.aims(self.model))
        return Plan(outlay, outcomes, score=tail_mean(outcomes.of(self.objective), self.tail))

    def at(self, x: Array) -> Point:
        """Return the objective at x. An application is taken or left whole, so no step in it is too long."""
        point = self.valuation.at(x)

        def curvature() -> tuple[Array, Array]:
            second, reach = point.curvature()
            return second, np.where(self.choices.whole, np.inf, reach)

        return point._replace(curvature=curvature)

    def best(self, start: Array | None = None, effort: Effort = THOROUGH, landmarks: Sequence[Array] = ()) -> Plan:
        """Return the best plan, in whole money. Raises InfeasibleError if no plan keeps the rules.

        `landmarks` are choices that a like search tried. They shorten a search that has open spending.
        """
        region = self.region
        if not len(region.lower):
            return self.scored(region.lower)
        if start is None or len(start) != len(region.lower):
            start = self._half_of_the_money_evenly()

        try:
            found = self._search(start, effort, landmarks)
        except InfeasibleError:
            raise InfeasibleError(why_no_plan(self.choices), where="decision") from None

        x = self._with_equal_applications(found.point.x)
        plan = self.scored(in_whole_money(self.choices, region, x))
        return plan._replace(gap=shortfall(plan.score, found.bound), tried=tuple(point.x for point in found.tried))

    def _half_of_the_money_evenly(self) -> Array:
        region = self.region
        share = 0.5 / max(len(self.choices.open), 1)
        return np.where(region.whole, region.lower, np.minimum(share, region.upper))

    def gap_sought(self, effort: Effort = THOROUGH) -> float:
        """Return the share by which a search may fall short of the best plan."""
        if not self.choices.open:
            return effort.gap_among_applications
        undecided = (self.region.whole & self.region.is_free).sum()
        if effort.gap_among_few and 0 < undecided <= _FEW_APPLICATIONS:
            return effort.gap_among_few
        return effort.gap

    def _search(self, start: Array, effort: Effort, landmarks: Sequence[Array]) -> Optimum:
        gap = self.gap_sought(effort)
        if self.choices.open:
            return concave.maximize(self.at, self.region, start, self.run, gap, effort.rounds, landmarks=landmarks)

        # With applications alone, a grant round's search comes first. It settles a short list by itself.
        tried: list[Point] = []
        with suppress(InfeasibleError):  # Floors may need a set that only the full search finds.
            found = best_set(self.at, self.region, self.choices.cost.sum(axis=(0, 1)), self.run)
            if found.is_proven:
                return Optimum(found.point, found.point.height, found.tried)
            tried = found.tried
        return concave.maximize(self.at, self.region, start, self.run, gap, effort.rounds, tried)

    def _with_equal_applications(self, x: Array) -> Array:
        """An application at the usual price does just what open spending does, so it is preferred where it fits."""
        choices = self.choices
        if not choices.open:
            return x

        for entry, application in enumerate(self.rules.applications, choices.first_application):
            is_at_the_usual_price = application.serves is None and not application.uneven
            if x[entry] or not self.region.upper[entry] or not is_at_the_usual_price:
                continue
            swapped = self._in_place_of_open_spending(x, entry)
            if self.region.holds(swapped) and np.allclose(choices.cost @ swapped, choices.cost @ x):
                x = swapped
        return x

    def _in_place_of_open_spending(self, x: Array, entry: int) -> Array:
        """Return x with this application funded, and with open spending cut by as nearly its cost as can be."""
        choices = self.choices
        is_open = ~choices.whole
        open_costs = choices.cost[..., is_open].reshape(-1, choices.first_application)
        cut, *_ = np.linalg.lstsq(open_costs, choices.cost[..., entry].ravel())

        swapped = x.copy()
        swapped[is_open] -= cut
        swapped[entry] = 1
        return swapped


def shortfall(score: float, bound: float) -> float:
    """Return the share by which a score falls short of the most that any plan could score."""
    return max(0.0, 1 - score / bound) if bound > 1e-9 else 0.0

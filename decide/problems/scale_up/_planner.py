"""The questions that a planner asks of a budget."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from decide.core import Array, Batch, Run, Values
from decide.models.individual import spending
from decide.models.individual.services import SITES, as_array, by_name
from decide.problems.scale_up._limits import limits
from decide.solvers.allocation import Allocator, equal_shares, tail_mean


class Plan(NamedTuple):
    """`averted` is by draw of the inputs, from the model's exact means, and is at most the deaths expected."""

    budget: float
    spend: Array
    averted: Array

    @property
    def deaths_averted(self) -> float:
        return float(self.averted.mean())

    @property
    def spent(self) -> float:
        return float(self.spend.sum())


class Gist(NamedTuple):
    """A plan's sites, and the program that gets most of the rest. That is None if nothing is spent."""

    sites: int
    leading: str | None


class Planner:
    """Plans for a place with central values `p`, judged over `draws` of them."""

    def __init__(self, p: Values, draws: Batch, settings: Mapping[str, Any], run: Run, tail: float = 1.0) -> None:
        self.p, self.draws, self.settings, self.run = p, draws, settings, run
        self.allocator = Allocator(spending.response(draws, run), limits(p, settings), tail)
        self.baseline = self.allocator.response.base
        self.expected = float(spending.deaths([p])[0])
        self.least = float(self.allocator.limits.floors.sum())

    def with_tail(self, tail: float) -> "Planner":
        other = copy.copy(self)
        other.allocator = replace(self.allocator, tail=tail)
        return other

    def scored(self, spend: Array, budget: float | None = None) -> Plan:
        averted = self.baseline - self.run.over_sets(spending.deaths, spending.funded(self.draws, spend))
        return Plan(float(spend.sum()) if budget is None else budget, spend, np.minimum(averted, self.expected))

    def choice(self, sets: Batch) -> list[Gist]:
        """The best plan for each set of inputs, if it were known."""
        known = Allocator(spending.response(sets, self.run), self.allocator.useful)
        return [self._gist(by_name(spend)) for spend in known.in_hindsight(self.settings["budget"])]

    def _gist(self, spend: dict[str, float]) -> Gist:
        sites = round(spend.pop("sites") / self.p["site_cost"])
        return Gist(sites, max(spend, key=spend.__getitem__) if sites or any(spend.values()) else None)

    def without_rules(self) -> Plan:
        settings = {**self.settings, "floors": None, "caps": None, "exclude": ()}
        return Planner(self.p, self.draws, settings, self.run, self.allocator.tail).best(self.settings["budget"])

    def worthwhile_budget(self, plan: Plan, value_of_a_death: float) -> float | None:
        """The budget past which this plan's further deaths averted cost more than this each, if it goes that far."""

        def last_tenth_is_worthwhile(budget: float) -> bool:
            less, more = (self.allocator.hindsight(max(part * budget, self.least)).mean() for part in (0.9, 1))
            return bool(0.1 * budget <= value_of_a_death * (more - less))

        if 0.9 * plan.spent <= self.least or plan.spent > value_of_a_death * plan.deaths_averted:
            return None
        steps = (plan.spent * 0.9**n for n in range(60))
        enough = next((b for b in steps if b < self.least or last_tenth_is_worthwhile(b)), 0.0)
        if enough == plan.spent:
            return None
        lost = plan.deaths_averted - self.best(max(enough, self.least)).deaths_averted
        return enough if lost < (plan.spent - enough) / value_of_a_death else None

    def best(self, budget: float) -> Plan:
        """The plan for the planner's own budget goes through cvxpy. The many others are polished directly."""
        allocator = self.allocator if budget == self.settings["budget"] else replace(self.allocator, conic=False)
        plans = (self.scored(spend, budget) for spend in allocator.candidates(budget))
        return max(plans, key=lambda plan: tail_mean(plan.averted, self.allocator.tail))

    def frontier(self, steps: int) -> list[Plan]:
        """The best plans from nothing to three times the budget, leaving out budgets below the floors."""
        budgets = np.arange(3 * steps + 1) / steps * (self.settings["budget"] or 100_000)
        return [self.scored(0 * self.allocator.limits.floors)] + [
            self.best(b) for b in self.run.counted("Trying other budgets", budgets[1:]) if b >= self.least
        ]

    def most(self) -> Plan:
        """The best that any budget could do."""
        return self.scored(self.allocator.useful.caps)

    def cheapest(self, target: float) -> Plan | None:
        """The plan with the least budget, to a part in 10,000, that averts `target`; None if none does."""
        enough, short = self.most(), self.best(self.least)
        if short.deaths_averted >= target:
            return short
        if enough.deaths_averted < target:
            return None
        while enough.budget - short.budget > 1e-4 * enough.budget:
            middle = self.best((short.budget + enough.budget) / 2)
            short, enough = (short, middle) if middle.deaths_averted >= target else (middle, enough)
        return enough._replace(budget=float(enough.spend.sum()))

    def even(self) -> Plan:
        """Shares as equal as the floors, the caps and whole sites allow."""
        limits, budget = self.allocator.limits, self.settings["budget"]
        sites = equal_shares(limits, budget)[SITES] // limits.lump
        return self.scored(equal_shares(limits.with_lumps(max(sites, limits.lump_range(budget)[0])), budget), budget)

    def proposed(self) -> Plan | None:
        """The planner's own split. Money for part of a site buys nothing."""
        if not (proposal := self.settings["proposal"]):
            return None
        spend = as_array(proposal)
        total = float(spend.sum())
        spend[SITES] = np.floor(spend[SITES] / self.p["site_cost"] + 1e-9) * self.p["site_cost"]
        return self.scored(spend, total)

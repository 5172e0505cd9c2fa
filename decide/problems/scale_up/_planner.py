"""The questions that a planner asks of a budget."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from decide.core._run import Run
from decide.core._types import Array, Batch, Values
from decide.problems.scale_up import _money
from decide.problems.scale_up._parameters import PROGRAMMES
from decide.solvers._allocation import Allocator, equal_shares, tail_mean


class Plan(NamedTuple):
    """`averted` is by draw of the inputs, from the model's exact means."""

    budget: float
    spend: Array
    averted: Array

    @property
    def deaths_averted(self) -> float:
        return float(self.averted.mean())


class Planner:
    """Plans for a place with central values `p`, judged over `draws` of them."""

    def __init__(self, p: Values, draws: Batch, settings: Mapping[str, Any], run: Run, tail: float = 1.0) -> None:
        self.p, self.draws, self.settings, self.run = p, draws, settings, run
        self.allocator = Allocator(_money.response(draws, run), _money.limits(p, settings), tail)
        self.baseline = self.allocator.response.base
        self.least = float(self.allocator.limits.floors.sum())

    def with_tail(self, tail: float) -> "Planner":
        other = copy.copy(self)
        other.allocator = replace(self.allocator, tail=tail)
        return other

    def scored(self, spend: Array, budget: float | None = None) -> Plan:
        averted = self.baseline - self.run.over_sets(_money.deaths, _money.funded(self.draws, spend))
        return Plan(float(spend.sum()) if budget is None else budget, spend, averted)

    def advice(self, sets: Batch) -> list[str]:
        """The gist of the best plan for each set of inputs, if it were known."""
        known = Allocator(_money.response(sets, self.run), self.allocator.useful)
        return [_money.in_words(spend, self.p["site_cost"]) for spend in known.in_hindsight(self.settings["budget"])]

    def best(self, budget: float) -> Plan:
        """The plan for the planner's own budget goes through cvxpy. The many others are polished directly."""
        allocator = self.allocator if budget == self.settings["budget"] else replace(self.allocator, conic=False)
        plans = (self.scored(spend, budget) for spend in allocator.candidates(budget))
        return max(plans, key=lambda plan: tail_mean(plan.averted, self.allocator.tail))

    def frontier(self, steps: int) -> list[Plan]:
        """The best plans from nothing to three times the budget, leaving out budgets below the floors."""
        budgets = np.arange(3 * steps + 1) / steps * (self.settings["budget"] or 100_000)
        return [self.scored(0 * self.allocator.limits.floors)] + [self.best(b) for b in budgets[1:] if b >= self.least]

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
        sites = equal_shares(limits, budget)[_money.SITES] // limits.lump
        return self.scored(equal_shares(limits.with_lumps(max(sites, limits.lump_range(budget)[0])), budget), budget)

    def proposed(self) -> Plan | None:
        """The planner's own split. Money for part of a site buys nothing."""
        if not (proposal := self.settings["proposal"]):
            return None
        spend = np.array([proposal.get(name, 0.0) for name in PROGRAMMES])
        total = float(spend.sum())
        spend[_money.SITES] = np.floor(spend[_money.SITES] / self.p["site_cost"] + 1e-9) * self.p["site_cost"]
        return self.scored(spend, total)

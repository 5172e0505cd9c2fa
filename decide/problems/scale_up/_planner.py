"""The questions that a planner asks of a budget."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from decide.core import Array, Batch, Run, Values, without_crumbs
from decide.models.individual import spending
from decide.models.individual.services import SITES, as_array, by_name
from decide.models.individual.sizes import most_steady_spending
from decide.problems.scale_up._limits import in_whole_sites, limits
from decide.solvers.allocation import Allocator, equal_shares, tail_mean

RULE_SETTINGS = ("floors", "caps", "exclude")
_FRONTIER_MULTIPLE = 3  # The frontier runs to this many times the budget.
_FRONTIER_BUDGET_IF_NONE = 100_000
_TARGET_PRECISION = 1e-4
_MOST_CUTS = 60  # How many times a tenth is cut from a budget, in search of one that is worthwhile.


class Plan(NamedTuple):
    """A year's spending by service, and what it averts."""

    budget: float
    spend: Array
    averted: Array
    """The deaths averted in each draw, from the model's exact means. It is at most the deaths expected."""

    @property
    def deaths_averted(self) -> float:
        return float(self.averted.mean())

    @property
    def spent(self) -> float:
        return float(self.spend.sum())

    @property
    def unspent(self) -> float:
        return max(0.0, self.budget - self.spent)


class Gist(NamedTuple):
    """A plan's sites, and the program that gets most of the rest. That is None if nothing is spent."""

    sites: int
    leading: str | None


class Planner:
    """Finds and scores plans for one place.

    Args:
        p: The central values of the parameters.
        draws: The sets of values over which plans are judged.
        settings: The problem's settings, which hold the budget and the rules.
        run: Shares the work, and reports progress.
        tail: The share of the draws, from the worst up, on which plans are judged.
    """

    def __init__(self, p: Values, draws: Batch, settings: Mapping[str, Any], run: Run, tail: float = 1.0) -> None:
        self.p = p
        self.draws = draws
        self.settings = settings
        self.run = run
        self.budget: float = settings["budget"]
        self.allocator = Allocator(spending.response(draws, run), limits(p, settings), tail)
        self.least_budget = float(self.allocator.limits.floors.sum())
        # The deaths with no new spending: in each draw, and at the central values.
        self.baseline = self.allocator.response.base
        self.expected = float(spending.deaths([p])[0])

    def with_tail(self, tail: float) -> "Planner":
        other = copy.copy(self)
        other.allocator = replace(self.allocator, tail=tail)
        return other

    def scored(self, spend: Array, budget: float | None = None) -> Plan:
        """Return the plan that spends this much. Its budget is what it spends, unless one is given."""
        deaths = self.run.over_sets(spending.deaths, spending.funded(self.draws, spend))
        averted = np.minimum(self.baseline - deaths, self.expected)
        if budget is None:
            budget = float(spend.sum())
        return Plan(budget, spend, averted)

    def scored_as_given(self, amounts: Mapping[str, float], budget: float) -> Plan:
        """Return the plan for a split that the planner gave. Money for part of a site is left out of it."""
        spend = as_array(amounts)
        spend[SITES] = in_whole_sites(spend[SITES], self.p["site_cost"])
        return self.scored(spend, budget)

    def best(self, budget: float) -> Plan:
        """Return the best plan. That for the problem's budget goes through cvxpy, and the many others do not."""
        allocator = self.allocator if budget == self.budget else replace(self.allocator, conic=False)
        plans = [self.scored(self._without_crumbs(spend), budget) for spend in allocator.candidates(budget)]
        return max(plans, key=lambda plan: tail_mean(plan.averted, allocator.tail))

    def _without_crumbs(self, spend: Array) -> Array:
        allowed = self.allocator.limits
        caps = allowed.caps.copy()
        caps[SITES] = 0  # A site costs what it costs, so it takes no more.
        return without_crumbs(spend, allowed.floors, caps)

    def choice(self, sets: Batch) -> list[Gist]:
        """Return the gist of the best plan for each set of inputs, if that set were known to be true."""
        knowing = Allocator(spending.response(sets, self.run), self.allocator.useful)
        return [self.gist(spend) for spend in knowing.in_hindsight(self.budget)]

    def gist(self, spend: Array) -> Gist:
        amounts = by_name(spend)
        sites = round(amounts.pop("sites") / self.p["site_cost"])
        if not sites and not any(amounts.values()):
            return Gist(sites, leading=None)
        return Gist(sites, leading=max(amounts, key=lambda name: amounts[name]))

    def without_rules(self) -> Plan | None:
        """Return the best plan without the planner's floors, caps and exclusions, or None if there are none."""
        if not any(self.settings[name] for name in RULE_SETTINGS):
            return None
        settings = {**self.settings, "floors": None, "caps": None, "exclude": ()}
        unbound = Planner(self.p, self.draws, settings, self.run, self.allocator.tail)
        return unbound.best(self.budget)

    def steady(self) -> Plan | None:
        """Return the best plan in which no program grows steeply, or None if the floors force one to."""
        allowed = self.allocator.limits
        caps = np.minimum(allowed.caps, most_steady_spending(self.p))
        if (allowed.floors > caps).any():
            return None
        other = copy.copy(self)
        other.allocator = replace(self.allocator, limits=allowed._replace(caps=caps))
        return other.best(self.budget)

    def worthwhile_budget(self, plan: Plan, value_of_a_death: float) -> float | None:
        """Return the budget past which each further death averted costs more than its value.

        It is None if all of the plan's money is worthwhile, if the plan as a whole is not, or if the floors leave no
        room to cut it.
        """
        has_room_to_cut = 0.9 * plan.spent > self.least_budget
        if not has_room_to_cut or plan.spent > value_of_a_death * plan.deaths_averted:
            return None
        enough = self._cut_until_worthwhile(plan.spent, value_of_a_death)
        if enough == plan.spent:
            return None

        smaller_plan = self.best(max(enough, self.least_budget))
        deaths_not_averted = plan.deaths_averted - smaller_plan.deaths_averted
        saved = plan.spent - enough
        return enough if deaths_not_averted < saved / value_of_a_death else None

    def _cut_until_worthwhile(self, spent: float, value_of_a_death: float) -> float:
        """Cut a tenth at a time, and return the first budget whose last tenth is worth its cost."""
        for cuts in range(_MOST_CUTS):
            budget = spent * 0.9**cuts
            if budget < self.least_budget:
                return budget
            without_last_tenth = self.allocator.hindsight(max(0.9 * budget, self.least_budget)).mean()
            with_last_tenth = self.allocator.hindsight(budget).mean()
            if 0.1 * budget <= value_of_a_death * (with_last_tenth - without_last_tenth):
                return budget
        return 0.0

    def nothing(self) -> Plan:
        return self.scored(as_array({}))

    def frontier(self, steps: int) -> list[Plan]:
        """Return the best plans from nothing to three times the budget, leaving out budgets below the floors.

        Args:
            steps: How many budgets are tried up to the problem's own.
        """
        multiples = np.arange(1, _FRONTIER_MULTIPLE * steps + 1) / steps
        budgets = multiples * (self.budget or _FRONTIER_BUDGET_IF_NONE)
        plans = [self.nothing()]
        for budget in self.run.counted("Trying other budgets", budgets):
            if budget >= self.least_budget:
                plans.append(self.best(budget))
        return plans

    def most(self) -> Plan:
        """Return the best that any budget could do."""
        return self.scored(self.allocator.useful.caps)

    def cheapest(self, target: float) -> Plan | None:
        """Return the plan with the least budget, to a part in 10,000, that averts `target`, or None if none does."""
        enough = self.most()
        short = self.best(self.least_budget)
        if short.deaths_averted >= target:
            return short
        if enough.deaths_averted < target:
            return None

        while enough.budget - short.budget > _TARGET_PRECISION * enough.budget:
            middle = self.best((short.budget + enough.budget) / 2)
            if middle.deaths_averted >= target:
                enough = middle
            else:
                short = middle
        return enough._replace(budget=enough.spent)

    def even(self) -> Plan:
        """Return the plan whose shares are as equal as the floors, the caps and whole sites allow."""
        allowed = self.allocator.limits
        fewest_sites, _ = allowed.lump_range(self.budget)
        sites_in_a_share = equal_shares(allowed, self.budget)[SITES] // allowed.lump
        with_sites_fixed = allowed.with_lumps(max(sites_in_a_share, fewest_sites))
        return self.scored(equal_shares(with_sites_fixed, self.budget), self.budget)

    def proposed(self) -> Plan | None:
        """Return the plan in the setting `proposal`, whose budget is its own total, or None if there is none."""
        proposal = self.settings["proposal"]
        if not proposal:
            return None
        return self.scored_as_given(proposal, budget=float(as_array(proposal).sum()))
